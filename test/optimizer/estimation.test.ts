import { expect, test } from 'vitest';
import { warehouse } from './support/warehouse.ts';

const planner = warehouse();

/** The sizes follow from TPC-H's definition at scale factor 1. */
const CASES = [
  ['a range', "orders WHERE o_orderdate >= '1995-01-01' AND o_orderdate < '1996-01-01'", 228_000],
  ['a function', 'orders WHERE extract(month FROM o_orderdate) = 3', 135_000],
  ['correlated columns', "lineitem WHERE l_returnflag = 'N' AND l_linestatus = 'O'", 3_000_000],
  ['a value that the sample lacks', 'lineitem WHERE l_partkey = 123456', 30],
  ['a range of parameters', 'orders WHERE o_orderdate BETWEEN $1 AND $2', 166_000],
  [
    'rare values of two columns',
    "part WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX'",
    200,
  ],
  ['a parameter', 'orders WHERE o_orderpriority = $1', 300_000],
  ['a predicate that fails on the sample', 'orders WHERE 1 / o_shippriority > 0', 500_000],
  ['a foreign key', 'lineitem, part WHERE l_partkey = p_partkey AND p_size <= 10', 1_200_000],
  [
    'a composite key',
    'lineitem, partsupp WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey',
    6_000_000,
  ],
  [
    'a redundant equality',
    `supplier, nation, nation AS same WHERE s_nationkey = nation.n_nationkey
      AND s_nationkey = same.n_nationkey AND nation.n_nationkey = same.n_nationkey`,
    10_000,
  ],
  ['a semi join', 'customer WHERE c_custkey IN (SELECT o_custkey FROM orders)', 100_000],
  ['an anti join', 'customer WHERE c_custkey NOT IN (SELECT o_custkey FROM orders)', 50_000],
  ['a left join', 'customer LEFT JOIN orders ON c_custkey = o_custkey', 1_550_000],
  ['a full join', 'nation FULL JOIN part ON n_nationkey = p_partkey', 200_000],
  ['groups', '(SELECT DISTINCT l_shipmode, l_linenumber FROM lineitem) g', 49],
  ['groups of an expression', '(SELECT DISTINCT extract(year FROM o_orderdate) FROM orders) g', 7],
  [
    'groups of dependent columns',
    '(SELECT DISTINCT c_custkey, c_name FROM customer, orders WHERE c_nationkey = o_shippriority) g',
    150_000,
  ],
  ['a table function', 'generate_series(1, 5000)', 5000],
] as const;

test.each(CASES)('%s', (_, from, expected) => {
  const { rows } = planner.plan(`SELECT * FROM ${from}`, { maxDop: 0 }).plan.estimate;
  expect(rows).toBeGreaterThan(expected / 1.5);
  expect(rows).toBeLessThan(expected * 1.5);
});
