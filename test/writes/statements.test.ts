/** What SQL scripts can't show: command tags, descriptions, error fields and plans. */
import { text } from 'node:stream/consumers';
import fc from 'fast-check';
import { to } from 'pg-copy-streams';
import { beforeEach, describe, expect, test } from 'vitest';
import { errorOf, referenceUrl, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
let client;

beforeEach(async () => {
  client = await server.connect();
  await client.query(`
    DROP TABLE IF EXISTS t CASCADE;
    CREATE TABLE t (id int PRIMARY KEY, name varchar(10), n bigint);
    INSERT INTO t VALUES (1, 'a', 1), (2, 'b', 2), (3, 'c', 3)`);
});

test.each([
  ['INSERT INTO t VALUES (4), (5)', 'INSERT 2'],
  ['INSERT INTO t SELECT generate_series(4, 20003)', 'INSERT 20000'],
  ['INSERT INTO t VALUES (3), (4) ON CONFLICT DO NOTHING', 'INSERT 1'],
  [
    'INSERT INTO t VALUES (2), (3), (4) ON CONFLICT (id) DO UPDATE SET n = 0 WHERE t.n > 2',
    'INSERT 2',
  ],
  ['UPDATE t SET n = 0 FROM generate_series(1, 5) WHERE id > 1', 'UPDATE 2'],
  ['UPDATE t SET n = 0 WHERE false RETURNING id', 'UPDATE 0'],
  ['DELETE FROM t RETURNING id', 'DELETE 3'],
  ['WITH d AS (DELETE FROM t WHERE id > 1) UPDATE t SET n = 0 WHERE id = 1', 'UPDATE 1'],
  ['WITH d AS (DELETE FROM t) SELECT 1', 'SELECT 1'],
  ['SELECT FROM t LIMIT 2 FOR UPDATE', 'SELECT 2'],
  [
    `MERGE INTO t USING generate_series(1, 5) g ON id = g
     WHEN MATCHED AND id = 1 THEN DO NOTHING WHEN MATCHED THEN DELETE
     WHEN NOT MATCHED AND g = 5 THEN INSERT VALUES (g)`,
    'MERGE 3',
  ],
])('%s has the tag %s', async (sql, tag) => {
  const { command, rowCount } = await client.query(sql);
  expect(`${command} ${rowCount}`).toBe(tag);
});

test('RETURNING and a locking SELECT describe their columns as SELECT does', async () => {
  const list = 'name, id AS key, n + 1, NULL';
  const { fields } = await client.query(`SELECT ${list} FROM t`);
  expect(fields[0]).toMatchObject({ columnID: 2, dataTypeModifier: 14 });
  expect((await client.query(`SELECT ${list} FROM t FOR SHARE`)).fields).toEqual(fields);
  expect((await client.query(`DELETE FROM t RETURNING ${list}`)).fields).toEqual(fields);
});

test('parameters take the types of their columns, and reach every part', async () => {
  const sql = `INSERT INTO t VALUES ($1, $2, $3)
    ON CONFLICT (id) DO UPDATE SET n = t.n + $3 WHERE t.name <> $4
    RETURNING n + $3, (SELECT name FROM t WHERE id = $1)`;
  const run = async (...values) =>
    (await client.query({ name: 'put', text: sql, values, rowMode: 'array' })).rows;
  expect(await run(4, 'd', 10, '')).toEqual([['20', null]]);
  expect(await run(4, 'e', 5, '')).toEqual([['20', 'd']]);
  expect(await run(4, 'e', 5, 'd')).toEqual([]);
});

test('rows are returned in the order of their insertion, also beside a subquery', async () => {
  const insert = `INSERT INTO t (id, n) SELECT g, g % 4 FROM generate_series(3000, 4, -1) g
    RETURNING id, (SELECT name FROM t other WHERE other.id = t.n)`;
  const expected = Array.from({ length: 2997 }, (_, index) => 3000 - index).map(
    (id) => `${id}|${['NULL', 'a', 'b', 'c'][id % 4]}`,
  );
  expect(await rowsOf(client, insert)).toEqual(expected);
});

test('a client can fetch the returned rows a few at a time', async () => {
  const query = { text: 'UPDATE t SET n = n + $1 RETURNING n', values: [10], rows: 2 };
  expect((await client.query(query)).rows.map(({ n }) => n)).toEqual(['11', '12', '13']);
  expect(await rowsOf(client, 'SELECT sum(n) FROM t')).toEqual(['36']);
});

test('errors point at their cause', async () => {
  await client.query(`
    CREATE VIEW v AS SELECT id, n FROM t WHERE n < 5 WITH CHECK OPTION;
    CREATE VIEW sums AS SELECT sum(n) FROM t`);
  expect(await errorOf(client, 'UPDATE t SET n = 1, z = 2')).toMatchObject({ position: '21' });
  expect(await errorOf(client, 'UPDATE v SET n = 9 WHERE id = 2')).toMatchObject({
    code: '44000',
    detail: 'Failing row contains (2, b, 9).',
  });
  expect((await errorOf(client, 'DELETE FROM sums')).detail).toBe(
    'Views that return aggregate functions are not automatically updatable.',
  );
});

test('a long write can be stopped, and leaves nothing', async () => {
  await client.query('SET statement_timeout = 30');
  const endless = 'INSERT INTO t SELECT generate_series(4, 2000000000) ON CONFLICT DO NOTHING';
  expect((await errorOf(client, endless)).code).toBe('57014');
  await client.query('RESET statement_timeout');
  expect(await rowsOf(client, 'SELECT count(*) FROM t')).toEqual(['3']);
});

describe.skipIf(referenceUrl)('what is missing says so', () => {
  test.each([
    'SELECT FROM t WHERE EXISTS (SELECT FROM t other WHERE other.id = t.n FOR SHARE)',
    'INSERT INTO t VALUES (1) ON CONFLICT (id int4_ops) DO NOTHING',
    'MERGE INTO t USING (SELECT 1) s ON true WHEN MATCHED THEN DELETE RETURNING id',
    'MERGE INTO t USING (SELECT 1) s ON true WHEN NOT MATCHED BY SOURCE THEN DELETE',
    'DELETE FROM t RETURNING WITH (OLD AS o) o.id',
  ])('%s', async (sql) => {
    expect((await errorOf(client, sql)).code).toBe('0A000');
  });
});

describe('EXPLAIN', () => {
  const QUIET = 'COSTS OFF, TIMING OFF, SUMMARY OFF';

  test('shows a write without making it', async () => {
    const [plan] = await rowsOf(client, 'EXPLAIN (FORMAT JSON) UPDATE t x SET n = 0');
    expect(JSON.parse(plan)[0].Plan).toMatchObject({
      'Node Type': 'ModifyTable',
      Operation: 'Update',
      'Relation Name': 't',
      Alias: 'x',
      Plans: [{ 'Node Type': 'Seq Scan', 'Parent Relationship': 'Outer' }],
    });
    expect(await rowsOf(client, 'SELECT sum(n) FROM t')).toEqual(['6']);
  });

  test('makes it under ANALYZE, and counts conflicts', async () => {
    const upsert =
      'INSERT INTO t VALUES (3), (4) ON CONFLICT (id) DO UPDATE SET n = 0 WHERE t.id > 1';
    expect((await rowsOf(client, `EXPLAIN (ANALYZE, ${QUIET}) ${upsert}`)).slice(0, 6)).toEqual([
      'Insert on t (actual rows=0 loops=1)',
      '  Conflict Resolution: UPDATE',
      '  Conflict Arbiter Indexes: t_pkey',
      '  Conflict Filter: (t.id > 1)',
      '  Tuples Inserted: 1',
      '  Conflicting Tuples: 1',
    ]);
    expect(await rowsOf(client, 'SELECT count(*), sum(n) FROM t')).toEqual(['4|3']);
  });

  test('shows a data-modifying WITH query under its name', async () => {
    const statement = 'WITH d AS (DELETE FROM t RETURNING id) SELECT * FROM d';
    const expected = [
      'CTE Scan on d',
      '  CTE d',
      '    ->  Delete on t',
      '          ->  Seq Scan on t',
    ];
    expect(await rowsOf(client, `EXPLAIN (${QUIET}) ${statement}`)).toEqual(expected);
    expect(await rowsOf(client, `EXPLAIN (ANALYZE, ${QUIET}) ${statement}`)).toEqual(
      expected.map((line) => (line === '  CTE d' ? line : `${line} (actual rows=3 loops=1)`)),
    );
  });

  test.skipIf(referenceUrl)('shows that a parallel plan locks rows in a fixed order', async () => {
    await client.query('SET midas.force_parallel = on');
    for (const statement of ['DELETE FROM t WHERE n > 1', 'SELECT n FROM t FOR UPDATE']) {
      const plan = await rowsOf(client, `EXPLAIN ${statement}`);
      expect(plan.join('\n')).toMatch(/Sort Key: ctid/);
    }
  });
});

test('any series of writes leaves what a map would hold', async () => {
  const [key, amount] = [fc.integer({ min: 0, max: 12 }), fc.integer({ min: -9, max: 9 })];
  const between = (low, high) => Array.from({ length: high - low + 1 }, (_, at) => low + at);
  const WRITES = {
    'INSERT INTO t (id, n) SELECT g, $3 FROM generate_series($1::int, $2::int) g ON CONFLICT DO NOTHING':
      (old, by) => old ?? by,
    [`INSERT INTO t (id, n) SELECT g, $3 FROM generate_series($1::int, $2::int) g
      ON CONFLICT (id) DO UPDATE SET n = t.n + excluded.n`]: (old, by) => (old ?? 0) + by,
    'UPDATE t SET n = n - $3 WHERE id BETWEEN $1 AND $2': (old, by) =>
      old === undefined ? old : old - by,
    'DELETE FROM t USING generate_series($1::int, $2::int) g WHERE id = g AND n > $3': (old, by) =>
      old > by ? undefined : old,
    [`MERGE INTO t USING generate_series($1::int, $2::int) g ON id = g
      WHEN MATCHED AND n < $3 THEN DELETE WHEN MATCHED THEN UPDATE SET n = n + 1
      WHEN NOT MATCHED THEN INSERT (id, n) VALUES (g, $3)`]: (old, by) =>
      old === undefined ? by : old < by ? undefined : old + 1,
  };
  const writes = fc.array(
    fc.tuple(fc.constantFrom(...Object.keys(WRITES)), key, key, amount, fc.boolean()),
  );
  const property = fc.asyncProperty(writes, async (series) => {
    const model = [];
    await client.query('BEGIN; DELETE FROM t');
    for (const [sql, one, other, by, isUndone] of series) {
      const [low, high] = [Math.min(one, other), Math.max(one, other)];
      await client.query('SAVEPOINT s');
      await client.query(sql, [low, high, by]);
      if (isUndone) await client.query('ROLLBACK TO s');
      else for (const id of between(low, high)) model[id] = WRITES[sql](model[id], by);
    }
    await client.query('COMMIT');
    const expected = model.flatMap((n, id) => (n === undefined ? [] : `${id}|${n}`));
    expect(await rowsOf(client, 'SELECT id, n FROM t ORDER BY id')).toEqual(expected);
  });
  await fc.assert(property, { seed: 7, numRuns: 40 });
});

test('COPY takes the rows that a write returns', async () => {
  const copy = client.query(to('COPY (DELETE FROM t WHERE id > 1 RETURNING id, name) TO STDOUT'));
  expect(await text(copy)).toBe('2\tb\n3\tc\n');
  expect(await rowsOf(client, 'SELECT id FROM t')).toEqual(['1']);
  expect((await errorOf(client, 'COPY (DELETE FROM t) TO STDOUT')).code).toBe('0A000');
});
