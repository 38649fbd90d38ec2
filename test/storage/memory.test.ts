import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dropTable, insert, openScan, readRows, series } from './fixture.ts';
import { useDatabase } from './use-database.ts';

const MEGABYTE = 2 ** 20;
const manyRows = (count) => series(count, (index) => [`row number ${index}`]);

test('tiny tables share pages', async () => {
  const database = useDatabase();
  for (let count = 0; count < 500; count++) {
    await database.insert(await database.create(['int4', 'text']), [[count, 'x']]);
  }
  expect(database.budget.usedBytes).toBeLessThan(MEGABYTE / 2);
});

test('dropped rows are freed when the last scan that can read them lets go', async () => {
  const database = useDatabase();
  const empty = database.budget.usedBytes;
  const idle = database.begin();
  const table = await database.create(['text']);
  await database.insert(table, manyRows(66_000));
  const reader = database.begin();
  const release = reader.retain();
  reader.commit();
  await database.run((transaction) => dropTable(transaction, table));
  expect(database.budget.usedBytes).toBeGreaterThan(MEGABYTE);
  release();
  expect(database.budget.usedBytes).toBe(empty);
  idle.commit();
});

test('running out of memory is an error that leaves the table as it was', async () => {
  const database = useDatabase(3 * MEGABYTE);
  const table = await database.create(['text']);
  await database.insert(table, [['kept']]);
  await expect(database.insert(table, manyRows(200_000))).rejects.toMatchObject({ code: '53200' });
  expect(await database.rows(table)).toEqual([['kept']]);
});

test('a snapshot reads the same rows whatever happens after it', async () => {
  const step = fc.record({
    session: fc.nat(2),
    action: fc.constantFrom('insert', 'insert', 'scan', 'truncate', 'commit', 'commit', 'rollback'),
    count: fc.constantFrom(1, 7, 200, 4000, 4100),
  });
  const database = useDatabase();
  const empty = database.budget.usedBytes;
  const property = fc.asyncProperty(
    fc.array(step, { size: 'max', maxLength: 40 }),
    async (steps) => {
      const table = await database.create(['text']);
      const [sessions, scans] = [[], []];
      let committed = [];
      for (const [number, { session, action, count }] of steps.entries()) {
        const own = (sessions[session] ??= { transaction: database.begin(), rows: [] });
        const { transaction } = own;
        transaction.startStatement();
        const visible = [...(own.truncated ? [] : committed), ...own.rows];
        if (action === 'insert') {
          const rows = series(count, (index) => [`${number}.${index}`]);
          await insert(transaction, table, rows);
          own.rows = [...own.rows, ...rows];
        } else if (action === 'scan') {
          scans.push({
            snapshot: openScan(transaction, table),
            visible,
            release: transaction.retain(),
          });
        } else if (action === 'truncate') {
          transaction.truncate(table);
          Object.assign(own, { truncated: committed, rows: [] });
        } else {
          const mayCommit = action === 'commit' && (own.truncated ?? committed) === committed;
          if (mayCommit) transaction.commit();
          if (mayCommit && (own.truncated || own.rows.length > 0)) committed = visible;
          transaction.rollback();
          sessions[session] = undefined;
        }
      }
      for (const own of sessions) own?.transaction.rollback();
      deepStrictEqual(await database.rows(table), committed);
      await database.run((transaction) => dropTable(transaction, table));
      for (const { snapshot, visible, release } of scans) {
        deepStrictEqual(readRows(snapshot, table), visible);
        release();
      }
      expect(database.budget.usedBytes).toBe(empty);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 40 });
});
