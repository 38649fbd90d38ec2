// The 22 queries of TPC-H. Each keeps the defined shape, with the tables in the defined order and
// correlated subqueries left correlated: finding a good plan is the engine's job.
import type { Query } from '../suite.ts';
import type { Substitutions } from './substitutions.ts';

const NET_PRICE = 'l_extendedprice * (1 - l_discount)';

const quotedList = (values: readonly string[]) => values.map((value) => `'${value}'`).join(', ');

const during = (column: string, start: string, months: number) =>
  `${column} >= DATE '${start}' AND ${column} < DATE '${start}' + INTERVAL '${months}' MONTH`;

/** `order` is the items of the ORDER BY: output columns, each with an optional direction. */
function query(name: string, select: string, order: string[] = [], limit?: number): Query {
  const body = order.length === 0 ? select : `${select} ORDER BY ${order.join(', ')}`;
  return { name, body, sortColumns: order.map((item) => item.replace(/ DESC$/, '')), limit };
}

function pricingSummary({ q1: { days } }: Substitutions): Query {
  const select = `
    SELECT l_returnflag, l_linestatus,
      sum(l_quantity) AS units, sum(l_extendedprice) AS gross,
      sum(${NET_PRICE}) AS net, sum(${NET_PRICE} * (1 + l_tax)) AS charged,
      avg(l_quantity) AS mean_units, avg(l_extendedprice) AS mean_gross,
      avg(l_discount) AS mean_discount, count(*) AS line_count
    FROM lineitem
    WHERE l_shipdate <= DATE '1998-12-01' - INTERVAL '${days}' DAY
    GROUP BY l_returnflag, l_linestatus`;
  return query('Q1', select, ['l_returnflag', 'l_linestatus']);
}

function cheapestSuppliers({ q2: { size, metal, region } }: Substitutions): Query {
  const offeredInRegion = `ps_partkey = p_partkey AND ps_suppkey = s_suppkey
    AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name = '${region}'`;
  const select = `
    SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
    FROM part, supplier, partsupp, nation, region
    WHERE ${offeredInRegion} AND p_size = ${size} AND p_type LIKE '%${metal}'
      AND ps_supplycost = (
        SELECT min(ps_supplycost) FROM partsupp, supplier, nation, region WHERE ${offeredInRegion})`;
  return query('Q2', select, ['s_acctbal DESC', 'n_name', 's_name', 'p_partkey'], 100);
}

function unshippedOrders({ q3: { segment, day } }: Substitutions): Query {
  const select = `
    SELECT l_orderkey, sum(${NET_PRICE}) AS net, o_orderdate, o_shippriority
    FROM customer, orders, lineitem
    WHERE o_custkey = c_custkey AND l_orderkey = o_orderkey
      AND c_mktsegment = '${segment}' AND o_orderdate < DATE '${day}' AND l_shipdate > DATE '${day}'
    GROUP BY l_orderkey, o_orderdate, o_shippriority`;
  return query('Q3', select, ['net DESC', 'o_orderdate'], 10);
}

function lateOrdersByPriority({ q4: { start } }: Substitutions): Query {
  const select = `
    SELECT o_orderpriority, count(*) AS late_orders
    FROM orders
    WHERE ${during('o_orderdate', start, 3)}
      AND EXISTS (
        SELECT * FROM lineitem WHERE l_orderkey = o_orderkey AND l_receiptdate > l_commitdate)
    GROUP BY o_orderpriority`;
  return query('Q4', select, ['o_orderpriority']);
}

function domesticSales({ q5: { region, start } }: Substitutions): Query {
  const select = `
    SELECT n_name, sum(${NET_PRICE}) AS net
    FROM customer, orders, lineitem, supplier, nation, region
    WHERE o_custkey = c_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey
      AND s_nationkey = c_nationkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
      AND r_name = '${region}' AND ${during('o_orderdate', start, 12)}
    GROUP BY n_name`;
  return query('Q5', select, ['net DESC']);
}

