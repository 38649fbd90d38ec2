import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { contentsOf, HISTORY } from './support/history.ts';
import { isLongRun, SEED, TIME_LIMIT } from './support/run-length.ts';
import { startOn } from './support/simulated-server.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const FLIPS_PER_FILE = isLongRun ? 200 : 4;

async function read(disk: MemoryFileSystem): Promise<string> {
  const server = await startOn(disk);
  try {
    return await contentsOf(server.url, await server.connect());
  } finally {
    await server.discard();
  }
}

describe.each(['a shutdown', 'a kill'])('after %s', (ending) => {
  async function prepare() {
    const disk = new MemoryFileSystem();
    const server = await startOn(disk);
    const client = await server.connect();
    for (const step of HISTORY.slice(0, 5)) await client.query(step);
    const contents = await contentsOf(server.url, client);
    // Long enough for the log to note that its last record is on disk.
    await (ending === 'a kill' ? sleep(500) : server.close());
    const origin = disk.afterKill();
    await server.discard();
    return { origin, contents };
  }

  /** Damage may lie in what no query reads, such as a sample for the planner. */
  async function expectReportOrNoHarm(disk, path: string, contents: string): Promise<boolean> {
    const outcome = await read(disk).catch((error) => error);
    if (outcome instanceof Error) expect(outcome.message).toContain(path.split('/').at(-1));
    else expect(outcome, path).toBe(contents);
    if (!path.endsWith('.group')) expect(outcome, path).toBeInstanceOf(Error);
    return outcome instanceof Error;
  }

  test(
    "a flipped bit is reported with the file's name, and never served",
    async () => {
      const { origin, contents } = await prepare();
      const random = new Random(SEED, ending);
      const reported = new Set();
      for (const [path, { length }] of origin.files()) {
        for (let flip = 0; flip < FLIPS_PER_FILE; flip++) {
          const disk = origin.afterKill();
          const bytes = disk.files().get(path);
          // The log ends with an empty frame and zeros, which hold nothing.
          const end = path.endsWith('.log') ? bytes.findLastIndex(Boolean) - 17 : length;
          bytes[random.between(0, end - 1)] ^= 1 << random.between(0, 7);
          if (await expectReportOrNoHarm(disk, path, contents))
            reported.add(path.split(/[/.]/).at(-1));
        }
      }
      expect([...reported].sort()).toEqual(['FORMAT', 'group', 'log', 'manifest', 'registry']);
    },
    TIME_LIMIT,
  );

  test('a missing file is reported with its name', async () => {
    const { origin, contents } = await prepare();
    for (const path of origin.files().keys()) {
      const disk = origin.afterKill();
      await disk.remove(path);
      await expectReportOrNoHarm(disk, path, contents);
    }
  });
});
