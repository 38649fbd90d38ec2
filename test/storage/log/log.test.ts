import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { initialCatalog, withRelation, withSchema } from '../../../src/catalog/catalog.ts';
import { DatabaseFolder } from '../../../src/storage/checkpoint/database-folder.ts';
import { Log } from '../../../src/storage/log/log.ts';
import { SegmentWriter } from '../../../src/storage/log/segment-writer.ts';
import { TEXT } from '../../../src/types/sql-type.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';

const column = (number, more = {}) => ({ number, name: `c${number}`, type: TEXT, ...more });
const identity = (oid, name) => ({ oid, storageId: oid, schema: 'public', name });
const TABLE = { kind: 'table', ...identity(20000, 't'), columns: [column(1), column(2)] };
const SEQUENCE = { kind: 'sequence', ...identity(20001, 's') };
const CATALOG = withRelation(withRelation(initialCatalog(), TABLE), SEQUENCE);

function insertion(rows: number[], text = 'row') {
  const inserted = rows.map((row) => ({ row, values: [text, null] }));
  return { tables: [{ table: TABLE, inserted, attached: [], deleted: [] }] };
}

async function reopen(disk: MemoryFileSystem, segmentBytes = 2 ** 20) {
  const { recovered, end } = await new DatabaseFolder(disk, '/db').recover();
  const segments = new SegmentWriter({ fileSystem: disk, directory: '/db/log' }, end, segmentBytes);
  const log = new Log(segments, recovered.sequences, () => {});
  onTestFinished(() => log.close());
  const published = [];
  const commit = (record, { synchronous = true, name = '' } = {}) =>
    log.commit(record, { synchronous }, () => published.push(name));
  const inserted = [...(recovered.changes.get(TABLE.storageId)?.inserted ?? [])];
  return {
    disk,
    log,
    commit,
    published,
    recovered,
    inserted,
    rows: inserted.map(({ row }) => row),
  };
}

async function create(segmentBytes?) {
  const disk = new MemoryFileSystem();
  await new DatabaseFolder(disk, '/db').create();
  const opened = await reopen(disk, segmentBytes);
  await opened.commit({ catalog: { before: initialCatalog(), after: CATALOG }, tables: [] });
  opened.published.length = opened.disk.calls.length = 0;
  return opened;
}

const countOf = (disk, action) => disk.calls.filter((call) => call.action === action).length;
const lastSegment = (disk) => [...disk.files('/db/log')].sort().at(-1);
const range = (count) => Array.from({ length: count }, (_, row) => row);

describe('committing', () => {
  test('commits that come together share a sync, and are published in order', async () => {
    const { disk, commit, published } = await create();
    const options = (name) => ({ name, synchronous: name % 2 === 0 });
    await Promise.all(range(50).map((row) => commit(insertion([row]), options(row))));
    expect(published).toEqual(range(50));
    expect(countOf(disk, 'fsync file')).toBe(2);
    expect((await reopen(disk.afterPowerCut())).rows).toEqual(range(50));
  });

  test('an asynchronous commit needs no sync, survives a kill, and is synced soon', async () => {
    const { disk, commit } = await create();
    await commit(insertion([1]), { synchronous: false });
    expect(countOf(disk, 'fsync file')).toBe(0);
    const next = await reopen(disk.afterKill());
    expect(next.rows).toEqual([1]);
    await next.commit(insertion([2]), { synchronous: false });
    next.disk.calls.length = 0;
    await expect.poll(() => countOf(next.disk, 'fsync file')).toBe(1);
    expect((await reopen(next.disk.afterPowerCut())).rows).toEqual([1, 2]);
  });

  test('a commit with nothing to log touches no file', async () => {
    const { disk, commit } = await create();
    const schema = { oid: 30000, name: 'pg_temp_1', relations: new Map(), temporary: true };
    const table = { ...TABLE, ...identity(30001, 'x'), schema: schema.name, temporary: true };
    const after = withRelation(withSchema(CATALOG, schema), table);
    const tables = [{ ...insertion([1]).tables[0], table }];
    await commit({ catalog: { before: CATALOG, after }, tables });
    expect(disk.calls).toEqual([]);
  });

  test('a record may span frames and segments, and counts only when whole', async () => {
    const { disk, commit } = await create(100_000);
    const large = (first) =>
      insertion(
        range(500).map((row) => first + row),
        'x'.repeat(1000),
      );
    await commit(large(0));
    expect(disk.files('/db/log').size).toBeGreaterThan(3);
    let creations = 0;
    disk.failWhen(({ action }) => action === 'create file' && ++creations === 3, 'full');
    await expect(commit(large(1000))).rejects.toMatchObject({ code: '53100' });
    disk.repair();
    await commit(insertion([500]));
    expect((await reopen(disk.afterPowerCut())).rows).toEqual(range(501));
  });

  test('a refusal takes the commits behind it, but not those before it', async () => {
    const { disk, commit, published } = await create();
    let writes = 0;
    disk.failWhen(({ action }) => action === 'write to file' && ++writes === 3, 'error');
    const records = [
      insertion([0]),
      insertion([1]),
      insertion([2], 'x'.repeat(50_000)),
      insertion([3]),
    ];
    const outcomes = await Promise.allSettled(records.map((each, name) => commit(each, { name })));
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual([
      undefined,
      undefined,
      '58030',
      '58030',
    ]);
    expect(published).toEqual([0, 1]);
    expect((await reopen(disk.afterKill())).rows).toEqual([0, 1]);
  });

  test('after a failed sync the log takes nothing more', async () => {
    const { disk, log, commit, published } = await create();
    disk.failWhen(({ action }) => action === 'fsync file', 'error');
    await expect(commit(insertion([1]))).rejects.toThrow(/could not fsync file ".*\.log"/);
    await expect(commit(insertion([2]))).rejects.toThrow('read-only');
    await expect(log.cut(() => 1)).rejects.toThrow('read-only');
    expect(published).toEqual([]);
  });

  test('a disk that is full while the log is idle does no harm', async () => {
    const { disk, commit } = await create();
    disk.failWhen(({ action }) => action === 'write to file', 'full');
    await expect.poll(() => disk.hasFailed).toBe(true);
    disk.repair();
    await commit(insertion([1]));
    expect((await reopen(disk.afterPowerCut())).rows).toEqual([1]);
  });

  test('a cut comes after the commits before it, and before those after it', async () => {
    const { log, commit, published } = await create();
    const [, , seen] = await Promise.all([
      commit(insertion([0]), { name: 'first' }),
      commit(insertion([1]), { name: 'second' }),
      log.cut(() => [...published]),
      commit(insertion([2]), { name: 'third', synchronous: false }),
    ]);
    expect(seen).toEqual(['first', 'second']);
  });
});