function forgoneRevenue({ q6: { start, discount, quantity } }: Substitutions): Query {
  const select = `
    SELECT sum(l_extendedprice * l_discount) AS forgone
    FROM lineitem
    WHERE ${during('l_shipdate', start, 12)}
      AND l_discount BETWEEN ${discount} - 0.01 AND ${discount} + 0.01 AND l_quantity < ${quantity}`;
  return query('Q6', select);
}

function tradeBetweenNations({ q7: { nations } }: Substitutions): Query {
  const [one, other] = nations;
  const select = `
    SELECT exporter, importer, ship_year, sum(net) AS traded
    FROM (
      SELECT origin.n_name AS exporter, destination.n_name AS importer,
        extract(YEAR FROM l_shipdate) AS ship_year, ${NET_PRICE} AS net
      FROM supplier, lineitem, orders, customer, nation AS origin, nation AS destination
      WHERE l_suppkey = s_suppkey AND l_orderkey = o_orderkey AND o_custkey = c_custkey
        AND s_nationkey = origin.n_nationkey AND c_nationkey = destination.n_nationkey
        AND (origin.n_name = '${one}' AND destination.n_name = '${other}'
          OR origin.n_name = '${other}' AND destination.n_name = '${one}')
        AND l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31') AS shipments
    GROUP BY exporter, importer, ship_year`;
  return query('Q7', select, ['exporter', 'importer', 'ship_year']);
}

function marketShare({ q8: { nation, region, type } }: Substitutions): Query {
  const select = `
    SELECT order_year,
      sum(CASE WHEN exporter = '${nation}' THEN net ELSE 0 END) / sum(net) AS market_share
    FROM (
      SELECT extract(YEAR FROM o_orderdate) AS order_year, ${NET_PRICE} AS net,
        origin.n_name AS exporter
      FROM part, supplier, lineitem, orders, customer,
        nation AS destination, nation AS origin, region
      WHERE l_partkey = p_partkey AND l_suppkey = s_suppkey AND l_orderkey = o_orderkey
        AND o_custkey = c_custkey AND c_nationkey = destination.n_nationkey
        AND destination.n_regionkey = r_regionkey AND s_nationkey = origin.n_nationkey
        AND r_name = '${region}' AND p_type = '${type}'
        AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31') AS sales
    GROUP BY order_year`;
  return query('Q8', select, ['order_year']);
}

function profitByNation({ q9: { color } }: Substitutions): Query {
  const select = `
    SELECT exporter, order_year, sum(margin) AS profit
    FROM (
      SELECT n_name AS exporter, extract(YEAR FROM o_orderdate) AS order_year,
        ${NET_PRICE} - ps_supplycost * l_quantity AS margin
      FROM part, supplier, lineitem, partsupp, orders, nation
      WHERE l_partkey = p_partkey AND l_suppkey = s_suppkey
        AND l_partkey = ps_partkey AND l_suppkey = ps_suppkey
        AND l_orderkey = o_orderkey AND s_nationkey = n_nationkey
        AND p_name LIKE '%${color}%') AS sales
    GROUP BY exporter, order_year`;
  return query('Q9', select, ['exporter', 'order_year DESC']);
}

function returnsByCustomer({ q10: { start } }: Substitutions): Query {
  const select = `
    SELECT c_custkey, c_name, sum(${NET_PRICE}) AS lost,
      c_acctbal, n_name, c_address, c_phone, c_comment
    FROM customer, orders, lineitem, nation
    WHERE o_custkey = c_custkey AND l_orderkey = o_orderkey AND c_nationkey = n_nationkey
      AND ${during('o_orderdate', start, 3)} AND l_returnflag = 'R'
    GROUP BY c_custkey, c_name, c_acctbal, n_name, c_address, c_phone, c_comment`;
  return query('Q10', select, ['lost DESC'], 20);
}

function importantStock({ q11: { nation, fraction } }: Substitutions): Query {
  const worth = 'sum(ps_supplycost * ps_availqty)';
  const nationalStock = `
    FROM partsupp, supplier, nation
    WHERE ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_name = '${nation}'`;
  const select = `
    SELECT ps_partkey, ${worth} AS worth ${nationalStock}
    GROUP BY ps_partkey
    HAVING ${worth} > (SELECT ${worth} * ${fraction} ${nationalStock})`;
  return query('Q11', select, ['worth DESC']);
}

