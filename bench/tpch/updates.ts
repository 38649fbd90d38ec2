/** For each large table, a change that some queries' answers show, and what picks its rows. */
const CHANGES = [
  { table: 'lineitem', column: 'l_quantity', picker: 'l_orderkey + l_partkey' },
  { table: 'orders', column: 'o_totalprice', picker: 'o_orderkey' },
  { table: 'partsupp', column: 'ps_availqty', picker: 'ps_partkey + ps_suppkey' },
  { table: 'part', column: 'p_size', picker: 'p_partkey' },
  { table: 'customer', column: 'c_acctbal', picker: 'c_custkey' },
  { table: 'supplier', column: 's_acctbal', picker: 's_suppkey' },
];

// Two primes, which scatter the rows over every part of a table whatever its order.
const FACTOR = 7919;
const MODULUS = 10007;

export function tpchUpdates(percent: number): string[] {
  const threshold = Math.ceil((MODULUS * percent) / 100);
  return CHANGES.map(
    ({ table, column, picker }) =>
      `UPDATE ${table} SET ${column} = ${column} + 1
        WHERE CAST(${picker} AS bigint) * ${FACTOR} % ${MODULUS} < ${threshold}`,
  );
}
