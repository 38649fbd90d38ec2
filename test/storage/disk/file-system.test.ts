import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import * as durable from '../../../src/storage/disk/durable-write.ts';
import { nodeFileSystem } from '../../../src/storage/disk/node-file-system.ts';
import { FAULTS, MemoryFileSystem } from '../../support/memory-file-system.ts';

const textOf = async (disk, path) => (await disk.readFile(path)).toString();

describe.each([
  ['the real disk', () => nodeFileSystem],
  ['the disk in memory', () => new MemoryFileSystem()],
])('%s', (_, create) => {
  async function useDisk() {
    const scratch = mkdtempSync(join(tmpdir(), 'midas-disk-'));
    onTestFinished(() => rmSync(scratch, { recursive: true }));
    const [disk, root] = [create(), join(scratch, 'a', 'b')];
    await durable.makeDirectoryDurably(disk, root);
    return { disk, root, path: join(root, 'file') };
  }

  test('writes, overwrites, truncates and reads ranges', async () => {
    const { disk, path } = await useDisk();
    await durable.createDurably(disk, path, Buffer.from('0123456789'));
    const file = await disk.openForWriting(path, 'update');
    file.writeNow(Buffer.from('ab'), 2);
    await file.truncate(5);
    await file.write(Buffer.from('z'), 6);
    await file.close();
    expect(await textOf(disk, path)).toBe('01ab4\0z');
    const [reader, target] = [disk.openForReading(path), Buffer.from('....')];
    expect([reader.size, reader.read(target, 9), reader.read(target, 4)]).toEqual([7, 0, 3]);
    expect(target.toString()).toBe('4\0z.');
    reader.close();
  });

  test('lists, replaces and removes', async () => {
    const { disk, root, path } = await useDisk();
    await durable.createDurably(disk, path, Buffer.from('the old one'));
    await durable.replaceDurably(disk, path, Buffer.from('new'));
    expect([await disk.list(root), await textOf(disk, path)]).toEqual([['file'], 'new']);
    await disk.remove(root);
    await disk.remove(root);
    expect(await disk.list(root)).toBeUndefined();
  });

  test('names the file in its errors', async () => {
    const { disk, path } = await useDisk();
    await expect(disk.openForWriting(path, 'update')).rejects.toMatchObject({
      code: '58P01',
      message: `could not open file "${path}": no such file or directory`,
    });
    await durable.createDurably(disk, path, Buffer.alloc(0));
    await expect(disk.openForWriting(path, 'exclusive')).rejects.toMatchObject({ code: '58P02' });
  });
});

test('a power cut loses bytes and names that were not synced, and a kill does not', async () => {
  const disk = new MemoryFileSystem();
  const named = await disk.openForWriting('/named', 'create');
  await disk.syncDirectory('/');
  const unnamed = await disk.openForWriting('/unnamed', 'create');
  for (const file of [named, unnamed]) {
    await file.write(Buffer.from('synced'), 0);
    await file.sync();
    await file.write(Buffer.from(' and not'), 6);
  }
  const contents = (after) => [...after.files()].map(([path, bytes]) => `${path}: ${bytes}`);
  expect(contents(disk.afterPowerCut())).toEqual(['/named: synced']);
  expect(contents(disk.afterKill())).toEqual([
    '/named: synced and not',
    '/unnamed: synced and not',
  ]);
});

test.each(FAULTS)(
  'a replacement is whole or absent after a fault (%s) at any call',
  async (fault) => {
    const [before, after] = ['old', 'new'].map((word) => word.repeat(500));
    const seen = new Set();
    for (let call = 0; call <= 5; call++) {
      for (const survives of [() => false, () => true]) {
        const disk = new MemoryFileSystem();
        await durable.createDurably(disk, '/file', Buffer.from(before));
        disk.failAt(disk.calls.length + call, fault);
        const replaced = durable.replaceDurably(disk, '/file', Buffer.from(after));
        const allowed = await replaced.then(
          () => [after],
          () => [before, after],
        );
        const found = await textOf(disk.afterPowerCut(survives), '/file');
        expect(allowed).toContain(found);
        seen.add(found);
      }
    }
    expect(seen.size).toBe(2);
  },
);