function lateLinesByMode({ q12: { modes, start } }: Substitutions): Query {
  const select = `
    SELECT l_shipmode,
      sum(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH'
        THEN 1 ELSE 0 END) AS pressing_lines,
      sum(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH'
        THEN 1 ELSE 0 END) AS other_lines
    FROM orders, lineitem
    WHERE l_orderkey = o_orderkey AND l_shipmode IN (${quotedList(modes)})
      AND l_shipdate < l_commitdate AND l_receiptdate > l_commitdate
      AND ${during('l_receiptdate', start, 12)}
    GROUP BY l_shipmode`;
  return query('Q12', select, ['l_shipmode']);
}

function customersByOrderCount({ q13: { adjective, noun } }: Substitutions): Query {
  const select = `
    SELECT orders_placed, count(*) AS customers
    FROM (
      SELECT c_custkey, count(o_orderkey) AS orders_placed
      FROM customer
        LEFT JOIN orders ON o_custkey = c_custkey AND o_comment NOT LIKE '%${adjective}%${noun}%'
      GROUP BY c_custkey) AS activity
    GROUP BY orders_placed`;
  return query('Q13', select, ['customers DESC', 'orders_placed DESC']);
}

function promotionShare({ q14: { start } }: Substitutions): Query {
  const select = `
    SELECT 100.00 * sum(CASE WHEN p_type LIKE 'PROMO%' THEN ${NET_PRICE} ELSE 0 END)
      / sum(${NET_PRICE}) AS promoted_percent
    FROM lineitem, part
    WHERE l_partkey = p_partkey AND ${during('l_shipdate', start, 1)}`;
  return query('Q14', select);
}

function topSuppliers({ q15: { start } }: Substitutions): Query {
  const select = `
    WITH earnings AS (
      SELECT l_suppkey AS earner, sum(${NET_PRICE}) AS earned
      FROM lineitem
      WHERE ${during('l_shipdate', start, 3)}
      GROUP BY l_suppkey)
    SELECT s_suppkey, s_name, s_address, s_phone, earned
    FROM supplier, earnings
    WHERE earner = s_suppkey AND earned = (SELECT max(earned) FROM earnings)`;
  return query('Q15', select, ['s_suppkey']);
}

function suppliersByPartKind({ q16: { brand, typePrefix, sizes } }: Substitutions): Query {
  const select = `
    SELECT p_brand, p_type, p_size, count(DISTINCT ps_suppkey) AS suppliers
    FROM partsupp, part
    WHERE ps_partkey = p_partkey AND p_brand <> '${brand}' AND p_type NOT LIKE '${typePrefix}%'
      AND p_size IN (${sizes.join(', ')})
      AND ps_suppkey NOT IN (
        SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
    GROUP BY p_brand, p_type, p_size`;
  return query('Q16', select, ['suppliers DESC', 'p_brand', 'p_type', 'p_size']);
}

function smallOrderRevenue({ q17: { brand, container } }: Substitutions): Query {
  const select = `
    SELECT sum(l_extendedprice) / 7.0 AS yearly_gross
    FROM lineitem, part
    WHERE l_partkey = p_partkey AND p_brand = '${brand}' AND p_container = '${container}'
      AND l_quantity < (
        SELECT 0.2 * avg(sold.l_quantity) FROM lineitem AS sold WHERE sold.l_partkey = p_partkey)`;
  return query('Q17', select);
}

function largeOrders({ q18: { quantity } }: Substitutions): Query {
  const select = `
    SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, sum(l_quantity) AS units
    FROM customer, orders, lineitem
    WHERE o_custkey = c_custkey AND l_orderkey = o_orderkey
      AND o_orderkey IN (
        SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING sum(l_quantity) > ${quantity})
    GROUP BY c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice`;
  return query('Q18', select, ['o_totalprice DESC', 'o_orderdate'], 100);
}

