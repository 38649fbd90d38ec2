/** Estimates from a server's own statistics, on data that is neither even nor independent. */
import { beforeAll, expect, test } from 'vitest';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

const TABLES = `
  CREATE TABLE shop AS SELECT i AS id, i <= 5 AS is_large FROM generate_series(1, 500) i;
  CREATE TABLE purchase AS SELECT i AS id, (i::bigint * 7919 % 1000)::int AS day
    FROM generate_series(1, 140000) i;
  CREATE TABLE parcel AS SELECT id AS purchase, day + id % 30 AS day FROM purchase;
  CREATE TABLE sale AS SELECT i AS id, CASE WHEN i % 2 = 0 THEN i % 5 + 1 ELSE i % 499 + 1 END AS shop,
    (i % 1000) * (i % 1000) AS price, i % 50 + 1 AS quantity, i * 31 % 7001 AS basket,
    CASE WHEN i % 10 = 0 THEN i % 499 + 1 END AS returned_to FROM generate_series(1, 30000) i;
  CREATE TABLE visit AS SELECT shop FROM sale WHERE id <= 3000`;

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(TABLES);
  await client.query('VACUUM');
  await client.end();
});

/** Even and independent values, or a fixed guess, would miss each of these. */
test.each([
  ['a range of uneven values', 'sale WHERE price < 40000'],
  [
    'a frequent value above a join',
    'sale LEFT JOIN shop ON shop.id = basket WHERE shop = 3 OR shop.id = -1',
  ],
  ['two skewed keys', 'sale JOIN visit USING (shop)'],
  ['keys that are mostly NULL', 'sale JOIN shop ON returned_to = shop.id'],
  ['a filter that picks the frequent keys', 'sale JOIN shop ON shop = shop.id WHERE is_large'],
  [
    'related ranges in two large tables',
    'purchase JOIN parcel ON purchase = id WHERE purchase.day < 500 AND parcel.day > 480',
  ],
  ['an inequality of two tables', 'shop, visit WHERE visit.shop < shop.id'],
  ['HAVING on a sum', '(SELECT FROM sale GROUP BY basket HAVING sum(quantity) > 5) g'],
  ['HAVING on an average', '(SELECT FROM sale GROUP BY shop HAVING avg(quantity) > 10) g'],
  ['HAVING on a count', '(SELECT FROM sale GROUP BY shop HAVING count(*) > 1000) g'],
  ['HAVING on a maximum', '(SELECT FROM sale GROUP BY shop HAVING max(quantity) > 25) g'],
])('%s', async (_, from) => {
  const client = await server.connect();
  await client.query('SET midas.max_dop = 0');
  const [top] = await rowsOf(client, `EXPLAIN SELECT FROM ${from}`);
  const estimate = Number(/rows=(\d+)/.exec(top)[1]);
  const actual = Number(await rowsOf(client, `SELECT count(*) FROM ${from}`));
  expect(estimate).toBeGreaterThan(actual / 1.7);
  expect(estimate).toBeLessThan(actual * 1.7);
});
