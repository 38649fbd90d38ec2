import { expect, onTestFinished, test, vi } from 'vitest';
import { NEVER } from '../../../src/storage/stamps.ts';
import { IDLE_MILLISECONDS } from '../../../src/storage/tables/upkeep.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series } from '../fixture.ts';
import {
  layoutOf,
  MARKER,
  MEGABYTE,
  tableOf,
  useDurableRig,
  useRig,
  withColumn,
  withoutColumn,
} from './rig.ts';

const table = tableOf('int4', 'text');
const numbered = (count) => series(count, (index) => [index, `row ${index}`]);

test('hot rows stay in a small tail, with no upkeep', () => {
  const rig = useRig();
  const store = rig.keep();
  const rows = rig.insert(store, table, numbered(10));
  let most = 0;
  for (let round = 0; round < 20_000; round++) {
    rows[round % 10] = rig.update(store, table, rows[round % 10], [round, 'hot']);
    most = Math.max(most, store.segments.openTail.rowCount);
  }
  expect(most).toBeLessThanOrEqual(128);
  expect(rig.blocks.bytes).toBeLessThan(16_000);
  expect(rig.rows(store, table)).toEqual(series(10, (index) => [19_990 + index, 'hot']));
});

test('an old snapshot keeps its versions, and only until it ends', async () => {
  const rig = useRig();
  const store = rig.keep();
  let [row] = rig.insert(store, table, [[0, 'old']]);
  const [snapshot, pin] = [rig.snapshot, rig.timeline.pin()];
  for (let round = 1; round <= 20_000; round++) row = rig.update(store, table, row, [round, 'new']);
  await rig.settle(store, table, 'full');
  expect(rig.rows(store, table, snapshot)).toEqual([[0, 'old']]);
  expect([store.successor(0), store.wantsUpkeep, store.deathCount]).toEqual([1, true, 0]);
  rig.timeline.unpin(pin);
  await rig.settle(store, table);
  expect(rig.rows(store, table)).toEqual([[20_000, 'new']]);
  expect([layoutOf(store), store.wantsUpkeep, store.deathCount]).toEqual([
    ['tail 1'],
    false,
    20_000,
  ]);
});

test('settled rows carry no stamps, and a few dead ones only a mask', async () => {
  const rig = useRig();
  const store = rig.keep();
  await rig.load(store, table, numbered(5000));
  const versions = () => store.scan(table, [0], [], rig.snapshot).parts[0].versions;
  expect(versions().stamps).toBeDefined();
  await rig.settle(store, table);
  expect([versions(), rig.blocks.bytes]).toEqual([undefined, 0]);
  rig.delete(store, [1, 4000]);
  await rig.settle(store, table);
  expect([versions().stamps, rig.blocks.bytes]).toEqual([undefined, 5000]);
});

test.each([
  ['routine', 400],
  ['vacuum', 100],
  ['full', 0],
])('%s upkeep leaves %i dead rows in 1600, and compacts at one more', async (effort, tolerated) => {
  const rig = useRig();
  const store = rig.keep();
  const rows = await rig.load(store, table, numbered(1600));
  rig.delete(store, rows.slice(1, 1 + tolerated));
  await rig.settle(store, table, effort);
  expect(layoutOf(store)).toEqual(['group 1600']);
  rig.delete(store, [1000]);
  await rig.settle(store, table, effort);
  expect(layoutOf(store)).toEqual([`group ${1599 - tolerated}`]);
  expect(store.read(table, 1001)).toEqual([1001, 'row 1001']);
});

test('a stream of inserts ends in full groups, each row rewritten a few times', async () => {
  const rig = useRig({ limitBytes: 64 * MEGABYTE });
  const store = rig.keep();
  for (let round = 0; round < 17; round++) {
    rig.insert(store, table, numbered(1000));
    await rig.settle(store, table);
  }
  expect(layoutOf(store)).toEqual(['group 8192', 'group 8192', 'tail 616']);
  expect(rig.jobsRun).toHaveLength(8);
  expect(store.segments.all[0].columns).toHaveLength(2);
});

test('a writer that outruns upkeep seals its own tails', async () => {
  const rig = useRig({ limitBytes: 64 * MEGABYTE });
  const store = rig.keep();
  rig.insert(store, table, numbered(7 * 2048));
  expect(store.catchUp()).toBeUndefined();
  store.insert(table, [0, 'one more'], MARKER);
  await store.catchUp();
  expect(layoutOf(store)).toEqual(['group 8192', ...Array(3).fill('tail 2048'), 'tail 1']);
});

test('small loads are merged, but not before they are committed', async () => {
  const rig = useRig();
  const store = rig.keep();
  for (let round = 0; round < 5; round++) await rig.load(store, table, numbered(10));
  const [pending] = store.attach(table, await rig.seal(table, numbered(7)), MARKER);
  await rig.load(store, table, numbered(10));
  await rig.settle(store, table);
  expect(layoutOf(store)).toEqual(['group 50', 'group 7', 'group 10']);
  store.stampCreated(pending, NEVER);
  await rig.settle(store, table);
  expect(layoutOf(store)).toEqual(['group 60']);
});

test('a large tail is sealed once it is idle', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const rig = useRig();
  const store = rig.keep();
  rig.insert(store, table, numbered(5000));
  await rig.settle(store, table);
  expect([layoutOf(store), store.wantsUpkeep]).toEqual([['tail 5000'], true]);
  clock.mockReturnValue(IDLE_MILLISECONDS);
  await rig.settle(store, table);
  expect([layoutOf(store), store.wantsUpkeep]).toEqual([['group 5000'], false]);
});

test('a rewrite leaves out a dropped column, but not one that is being added', async () => {
  const rig = useRig();
  const store = rig.keep();
  const [committed, altered] = [withoutColumn(table, 1), withColumn(table, 'int4')];
  await rig.load(store, altered, [[1, 'dropped', 2]]);
  await rig.settle(store, committed, 'full');
  expect(store.segments.all[0].columns.map(({ number }) => number)).toEqual([1, 3]);
});

test('changes made while a rewrite runs are kept', async () => {
  const rig = useRig();
  const store = rig.keep();
  const rows = await rig.load(store, table, numbered(6));
  rig.delete(store, rows.slice(0, 3));
  store.delete(3, MARKER);
  const changes = [
    () => store.stampDeleted(3, NEVER),
    () => rig.update(store, table, 4, [4, 'new']),
  ];
  rig.gate = async () => changes.shift()();
  const pin = rig.timeline.pin();
  await store.upkeep(table);
  rig.timeline.unpin(pin);
  expect([layoutOf(store), store.successor(4)]).toEqual([['group 3', 'tail 1'], 6]);
  expect(rig.rows(store, table)).toEqual([
    [3, 'row 3'],
    [5, 'row 5'],
    [4, 'new'],
  ]);
});

test('a rewrite that cannot write its file changes nothing, and is tried again', async () => {
  const fileSystem = new MemoryFileSystem();
  const rig = useDurableRig(fileSystem);
  const store = rig.keep();
  rig.delete(store, (await rig.load(store, table, numbered(4))).slice(1));
  fileSystem.failWhen(() => true, 'full');
  await expect(store.upkeep(table)).rejects.toMatchObject({ code: '53100' });
  expect([layoutOf(store), store.wantsUpkeep]).toEqual([['group 4'], true]);
  fileSystem.repair();
  await rig.settle(store, table);
  expect([layoutOf(store), rig.rows(store, table)]).toEqual([['group 1'], numbered(1)]);
});
