import { describe, expect, test } from 'vitest';
import { Random } from '../../../bench/data/random.ts';
import { keySatisfies } from '../../../src/storage/indexes/conditions.ts';
import { captureIndex, restoreIndex } from '../../../src/storage/indexes/index-image.ts';
import { emptyDisk, series } from '../groups/shelf.ts';
import { IndexedTable, SOURCE } from './indexed-table.ts';

const WORDS = ['', 'a', 'ab', 'b', '\uffff', '\u{10000}', 'long'.repeat(40)];

const randomNumber = (random) => (random.chance(0.1) ? null : random.between(-20, 20));
const randomWord = (random) => (random.chance(0.1) ? null : random.pick(WORDS));
const randomKey = (random) => [randomNumber(random), randomWord(random)];
const keysFrom = (first, count, step = 1) => series(count, (at) => [first + at * step, 'key']);

function randomConditions(random) {
  const draws = [() => randomNumber(random), () => randomWord(random)];
  const prefix = draws
    .slice(0, random.between(0, 2))
    .map((draw) => series(random.between(1, 3), draw));
  const nullsMatchAt = [0, 1].filter(() => random.chance(0.3));
  const draw = draws[prefix.length];
  const bound = () =>
    draw && random.chance(0.5) ? { value: draw(), inclusive: random.chance(0.5) } : undefined;
  return {
    prefix,
    nullsMatchAt,
    low: bound(),
    high: bound(),
    skipsNulls: draw && random.chance(0.2),
  };
}

test.each([1, 2, 3, 4])(
  'ranges give the right rows in order, seed %i',
  { timeout: 30_000 },
  async (seed) => {
    const random = new Random(seed, 'index store');
    const table = new IndexedTable(seed % 2 === 0 ? await emptyDisk() : undefined);
    const deleteSome = () => {
      for (const row of [...table.live.keys()]) if (random.chance(0.3)) table.delete(row);
    };
    const steps = [
      () => series(random.between(1, 90), () => table.insert(randomKey(random))),
      () => table.load(series(random.between(1, 300), () => randomKey(random))),
      () => table.load(keysFrom(random.between(-20, 500), 100)),
      deleteSome,
      () => table.settle(),
      () => random.chance(0.3) && table.index.build(SOURCE),
    ];
    for (let step = 0; step < 25; step++) {
      await random.pick(steps)();
      const ordered = table.expected();
      for (const conditions of [{ prefix: [] }, ...series(8, () => randomConditions(random))]) {
        const backward = random.chance(0.5);
        const satisfies = (row) => keySatisfies(table.live.get(row), conditions, table.index.order);
        const found = table.read(conditions, backward).filter((row) => table.live.has(row));
        expect(backward ? found.reverse() : found).toEqual(ordered.filter(satisfies));
      }
      table.endStatements();
    }
  },
);

test('a scan keeps its entries while runs are merged and new ones come', async () => {
  const table = new IndexedTable();
  for (const key of keysFrom(0, 60, 7)) table.insert(key);
  const [entries, rows] = [table.index.scan(), table.expected()];
  await table.load(keysFrom(1, 400));
  await table.settle();
  expect(table.index.runs).toHaveLength(1);
  expect(table.read(undefined, false, entries)).toEqual(rows);
});

describe('upkeep', () => {
  test('keeps the runs few', async () => {
    const table = new IndexedTable();
    for (let at = 0; at < 1000; at++) table.insert([(at * 7919) % 1009, null]);
    await table.settle();
    expect(table.index.runs.length).toBeLessThanOrEqual(5);
    expect(table.read()).toEqual(table.expected());
  });

  test('rewrites no full group when keys only grow', async () => {
    const table = new IndexedTable();
    await table.load(keysFrom(0, 120));
    const first = table.index.runs[0];
    await table.load(keysFrom(120, 200));
    await table.settle();
    expect(table.index.runs).toHaveLength(1);
    first.forEach((group, at) => expect(table.index.runs[0][at]).toBe(group));
  });

  test('leaves a hot row few entries', () => {
    const table = new IndexedTable();
    const rows = keysFrom(0, 5).map((key) => table.insert(key));
    for (let update = 0; update < 2000; update++) {
      table.delete(rows[update % 5]);
      rows[update % 5] = table.insert([update % 5, 'key']);
    }
    expect(table.index.runs).toEqual([]);
    expect(table.index.find([3])).toEqual([rows[3]]);
  });

  test('drops the entries of deleted rows, and their files', async () => {
    const table = new IndexedTable(await emptyDisk());
    const { first } = await table.load(keysFrom(0, 800));
    const groupsBefore = table.host.groups.liveFiles().size;
    for (let row = first; row < first + 600; row++) table.delete(row);
    await table.settle();
    table.endStatements();
    expect(table.entryCount).toBe(200);
    expect(table.host.groups.liveFiles().size).toBe(groupsBefore - 15);
  });
});

