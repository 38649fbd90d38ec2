/** The deadlocks of Nippl §3.4, on real workers with buffers of a few rows. */
import { describe, expect, it } from 'vitest';
import { preventDeadlocks } from '../../src/optimizer/rivers/deadlocks.ts';
import { operatorsOf } from '../optimizer/support/plan-contract.ts';
import {
  append,
  byFirstColumn,
  deal,
  exchange,
  gather,
  hashJoin,
  merged,
  mergeJoin,
  queryOf,
  sort,
  useEngine,
  values,
} from './support/hand-plans.ts';

const engine = useEngine();

const range = (first, end) => Array.from({ length: end - first }, (_, at) => first + at);
const ascending = (keys) => keys.toSorted((left, right) => left - right);

/** Sorted keys, of which a long stretch goes to one share and then another to the other. */
const skewed = (firstShare, count = 200) =>
  values(range(0, count).map((key) => [key, key < count / 2 ? firstShare : 1 - firstShare]));

function writingOut(query) {
  return operatorsOf(query.plan).flatMap(({ id, flow }) => (flow === 'writeout' ? [id] : []));
}

/** Gives the rows of the repaired plan, in which only `river` may have changed. */
async function stallsUnlessWritingOut(plan, river) {
  expect(await engine.run(queryOf(plan))).toBe('stalled');
  const repaired = preventDeadlocks(queryOf(plan));
  expect(writingOut(repaired)).toEqual([river.id]);
  const rows = await engine.run(repaired);
  expect(engine.budget.usedBytes).toBe(0);
  return rows;
}

async function finishesUnchanged(plan) {
  expect(writingOut(preventDeadlocks(queryOf(plan)))).toEqual([]);
  return engine.run(queryOf(plan));
}

describe('within a river (§3.4.1)', () => {
  const rows = range(0, 400).map((key) => [key, key % 2, (key + Number(key >= 200)) % 2]);

  it('two merging receivers each insist on the sender that waits for the other', async () => {
    const senders = deal(values(rows), 1, 1);
    const river = deal(senders, 2, 2, 'wait', byFirstColumn(senders));
    const keys = await stallsUnlessWritingOut(exchange(river, 2, { kind: 'gather' }), river);
    expect(ascending(keys)).toEqual(range(0, 400));
  });

  it('keeps each partition in order', async () => {
    const senders = deal(values(rows), 1, 1);
    const river = deal(senders, 2, 2, 'writeout', byFirstColumn(senders));
    const keys = await engine.run(queryOf(exchange(river, 2, { kind: 'gather', inTurn: true })));
    const ofShare = (share) => rows.filter((row) => row[2] === share).map(([key]) => key);
    expect(keys).toEqual([...ofShare(0), ...ofShare(1)]);
  });

  it('is not there when rows are taken as they come', async () => {
    const keys = await finishesUnchanged(gather(deal(deal(values(rows), 1, 1), 2, 2, 'wait')));
    expect(ascending(keys)).toEqual(range(0, 400));
  });
});

describe('between rivers (§3.4.2)', () => {
  it('a merge insists on the share that its sender has not come to', async () => {
    const river = deal(skewed(0), 1, 1, 'wait');
    expect(await stallsUnlessWritingOut(merged(river), river)).toEqual(range(0, 200));
  });

  it('so does a receiver that reads the shares in turn', async () => {
    const river = deal(skewed(1), 1, 1, 'wait');
    const plan = exchange(river, 2, { kind: 'gather', inTurn: true });
    expect(await stallsUnlessWritingOut(plan, river)).toEqual([
      ...range(100, 200),
      ...range(0, 100),
    ]);
  });

  it('is broken at the upper river when fewer rows flow there', async () => {
    const river = merged(deal(skewed(0), 1, 1, 'wait'));
    river.estimate.rows = 10;
    expect(await stallsUnlessWritingOut(river, river)).toEqual(range(0, 200));
  });

  it('is not there with a blocking operator in between', async () => {
    const plan = merged(sort(deal(skewed(0), 1, 1, 'wait')));
    expect(await finishesUnchanged(plan)).toEqual(range(0, 200));
  });

  it('is there if a share gives other rows before it comes to that operator', async () => {
    const early = deal(values(range(0, 100).map((key) => [key, 1])), 1, 1);
    const river = deal(skewed(1), 1, 1, 'wait');
    const plan = exchange(append(early, sort(river)), 2, { kind: 'gather', inTurn: true });
    const keys = await stallsUnlessWritingOut(plan, river);
    expect(keys).toEqual([...range(100, 200), ...range(0, 100), ...range(0, 100)]);
  });
});

describe('at a binary operator (§3.4.3)', () => {
  const keyed = (keys) => values(keys.map((key) => [key, Math.floor(key / 200) % 2]));
  const inputs = () => [
    deal(keyed([...range(0, 200), 399, 400]), 1, 1, 'wait'),
    deal(keyed([...range(300, 400), 400]), 1, 1, 'wait'),
  ];

  it('each share of a merge join insists on the input that waits for the other', async () => {
    const [left, right] = inputs();
    const keys = await stallsUnlessWritingOut(gather(mergeJoin(left, right)), right);
    expect(ascending(keys)).toEqual([399, 400]);
  });

  it('is not there when the input that is read first is sorted first', async () => {
    const [left, right] = inputs();
    const keys = await finishesUnchanged(gather(mergeJoin(sort(left), right)));
    expect(ascending(keys)).toEqual([399, 400]);
  });

  // The thesis takes a sort on either input to be enough.
  it('is still there when only the other one is', async () => {
    const [left, right] = inputs();
    const keys = await stallsUnlessWritingOut(gather(mergeJoin(left, sort(right))), right);
    expect(ascending(keys)).toEqual([399, 400]);
  });

  it('is not there for a hash join, which reads one input after the other', async () => {
    const [left, right] = inputs();
    expect(ascending(await finishesUnchanged(gather(hashJoin(left, right))))).toEqual([399, 400]);
  });

  it('is not there when a share leaves an input unread and goes on to the next', async () => {
    const join = hashJoin(deal(skewed(0), 1, 1, 'wait'), deal(values([[150, 1]]), 1, 1));
    const keys = await finishesUnchanged(gather(append(join, deal(skewed(1), 1, 1, 'wait'))));
    expect(ascending(keys)).toEqual(ascending([150, ...range(0, 200)]));
  });
});

it('numbers user-defined partitions modulo their count, with NULL as 0', async () => {
  const rows = [-3, -2, null, 5, 4, 2 ** 31 - 1, -(2 ** 31)].map((number, key) => [key, number]);
  const plan = exchange(deal(values(rows), 1, 1), 2, { kind: 'gather', inTurn: true });
  expect(await engine.run(queryOf(plan))).toEqual([1, 2, 4, 6, 0, 3, 5]);
});
