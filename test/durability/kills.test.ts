import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { launch, temporaryDirectory } from '../support/command.ts';
import { ROUNDS, SEED, TIME_LIMIT } from './support/run-length.ts';
import { Workload } from './support/workload.ts';

const MOST_COMMITS = 60;
const MOST_ROWS = 24_000;

test(
  `${ROUNDS} kills lose no acknowledged commit, and leave nothing half-done (seed ${SEED})`,
  async () => {
    const flags = ['--data', temporaryDirectory(), '--workers', '2', '--memory-limit', '128MB'];
    const random = new Random(SEED, 'kills');
    const workload = new Workload(SEED, MOST_ROWS);

    async function kill({ child, ended }) {
      child.kill('SIGKILL');
      expect(await ended).toMatchObject({ code: null, stderr: '' });
    }

    let server = launch(flags);
    await workload.setUp(await server.url);
    for (let round = 0; round < ROUNDS; round++) {
      const running = server;
      await workload.runUntilCrash(await server.url, MOST_COMMITS, () => kill(running));
      if (random.chance(0.2)) {
        const recovering = launch(flags);
        await sleep(random.between(150, 600));
        await kill(recovering);
      }
      server = launch(flags);
      await workload.check(await server.url, { lostPower: false });
    }
    await kill(server);
  },
  TIME_LIMIT,
);