function handDeliveredRevenue({ q19: { small, medium, large } }: Substitutions): Query {
  // Every branch repeats the join condition. 'AIR REG' is no ship mode, and is as defined.
  const branch = (
    { brand, quantity }: typeof small,
    containers: string[],
    largestSize: number,
  ) => `(
    l_partkey = p_partkey AND p_brand = '${brand}' AND p_container IN (${quotedList(containers)})
    AND p_size BETWEEN 1 AND ${largestSize}
    AND l_quantity >= ${quantity} AND l_quantity <= ${quantity} + 10
    AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON')`;
  const select = `
    SELECT sum(${NET_PRICE}) AS net
    FROM lineitem, part
    WHERE ${branch(small, ['SM BOX', 'SM CASE', 'SM PACK', 'SM PKG'], 5)}
      OR ${branch(medium, ['MED BAG', 'MED BOX', 'MED PACK', 'MED PKG'], 10)}
      OR ${branch(large, ['LG BOX', 'LG CASE', 'LG PACK', 'LG PKG'], 15)}`;
  return query('Q19', select);
}

function overstockedSuppliers({ q20: { color, start, nation } }: Substitutions): Query {
  const select = `
    SELECT s_name, s_address
    FROM supplier, nation
    WHERE s_nationkey = n_nationkey AND n_name = '${nation}'
      AND s_suppkey IN (
        SELECT ps_suppkey
        FROM partsupp
        WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE '${color}%')
          AND ps_availqty > (
            SELECT 0.5 * sum(l_quantity)
            FROM lineitem
            WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey
              AND ${during('l_shipdate', start, 12)}))`;
  return query('Q20', select, ['s_name']);
}

function soleLateSuppliers({ q21: { nation } }: Substitutions): Query {
  const otherSuppliersLines = `
    SELECT * FROM lineitem AS other
    WHERE other.l_orderkey = own.l_orderkey AND other.l_suppkey <> own.l_suppkey`;
  const select = `
    SELECT s_name, count(*) AS delays
    FROM supplier, lineitem AS own, orders, nation
    WHERE own.l_suppkey = s_suppkey AND own.l_orderkey = o_orderkey AND s_nationkey = n_nationkey
      AND n_name = '${nation}' AND o_orderstatus = 'F' AND own.l_receiptdate > own.l_commitdate
      AND EXISTS (${otherSuppliersLines})
      AND NOT EXISTS (${otherSuppliersLines} AND other.l_receiptdate > other.l_commitdate)
    GROUP BY s_name`;
  return query('Q21', select, ['delays DESC', 's_name'], 100);
}

function idleCustomers({ q22: { countryCodes } }: Substitutions): Query {
  const countryCode = 'substring(c_phone FROM 1 FOR 2)';
  const inCountries = `${countryCode} IN (${quotedList(countryCodes)})`;
  const select = `
    SELECT country_code, count(*) AS customers, sum(c_acctbal) AS balance
    FROM (
      SELECT ${countryCode} AS country_code, c_acctbal
      FROM customer
      WHERE ${inCountries}
        AND c_acctbal > (
          SELECT avg(c_acctbal) FROM customer WHERE ${inCountries} AND c_acctbal > 0.00)
        AND NOT EXISTS (SELECT * FROM orders WHERE o_custkey = c_custkey)) AS prospects
    GROUP BY country_code`;
  return query('Q22', select, ['country_code']);
}

const TEMPLATES = [
  pricingSummary,
  cheapestSuppliers,
  unshippedOrders,
  lateOrdersByPriority,
  domesticSales,
  forgoneRevenue,
  tradeBetweenNations,
  marketShare,
  profitByNation,
  returnsByCustomer,
  importantStock,
  lateLinesByMode,
  customersByOrderCount,
  promotionShare,
  topSuppliers,
  suppliersByPartKind,
  smallOrderRevenue,
  largeOrders,
  handDeliveredRevenue,
  overstockedSuppliers,
  soleLateSuppliers,
  idleCustomers,
];

export function tpchQueries(substitutions: Substitutions): Query[] {
  return TEMPLATES.map((template) => template(substitutions));
}
