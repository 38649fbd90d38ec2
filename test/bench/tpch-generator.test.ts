import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ensureFolder } from '../../bench/data/cache.ts';
import { DuckDbEngine } from '../../bench/engines/duckdb.ts';
import { SOUGHT_ADJECTIVES, SOUGHT_NOUNS } from '../../bench/tpch/domains.ts';
import { retailPrice, supplierOfPart } from '../../bench/tpch/formulas.ts';
import { tableDefinitions } from '../../bench/tpch/schema.ts';
import { tpchTables } from '../../bench/tpch/suite.ts';

const folder = mkdtempSync(join(tmpdir(), 'midas-generator-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('the files', () => {
  const contents = (seed, cache) =>
    tpchTables(0.001, seed, join(folder, cache)).map(({ path }) => readFileSync(path, 'latin1'));

  test('are the same for one seed, and all differ for another', () => {
    const first = contents(1, 'one');
    expect(contents(1, 'two')).toEqual(first);
    expect(contents(2, 'one').filter((text, index) => text === first[index])).toEqual([]);
  });

  test('are written once', () => {
    const written = () => statSync(tpchTables(0.001, 3, folder)[0].path).mtimeMs;
    expect(written()).toBe(written());
  });

  test('leave nothing in the cache when writing fails', () => {
    const cache = join(folder, 'failing');
    const fail = () => {
      throw new Error('disk full');
    };
    expect(() => ensureFolder(join(cache, 'data'), fail)).toThrow('disk full');
    expect(readdirSync(cache)).toEqual([]);
  });
});

describe('the data', () => {
  let database;
  const rows = async (sql) => (await database.run(sql)).answer.rows;
  const count = async (source) => Number((await rows(`SELECT count(*) FROM ${source}`))[0][0]);

  beforeAll(async () => {
    database = await DuckDbEngine.open(1);
    for (const table of tpchTables(0.02, 1, folder)) await database.load(table);
  });
  afterAll(() => database.close());

  test.each([
    ['region', 'r_regionkey', 5],
    ['nation', 'n_nationkey', 25],
    ['supplier', 's_suppkey', 200],
    ['customer', 'c_custkey', 3000],
    ['part', 'p_partkey', 4000],
    ['partsupp', 'ps_partkey, ps_suppkey', 16_000],
    ['orders', 'o_orderkey', 30_000],
  ])('%s has a unique key (%s) and %i rows', async (table, key, expected) => {
    expect(await count(table)).toBe(expected);
    expect(await count(`(SELECT DISTINCT ${key} FROM ${table})`)).toBe(expected);
  });

  test.each([
    ['lineitem', 'l_linenumber', '1', '7'],
    ['lineitem', 'l_quantity', '1.00', '50.00'],
    ['lineitem', 'l_discount', '0.00', '0.10'],
    ['lineitem', 'l_tax', '0.00', '0.08'],
    ['lineitem', 'l_receiptdate - l_shipdate', '1', '30'],
    ['lineitem, orders WHERE l_orderkey = o_orderkey', 'l_shipdate - o_orderdate', '1', '121'],
    ['lineitem, orders WHERE l_orderkey = o_orderkey', 'l_commitdate - o_orderdate', '30', '90'],
    ['lineitem', 'length(l_comment)', '10', '43'],
    ['orders', 'o_orderdate', '1992-01-01', '1998-08-02'],
    ['orders', 'o_orderkey', '1', '120000'],
    ['orders', 'o_orderkey % 32', '0', '7'],
    ['orders', 'o_custkey % 3', '1', '2'],
    ['orders', 'length(o_comment)', '19', '78'],
    ['part', 'p_size', '1', '50'],
    ['part', 'p_brand', 'Brand#11', 'Brand#55'],
    ['part', `len(list_distinct(string_split(p_name, ' ')))`, '5', '5'],
    ['customer', 'round(c_acctbal, -3)', '-1000', '10000'],
    ['customer', 'left(c_phone, 2)::integer - c_nationkey', '10', '10'],
  ])('in %s, %s runs from %s to %s', async (source, value, least, most) => {
    expect(await rows(`SELECT min(${value}), max(${value}) FROM ${source}`)).toEqual([
      [least, most],
    ]);
  });

  test.each([
    [
      'is offered by its supplier',
      '(l_partkey, l_suppkey) IN (SELECT (ps_partkey, ps_suppkey) FROM partsupp)',
    ],
    ['has a known supplier', 'l_suppkey IN (SELECT s_suppkey FROM supplier)'],
    ['has a known customer', 'o_custkey IN (SELECT c_custkey FROM customer)'],
    ['is priced by its part', 'l_extendedprice = l_quantity * p_retailprice'],
    ['is open until it ships', `(l_linestatus = 'O') = (l_shipdate > '1995-06-17')`],
    ['is unflagged until it arrives', `(l_returnflag = 'N') = (l_receiptdate > '1995-06-17')`],
  ])('every line %s', async (_, condition) => {
    const lines =
      'lineitem JOIN orders ON l_orderkey = o_orderkey JOIN part ON l_partkey = p_partkey';
    expect(await count(`${lines} WHERE ${condition}`)).toBe(await count('lineitem'));
  });

  test('an order sums up its lines, of which it has four on average', async () => {
    const summaries = `
      SELECT l_orderkey, round(sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)), 2) AS total,
        CASE WHEN min(l_linestatus) = max(l_linestatus) THEN min(l_linestatus) ELSE 'P' END AS status
      FROM lineitem GROUP BY l_orderkey`;
    const agreeing = 'l_orderkey = o_orderkey AND total = o_totalprice AND status = o_orderstatus';
    expect(await count(`orders JOIN (${summaries}) ON ${agreeing}`)).toBe(30_000);
    expect((await count('lineitem')) / 30_000).toBeCloseTo(4, 1);
  });

  test('each word pair of Q13 is in about 1.1% of the comments on orders', async () => {
    for (const adjective of SOUGHT_ADJECTIVES) {
      for (const noun of SOUGHT_NOUNS) {
        const share =
          (await count(`orders WHERE o_comment LIKE '%${adjective}%${noun}%'`)) / 30_000;
        expect(share).toBeGreaterThan(0.008);
        expect(share).toBeLessThan(0.014);
      }
    }
  });

  test('even a small scale has one supplier complained of, and one praised', async () => {
    expect(await count(`supplier WHERE s_comment LIKE '%Customer%Complaints%'`)).toBe(1);
    expect(await count(`supplier WHERE s_comment LIKE '%Customer%Recommends%'`)).toBe(1);
  });
});

describe('the formulas', () => {
  const suppliersOf = (part, suppliers) =>
    [0, 1, 2, 3].map((index) => supplierOfPart(part, index, suppliers));

  test('give the defined values', () => {
    expect(suppliersOf(1, 10_000)).toEqual([2, 2502, 5002, 7502]);
    expect(suppliersOf(200_000, 10_000)).toEqual([1, 2520, 5039, 7558]);
    expect([1, 199_999, 200_010].map(retailPrice)).toEqual([90_100, 209_899, 91_000]);
  });

  test('give a part four different suppliers, however few there are', () => {
    for (let suppliers = 4; suppliers <= 250; suppliers++) {
      for (let part = 1; part <= 20 * suppliers; part += suppliers) {
        expect(new Set(suppliersOf(part, suppliers)).size).toBe(4);
      }
    }
  });

  test('widen the keys when they outgrow 32 bits', () => {
    expect(tableDefinitions(300).get('orders')).toContain('o_orderkey integer');
    expect(tableDefinitions(400).get('orders')).toContain('o_orderkey bigint');
  });
});
