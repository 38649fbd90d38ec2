import { expect, test } from 'vitest';
import { withRelation, withSchema, withoutSchema } from '../../src/catalog/catalog.ts';
import { createTable, dropTable, insert, openScan, readRows, scan, series } from './fixture.ts';
import { useDatabase } from './use-database.ts';

const codeOf = (work) => {
  try {
    work();
  } catch (error) {
    return error.code;
  }
};

test('rows are private until commit, and concurrent inserts both land', async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  const [first, second] = [database.begin(), database.begin()];
  await insert(first, table, [[1]]);
  await insert(second, table, [[2]]);
  expect(scan(first, table)).toEqual([[1]]);
  second.commit();
  expect(scan(first, table)).toEqual([[2], [1]]);
  expect(await database.rows(table)).toEqual([[2]]);
  first.commit();
  expect(await database.rows(table)).toEqual([[2], [1]]);
});

test('a statement does not see its own inserts, nor those of later statements', async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  const transaction = database.begin();
  await insert(transaction, table, [[1]]);
  expect(openScan(transaction, table).rowCount).toBe(0);
  transaction.startStatement();
  const opener = transaction.openScan;
  await insert(
    transaction,
    table,
    series(100, () => [2]),
  );
  transaction.startStatement();
  expect(readRows(opener(table.oid, [0], []), table)).toEqual([[1]]);
});

test('repeatable read keeps its first snapshot', async () => {
  const database = useDatabase();
  const table = await database.create(['text']);
  await database.insert(table, [['old']]);
  const reader = database.begin('repeatable read');
  await database.run((transaction) => transaction.truncate(table));
  await database.insert(table, [['new']]);
  await insert(reader, table, [['own']]);
  expect(scan(reader, table)).toEqual([['old'], ['own']]);
  reader.commit();
  expect(await database.rows(table)).toEqual([['new'], ['own']]);
});

test('rollback undoes inserts, truncation and definitions', async () => {
  const database = useDatabase();
  const table = await database.create(['int4']);
  await database.insert(table, [[1]]);
  const before = database.budget.usedBytes;
  const transaction = database.begin();
  transaction.truncate(table);
  await insert(
    transaction,
    table,
    series(70_000, (index) => [index]),
  );
  const other = createTable(transaction, ['text']);
  await insert(transaction, other, [['x']]);
  transaction.rollback();
  expect(database.budget.usedBytes).toBe(before);
  expect(await database.rows(table)).toEqual([[1]]);
  expect(database.begin().catalog.relations.has(other.oid)).toBe(false);
});

test('a NULL in a NOT NULL column names the first such row', async () => {
  const database = useDatabase();
  const table = await database.create(['int4!', 'text!'], 't');
  await expect(
    database.insert(table, [
      [1, 'x'],
      [2, null],
      [null, 'y'],
    ]),
  ).rejects.toMatchObject({
    message: 'null value in column "b" of relation "t" violates not-null constraint',
    fields: { detail: 'Failing row contains (2, null).' },
  });
  expect(await database.rows(table)).toEqual([]);
});

test('definitions of different objects merge', async () => {
  const database = useDatabase();
  const old = await database.create(['int4'], 'old');
  const [first, second] = [database.begin(), database.begin()];
  const one = createTable(first, ['int4'], 'one');
  second.startStatement();
  const two = createTable(second, ['int4'], 'two');
  dropTable(second, old);
  await insert(first, one, [[1]]);
  await insert(second, two, [[2]]);
  second.commit();
  expect(scan(first, two)).toEqual([[2]]);
  first.commit();
  const { relations } = database.begin().catalog.schemas.get('public');
  expect([...relations.keys()].sort()).toEqual(['one', 'two']);
  expect(await database.rows(one)).toEqual([[1]]);
});

const change = (transaction, edit) => transaction.changeCatalog(edit(transaction.catalog));
const relation = (catalog, parts) =>
  withRelation(catalog, {
    oid: catalog.nextOid,
    schema: 'public',
    name: 'r',
    columns: [],
    ...parts,
  });

const ACTIONS = {
  create: (transaction) => createTable(transaction, [], 'same'),
  insert: (transaction, table) => insert(transaction, table, [[1]]),
  drop: dropTable,
  truncate: (transaction, table) => transaction.truncate(table),
  view: (transaction, { oid }) =>
    change(transaction, (it) => relation(it, { kind: 'view', query: { relations: [{ oid }] } })),
  fillSchema: (transaction) =>
    change(transaction, (it) => relation(it, { kind: 'table', schema: 's' })),
  dropSchema: (transaction) => change(transaction, (it) => withoutSchema(it, 's')),
};

test.each([
  ['create', 'create', '42P07'],
  ['drop', 'insert', '40001'],
  ['insert', 'truncate', '40001'],
  ['drop', 'view', '40001'],
  ['view', 'drop', '40001'],
  ['dropSchema', 'fillSchema', '40001'],
  ['fillSchema', 'dropSchema', '40001'],
  ['insert', 'drop', undefined],
  ['truncate', 'insert', undefined],
])('after a concurrent %s, the commit of %s gives %s', async (winning, losing, code) => {
  const database = useDatabase();
  const [table, bystander] = [await database.create(['int4']), await database.create(['int4'])];
  await database.run((transaction) => change(transaction, (it) => withSchema(it, 's')));
  await database.insert(bystander, [[1]]);
  const loser = database.begin();
  await insert(
    loser,
    bystander,
    series(20, () => [2]),
  );
  await ACTIONS[losing](loser, table);
  await database.run((winner) => ACTIONS[winning](winner, table));
  loser.startStatement();
  expect(codeOf(() => loser.commit())).toBe(code);
  expect(await database.rows(bystander)).toHaveLength(code ? 1 : 21);
});
