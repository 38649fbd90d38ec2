/** Each way of joining and grouping gives what plain hash joins give, on a real server. */
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

/** Runs of equal keys cross batches, and `hot` has one that is longer than two of them. */
const TABLES = `
  CREATE TABLE fact (id int, a int, b bigint, t text, n numeric, f float8, v int);
  INSERT INTO fact SELECT i, nullif(i * 7 % 1500, 3), nullif(i % 4, 1), 'k' || i % 1100,
    round(i % 900 / 4.0, i % 3 + 2), i % 700 / 8.0, nullif(i % 11, 0) FROM generate_series(1, 20000) i;
  CREATE TABLE side (id int, a int, b int, t text, n numeric(8, 2), f float8, v int);
  INSERT INTO side SELECT i, nullif(i % 4500 - 20, 9), nullif(i % 5, 2), nullif('k' || i % 3000, 'k5'),
    i % 5000 / 4.0, i % 5000 / 8.0, i % 13 FROM generate_series(1, 9000) i;
  CREATE TABLE few AS SELECT * FROM side WHERE id % 150 = 0 OR a IS NULL;
  CREATE TABLE hot AS SELECT i AS id, CASE WHEN i % 10 > 0 THEN 130 ELSE i END AS a, i % 7 AS v
    FROM generate_series(1, 20000) i;
  CREATE INDEX ON fact (a); CREATE INDEX ON side (a DESC); CREATE INDEX ON side (id)`;

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(TABLES);
  await client.end();
});

async function session(settings: string) {
  const client = await server.connect();
  await client.query(settings);
  return {
    rows: (sql) => rowsOf(client, sql),
    plan: async (sql) => (await rowsOf(client, `EXPLAIN ${sql}`)).join('\n'),
  };
}

const PLAIN = `SET enable_mergejoin = off; SET enable_indexscan = off;
  SET midas.disabled_rules = 'aggregate-before-join'`;

function joined(type: string, left: string, right: string, condition: string): string {
  if (type.endsWith('JOIN'))
    return `r.id AS partner FROM ${left} l ${type} ${right} r ON ${condition}`;
  return `0 AS partner FROM ${left} l WHERE ${type} (SELECT FROM ${right} r WHERE ${condition})`;
}

describe.each(['JOIN', 'LEFT JOIN', 'EXISTS', 'NOT EXISTS'])('a merge for %s', (type) => {
  const CASES = [
    ['fact', 'side', 'l.a = r.a'],
    ['side', 'fact', 'l.a = r.a AND l.b = r.b AND l.v < r.v'],
    ['fact', 'side', 'l.t = r.t AND l.v <> r.v'],
    ['side', 'few', 'l.f = r.f'],
    ['fact', 'few', 'l.n = r.n'],
    ['few', 'hot', 'l.a = r.a AND l.v > r.v'],
    ['few', '(SELECT * FROM side WHERE v > 99)', 'l.a = r.a'],
  ];

  test('matches the same rows', async () => {
    const [plain, merging] = [
      await session(PLAIN),
      await session('SET enable_hashjoin = off; SET enable_nestloop = off'),
    ];
    for (const [left, right, condition] of CASES) {
      const sql = `SELECT count(*), count(partner), sum(id::bigint * coalesce(partner + 1, 7))
        FROM (SELECT l.id, ${joined(type, left, right, condition)}) pairs`;
      expect(await merging.plan(sql), sql).toContain('Merge Cond');
      expect(await merging.rows(sql), sql).toEqual(await plain.rows(sql));
    }
  });

  test.each(['', 'DESC', 'NULLS FIRST'])('keeps the order %s', async (direction) => {
    const plain = await session(PLAIN);
    const merging = await session(
      'SET enable_hashjoin = off; SET enable_nestloop = off; SET midas.force_parallel = on',
    );
    const sql = `SELECT l.a, l.id FROM (SELECT l.a, l.id, ${joined(type, 'side', 'few', 'l.a = r.a')}) l
      ORDER BY 1 ${direction}, 2 LIMIT 8500`;
    expect(await merging.plan(sql)).toMatch(/^((?!Sort)[^])*Merge Cond/);
    expect(await merging.rows(sql)).toEqual(await plain.rows(sql));
  });
});

