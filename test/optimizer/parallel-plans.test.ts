/** Runs the plans of TOPAZ's rarer rules, and holds their answers to those of one block. */
import { beforeAll, expect, test } from 'vitest';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer({ workers: 3 });
const FORCED = 'SET midas.force_parallel = on';
const without = (rules) => `${FORCED}; SET midas.disabled_rules = '${rules}'`;

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(`
    CREATE TABLE sale AS SELECT n AS id, nullif(n * 7 % 9001, 5) AS item, n % 97 AS amount,
      'note ' || n % 1009 AS note FROM generate_series(1, 25000) n;
    CREATE TABLE item AS SELECT n AS id, md5(n::text) AS name FROM generate_series(1, 12000) n`);
  await client.end();
});

const CASES = [
  {
    name: 'a projection between the sorts and their merge',
    settings: FORCED,
    sql: 'SELECT md5(note) FROM (SELECT note FROM sale ORDER BY amount DESC, id) sorted',
    shape: /^Gather Merge.*Sort.*Parallel Seq Scan/s,
  },
  {
    name: 'ranges that are read in turn',
    settings: without('merge-shares'),
    sql: 'SELECT item, id FROM sale ORDER BY item DESC NULLS LAST, id',
    shape: /SEQ.*Sort.*Range Key/s,
  },
  {
    name: 'DISTINCT ON in partitions',
    settings: FORCED,
    sql: 'SELECT DISTINCT ON (item) item, id FROM sale ORDER BY item, amount DESC, id',
    shape: /^Gather Merge.*Unique.*Sort.*Partition Key: item\n/s,
  },
  {
    name: 'a join of groups that are partitioned already',
    settings: without('split-aggregate,parallel-build'),
    sql: `SELECT item, total, most FROM (SELECT item, sum(amount) AS total FROM sale GROUP BY 1) sums
          FULL JOIN (SELECT id AS item, max(name) AS most FROM item GROUP BY 1) names USING (item)
          ORDER BY 1, 2, 3`,
    shape: /Hash Full Join\n.*\n *-> {2}HashAggregate\n(.*\n)+ *-> {2}Hash\n *-> {2}HashAggregate/,
  },
  {
    name: 'a table for each share',
    settings: without('parallel-build,partitioned-join'),
    sql: 'SELECT sale.id, name FROM sale LEFT JOIN item ON item = item.id ORDER BY 1',
    shape: /Parallel Seq Scan on sale\n *-> {2}Hash\n *-> {2}Seq Scan on item/,
  },
  {
    name: 'an input that runs ahead',
    settings: `${FORCED}; SET midas.topaz_phases = 1`,
    sql: `SELECT count(*), sum(id) FROM (SELECT id FROM sale WHERE md5(note) < '8'
          UNION ALL SELECT item FROM sale WHERE md5(note) > '4') halves`,
    shape: /Append.*Flow: NOBUF/s,
  },
  {
    name: 'a merge join in partitions',
    settings: `${FORCED}; SET enable_hashjoin = off`,
    sql: `SELECT item, sale.id, name FROM sale LEFT JOIN item ON item = item.id ORDER BY 1, 2`,
    shape: /Merge Left Join.*Sort.*Repartition.*Sort.*Repartition/s,
  },
];

test.each(CASES)('$name', async ({ settings, sql, shape }) => {
  const client = await server.connect();
  await client.query('SET midas.max_dop = 0');
  const expected = await rowsOf(client, sql);
  await client.query(`RESET ALL; ${settings}`);
  expect((await rowsOf(client, `EXPLAIN (COSTS OFF) ${sql}`)).join('\n')).toMatch(shape);
  const rows = await rowsOf(client, sql);
  expect(rows.length).toBe(expected.length);
  expect(rows.findIndex((row, index) => row !== expected[index])).toBe(-1);
});

test('rows past a LIMIT are not computed on in the shares', async () => {
  const client = await server.connect();
  await client.query(FORCED);
  const sql = 'SELECT 6 / (3 - id) FROM (SELECT id FROM sale ORDER BY id) sorted LIMIT 2';
  expect(await rowsOf(client, sql)).toEqual(['3', '6']);
});
