import { expect, test, vi } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { ROUNDS, SEED, TIME_LIMIT } from './support/run-length.ts';
import { startOn } from './support/simulated-server.ts';
import { Workload } from './support/workload.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const MOST_COMMITS = 40;
const TUNING = { segmentBytes: 40_000, checkpoints: { bytes: 400_000, milliseconds: 400 } };

test(
  `${ROUNDS} power cuts lose no synchronous commit, and leave nothing half-done (seed ${SEED})`,
  async () => {
    const random = new Random(SEED, 'power cuts');
    const workload = new Workload(SEED, 8000);
    let disk = new MemoryFileSystem();
    let server = await startOn(disk, TUNING);
    await workload.setUp(server.url);
    for (let round = 0; round < ROUNDS; round++) {
      // A kill leaves writes unsynced, for a later cut to lose.
      const lostPower = random.chance(0.75);
      const survival = random.pick([0, 0.5, 0.95]);
      const running = server;
      await workload.runUntilCrash(server.url, MOST_COMMITS, async () => {
        const reports = [...running.reports];
        disk = lostPower ? disk.afterPowerCut(() => random.chance(survival)) : disk.afterKill();
        await running.discard();
        expect(reports).toEqual([]);
      });
      server = await startOn(disk, TUNING);
      await workload.check(server.url, { lostPower });
    }
    await server.close();
  },
  TIME_LIMIT,
);