describe('recovery', () => {
  test('rows take the columns that their table ends with', async () => {
    const { disk, commit } = await create();
    await commit(insertion([1]));
    const columns = [column(1), column(3, { missingValue: 'default' }), column(4)];
    const after = withRelation(CATALOG, { ...TABLE, columns, comment: 'altered' });
    await commit({ catalog: { before: CATALOG, after }, tables: [] });
    const { recovered, inserted } = await reopen(disk.afterPowerCut());
    expect(inserted).toEqual([{ row: 1, values: ['row', 'default', null] }]);
    expect(recovered.catalog.relations).toEqual(after.relations);
    expect(recovered.catalog.schemas).toEqual(after.schemas);
  });

  test("an uncommitted sequence's storage is never given to another", async () => {
    const { disk, log } = await create();
    log.advanceSequence(SEQUENCE.storageId, { value: 33n, isCalled: true });
    log.advanceSequence(25000, { value: 66n, isCalled: true });
    expect(log.hasUnsyncedSequences).toBe(true);
    await log.flush();
    expect(log.hasUnsyncedSequences).toBe(false);
    const { sequences, catalog } = (await reopen(disk.afterPowerCut())).recovered;
    expect([...sequences]).toEqual([[SEQUENCE.storageId, { value: 33n, isCalled: true }]]);
    expect(catalog.nextOid).toBe(25001);
  });

  test('a record beyond a hole stays lost, whatever is logged later', async () => {
    const { disk, commit } = await create();
    await commit(insertion([0]));
    await commit(insertion([1], 'x'.repeat(2000)), { synchronous: false });
    await commit(insertion([2]), { synchronous: false });
    const holed = disk.afterPowerCut(() => true);
    const segment = await holed.openForWriting(lastSegment(holed)[0], 'update');
    await segment.write(Buffer.alloc(512), 1024);
    await segment.sync();
    const next = await reopen(holed.afterPowerCut());
    expect(next.rows).toEqual([0]);
    await next.commit(insertion([3], 'x'.repeat(2000)));
    expect((await reopen(next.disk.afterPowerCut())).rows).toEqual([0, 3]);
  });

  test('what it has shown survives a power cut, even if its sync had failed', async () => {
    const { disk, commit } = await create();
    disk.failWhen(({ action }) => action === 'fsync file', 'error');
    await commit(insertion([1])).catch(() => {});
    const next = await reopen(disk.afterKill());
    expect(next.rows).toEqual([1]);
    expect((await reopen(next.disk.afterPowerCut())).rows).toEqual([1]);
  });

  test('damage to a synced record is not taken for a torn end', async () => {
    const { disk, commit } = await create();
    await commit(insertion([1], 'the last record'));
    while (countOf(disk, 'write to file') < 2) await sleep(20);
    const [path, bytes] = lastSegment(disk);
    bytes[bytes.indexOf('the last record')] ^= 1;
    await expect(reopen(disk.afterKill())).rejects.toThrow(`file "${path}" is corrupt`);
  });

  test('a missing segment is named', async () => {
    const { disk, commit } = await create(30);
    for (const row of range(3)) await commit(insertion([row]));
    await disk.remove('/db/log/0000000003.log');
    await expect(reopen(disk.afterKill())).rejects.toThrow('/db/log/0000000003.log');
  });
});