describe('shared keys', () => {
  async function sharedNumbers({ index }, ranges?) {
    const found = new Set();
    for await (const keys of index.sharedKeys(ranges))
      for (const [number] of keys) found.add(number);
    return found;
  }

  test('are found within groups, across their edges, across runs and in the tail', async () => {
    const table = new IndexedTable();
    const twice = series(50, (at) => [1000 + at, 'key']);
    await table.load([...keysFrom(0, 201, 2), ...twice, ...twice]);
    table.insert([333, 'key']);
    const range = await table.load([...keysFrom(1, 200, 2), [100, 'key'], [102, 'other']]);
    expect(await sharedNumbers(table, [range])).toEqual(new Set([100, 333]));
    expect(await sharedNumbers(table)).toEqual(new Set([100, 333, ...twice.map(([key]) => key)]));
  });

  test.each([
    [false, []],
    [true, [1]],
  ])('with NULLS NOT DISTINCT %s', async (nullsNotDistinct, shared) => {
    const table = new IndexedTable(undefined, nullsNotDistinct);
    await table.load(series(2, () => [1, null]));
    expect(await sharedNumbers(table)).toEqual(new Set(shared));
  });
});

test('a failure of any job changes nothing and leaks no group', async () => {
  const random = new Random(1, 'failures');
  const table = new IndexedTable();
  for (let load = 0; load < 6; load++) await table.load(series(90, () => randomKey(random)));
  await table.index.upkeep();
  const groupCount = () => table.index.groups.holdings.size;
  const before = groupCount();
  let failures = 0;
  for (; ; failures++) {
    let jobs = 0;
    table.sabotage = () => jobs++ === failures && new Error('no luck');
    const error = await table.index.build(SOURCE).catch((reason) => reason);
    if (!error) break;
    expect(error.message).toBe('no luck');
    expect(groupCount()).toBe(before);
    expect(table.read()).toEqual(table.expected());
  }
  expect(failures).toBeGreaterThan(5);
});

describe('an image', () => {
  async function reopen(table, image, attached = []) {
    await table.index.dispose();
    table.index = table.newIndex();
    const loads = attached.map(({ first, count }) => ({ first, file: { rowCount: count } }));
    await restoreIndex(table.index, structuredClone(image), SOURCE, { attached: loads });
  }

  test('and the table give back the tail, later rows, and loads that were under way', async () => {
    const table = new IndexedTable(await emptyDisk());
    const indexed = await table.load(keysFrom(0, 200));
    for (const key of keysFrom(5, 30, 3)) table.insert(key);
    const unindexed = table.attach(keysFrom(50, 70));
    const image = await captureIndex(table.index);
    expect(image.unsealed).toHaveLength(1);
    table.delete(table.insert([7, 'gone']));
    table.insert([7, 'late']);
    const later = await table.load(keysFrom(-9, 50));
    await reopen(table, image, [indexed, unindexed, later]);
    expect(table.read()).toEqual(table.expected());
  });

  test('that lacks nothing opens without a job', async () => {
    const table = new IndexedTable(await emptyDisk());
    await table.load(keysFrom(0, 200));
    const image = await captureIndex(table.index);
    table.sabotage = (name) => new Error(name);
    await reopen(table, image);
    expect(table.read()).toEqual(table.expected());
  });

  test('may be missing, and then the index is built anew', async () => {
    const table = new IndexedTable(await emptyDisk());
    table.attach(keysFrom(0, 100));
    await reopen(table, undefined);
    expect(table.read()).toHaveLength(100);
  });
});