test('an order goes through an index join, to a sort of its outer rows', async () => {
  const [plain, ordinary] = [await session(PLAIN), await session('SET enable_hashjoin = off')];
  const sql = `SELECT few.id, few.v, side.t FROM few JOIN side ON side.id = few.a + 21
    ORDER BY few.v DESC, few.id LIMIT 5`;
  expect(await ordinary.plan(sql)).toMatch(/Nested Loop[^]*Sort/);
  expect(await ordinary.rows(sql)).toEqual(await plain.rows(sql));
});

test.each([
  'SELECT a, count(*), sum(n), min(t) FROM fact GROUP BY 1 ORDER BY 1 DESC LIMIT 900',
  'SELECT a, count(*) FROM (SELECT a, b FROM fact GROUP BY 1, 2 ORDER BY 1 LIMIT 1200) g WHERE a < 200 GROUP BY 1 ORDER BY 1',
])('rows of an index are grouped as they come: %s', async (sql) => {
  const plain = await session(PLAIN);
  const indexed = await session('SET enable_seqscan = off; SET midas.force_parallel = on');
  expect(await indexed.plan(sql)).toContain('GroupAggregate');
  expect(await indexed.rows(sql)).toEqual(await plain.rows(sql));
});

describe('aggregation before a join', () => {
  const isEarly = (plan: string) => /Join[^]*Aggregate/.test(plan);

  function randomQuery(random: Random): string {
    const calls = random.distinct(2, () =>
      random.pick([
        'count(*)',
        'count(fact.v)',
        'sum(fact.id)',
        'avg(fact.n * 2)',
        'min(fact.t)',
        'max(few.t)',
        'count(DISTINCT few.v)',
        'count(*) FILTER (WHERE fact.v > 4)',
        'sum(coalesce(fact.v, 1))',
        'sum(few.v)',
      ]),
    );
    const from = random.pick([
      'fact JOIN few ON fact.b = few.b',
      'few LEFT JOIN fact ON fact.v = few.v',
      'few LEFT JOIN fact ON fact.v = few.v AND fact.b < few.b WHERE fact.b IS DISTINCT FROM 2',
      'fact LEFT JOIN few ON fact.v = few.id / 150',
      'fact JOIN few ON fact.v = few.v JOIN few other ON other.id = few.id AND other.b >= fact.b',
      'fact JOIN few ON fact.v = few.v WHERE NOT EXISTS (SELECT FROM side WHERE side.id = fact.b)',
      'fact JOIN few ON fact.v = few.v AND few.id < 0',
    ]);
    const key = random.pick(['', 'few.b', 'few.id % 4', 'fact.b + few.b']);
    return `SELECT ${key && `${key},`} ${calls} FROM ${from} ${key && 'GROUP BY 1 ORDER BY 1'}`;
  }

  test('changes no answer', async () => {
    const [plain, ordinary] = [await session(PLAIN), await session('')];
    const random = new Random(1, 'early aggregation');
    let early = 0;
    for (let round = 0; round < 50; round++) {
      const sql = randomQuery(random);
      if (!isEarly(await ordinary.plan(sql))) continue;
      early++;
      expect(await ordinary.rows(sql), sql).toEqual(await plain.rows(sql));
    }
    expect(early).toBeGreaterThan(15);
  });

  test.each([
    ['could fail on a row that the join drops', 'sum(10 / fact.b)', 'fact.b = few.b + 2'],
    ['adds floats', 'sum(fact.f)', 'fact.b = few.b'],
    ['would merge 1.0 with 1.00', 'count(*)', 'length(fact.n::text) = few.v'],
  ])('is left out where it %s', async (_, call, condition) => {
    const ordinary = await session('');
    const sql = `SELECT ${call} FROM fact JOIN few ON ${condition} GROUP BY few.v`;
    expect(isEarly(await ordinary.plan(sql))).toBe(false);
    expect(await ordinary.rows(sql)).not.toEqual([]);
  });
});

test('groups stay apart when the key that seemed to determine the others does not', async () => {
  const { rows, plan } = await session(`CREATE TABLE nearly AS
    SELECT CASE WHEN i > 1200 THEN i END AS id, repeat('x', 20) || i / 2 AS name
    FROM generate_series(1, 40000) i`);
  const grouping = 'SELECT id, name, count(*) AS size FROM nearly GROUP BY 1, 2';
  expect(await plan(grouping)).toMatch(/Hash Key: (nearly\.)?id\n/);
  const sizes = `SELECT size, count(name) FROM (${grouping}) groups GROUP BY 1 ORDER BY 1`;
  expect(await rows(sizes)).toEqual(['1|38802', '2|599']);
});
