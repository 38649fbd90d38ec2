import { expect, it } from 'vitest';
import { handicapOf } from '../../src/qec/coarse-scheduling.ts';
import { Pool } from '../../src/qec/pool.ts';

/** Lanes whose steps end when the test says so. */
function poolOf(size) {
  const lanes = Array.from({ length: size }, () => ({
    recalls: 0,
    recall() {
      this.recalls++;
    },
  }));
  const pool = new Pool(lanes);
  const started = [];
  function submit(name, due, lane?) {
    const run = (taken) => {
      started.push(name);
      return new Promise((resolve) => (taken.finish = resolve));
    };
    pool.submit({ due, lane, run });
  }
  async function finish(lane) {
    lane.finish();
    await Promise.resolve();
  }
  return { lanes, started, submit, finish };
}

it('gives a free worker to the earliest claim that can use it, and spare ones last', async () => {
  const { lanes, started, submit, finish } = poolOf(2);
  submit('first', 0);
  submit('spare, on an idle worker', Infinity);
  submit('spare', Infinity);
  submit('long', 200);
  submit('bound to the other', 1, lanes[1]);
  submit('short', 2);
  for (let step = 0; step < 3; step++) await finish(lanes[0]);
  expect(started).toEqual(['first', 'spare, on an idle worker', 'short', 'long', 'spare']);
});

it('recalls one long step for each short one, and none for a peer', () => {
  const { lanes, submit } = poolOf(2);
  submit('long', 150);
  submit('longer', 200);
  submit('peer', 190);
  expect(lanes.map(({ recalls }) => recalls)).toEqual([0, 0]);
  submit('short', 1);
  expect(lanes.map(({ recalls }) => recalls)).toEqual([0, 1]);
  submit('short', 2);
  submit('short', 3);
  expect(lanes.map(({ recalls }) => recalls)).toEqual([1, 1]);
});

it('gives a long query a whole step in a flood of short ones', async () => {
  const { lanes, started, submit, finish } = poolOf(1);
  submit('short', 0);
  submit('long', handicapOf(1e9, 1e9));
  let now = 0;
  for (; !started.includes('long') && now < 1000; now++) {
    submit('short', now + handicapOf(1, 0));
    await finish(lanes[0]);
  }
  expect(now).toBe(201);
  submit('short', now + handicapOf(1, 0));
  expect(lanes[0].recalls).toBe(0);
});

it('counts a query as long once it has outlasted its estimate', () => {
  expect(handicapOf(1, 300)).toBe(handicapOf(300, 0));
  expect(handicapOf(1, 0)).toBeLessThan(handicapOf(300, 0));
});
