/** Fails each call to the disk in turn, in each way that it can fail. */
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { type Fault, FAULTS, MemoryFileSystem } from '../support/memory-file-system.ts';
import { contentsOf, expectedContents, HISTORY } from './support/history.ts';
import { isLongRun, SEED, TIME_LIMIT } from './support/run-length.ts';
import { isDiskError, startOn } from './support/simulated-server.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const TUNING = { segmentBytes: 600 };

let expected: string[];
beforeAll(async () => void (expected = await expectedContents()));

test('every step of the history shows in the contents', () => {
  for (const [index, step] of HISTORY.entries()) {
    expect(expected[index + 1] === expected[index], step).toBe(step === 'CHECKPOINT');
  }
});

/** The calls at which a fault differs from a plain error. */
function applies(fault: Fault, { action }): boolean {
  if (fault === 'torn') return action === 'write to file';
  return fault !== 'full' || /^(write|create)/.test(action);
}

/** The short run fails every call too, but in only some of the ways. */
function callsFor(fault: Fault): { first: number; stride: number } {
  if (isLongRun) return { first: 0, stride: 1 };
  const isForAllCalls = fault === 'error' || fault === 'crash';
  return { first: fault === 'crash' ? 1 : 0, stride: isForAllCalls ? 2 : 3 };
}

function expectDiskError(error): void {
  if (!isDiskError(error)) throw error;
}

/** How far the history has come on a disk. */
interface Progress {
  readonly disk: MemoryFileSystem;
  readonly done: number;
  /** The next step got an error that left its outcome open. */
  readonly inDoubt?: boolean;
}

/** Gives the error, if there is one. */
function attempt(client, step: number) {
  return client.query(HISTORY[step]).then(
    () => undefined,
    (error) => (expectDiskError(error), error),
  );
}

/** Runs the steps up to `end`, as far as the server can, and stops it. */
async function live({ disk, done }: Progress, end: number, fault?: Fault): Promise<Progress> {
  const server = await startOn(disk, TUNING).catch(expectDiskError);
  if (!server) return { disk: disk.afterKill(), done };
  const client = await server.connect();
  let error;
  for (; done < end; done++) {
    error = await attempt(client, done);
    if (error && fault !== 'crash') {
      disk.repair();
      expect(await contentsOf(server.url, client), 'after the error').toBe(expected[done]);
      const again = await attempt(client, done);
      if (again) expect(again.message).toContain('read-only after a disk failure');
      else error = undefined;
    }
    if (error) break;
  }
  // A failed CREATE or DROP DATABASE may have reached the registry.
  const inDoubt = /may or may not/.test(error?.detail) || /DATABASE/.test(error && HISTORY[done]);
  if (end === HISTORY.length && !error) await server.close().catch(expectDiskError);
  const left = disk.afterKill();
  await server.discard();
  server.reports.forEach(expectDiskError);
  return { disk: left, done, inDoubt };
}

async function look(disk: MemoryFileSystem) {
  const server = await startOn(disk, TUNING);
  const contents = await contentsOf(server.url, await server.connect());
  const next = disk.afterPowerCut();
  expect(server.reports).toEqual([]);
  await server.discard();
  return { contents, next };
}

async function expectWhole({ disk, done, inDoubt }: Progress, random: Random): Promise<void> {
  const possible = expected.slice(done, done + (inDoubt ? 2 : 1));
  const isKillOnly = random.chance(0.5);
  const survival = random.pick([0, 0.5]);
  const first = await look(isKillOnly ? disk : disk.afterPowerCut(() => random.chance(survival)));
  expect(possible).toContain(first.contents);
  if (isKillOnly && inDoubt) {
    expect((await look(first.next)).contents, 'what recovery showed').toBe(first.contents);
  }
}

/** Each starts where the one before it was killed, and so begins with a recovery. */
const LIVES = [
  { name: 'the first start, and a load', start: 0, end: 2 },
  { name: 'recovery, a checkpoint and changes', start: 2, end: 5 },
  { name: 'recovery, databases, reclaiming and shutdown', start: 5, end: HISTORY.length },
];

describe.each(LIVES)('in $name', ({ start, end }) => {
  let origin = new MemoryFileSystem();
  const fresh = () => ({ disk: origin.afterKill(), done: start });
  beforeAll(async () => {
    if (start > 0) origin = (await live({ disk: origin, done: 0 }, start)).disk;
  });

  test.each(FAULTS)(
    'the fault "%s" gives a clear error and a whole database',
    async (fault) => {
      const random = new Random(SEED, fault);
      const { first, stride } = callsFor(fault);
      for (let position = first; ; position += stride) {
        const progress = fresh();
        let seen = 0;
        let struck;
        progress.disk.failWhen(
          (call) => applies(fault, call) && seen++ === position && Boolean((struck = call)),
          fault,
        );
        try {
          await expectWhole(await live(progress, end, fault), random);
        } catch (error) {
          error.message = `at ${position}, ${JSON.stringify(struck)}: ${error.message}`;
          throw error;
        }
        if (!struck) return expect(position).toBeGreaterThan(3);
      }
    },
    TIME_LIMIT,
  );
});
