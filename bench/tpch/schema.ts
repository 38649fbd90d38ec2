import { cardinalities } from './cardinalities.ts';
import { orderKey } from './formulas.ts';

const DECIMAL = 'numeric(15, 2)';

export const PRIMARY_KEYS: Readonly<Record<string, readonly string[]>> = {
  region: ['r_regionkey'],
  nation: ['n_nationkey'],
  supplier: ['s_suppkey'],
  customer: ['c_custkey'],
  part: ['p_partkey'],
  partsupp: ['ps_partkey', 'ps_suppkey'],
  orders: ['o_orderkey'],
  lineitem: ['l_orderkey', 'l_linenumber'],
};

/** Each table's CREATE TABLE statement, by name. There are no keys and no indexes. */
export function tableDefinitions(scale: number): Map<string, string> {
  // Order keys are the largest, and outgrow 32 bits near scale factor 358.
  const key = orderKey(cardinalities(scale).orders) < 2 ** 31 ? 'integer' : 'bigint';
  return new Map(
    Object.entries(columnTypes(key)).map(([table, types]) => {
      const columns = Object.entries(types).map(([name, type]) => `${name} ${type} NOT NULL`);
      return [table, `CREATE TABLE ${table} (${columns.join(', ')})`];
    }),
  );
}

function columnTypes(key: string): Record<string, Record<string, string>> {
  return {
    region: { r_regionkey: 'integer', r_name: 'char(25)', r_comment: 'varchar(152)' },
    nation: {
      n_nationkey: 'integer',
      n_name: 'char(25)',
      n_regionkey: 'integer',
      n_comment: 'varchar(152)',
    },
    supplier: {
      s_suppkey: key,
      s_name: 'char(25)',
      s_address: 'varchar(40)',
      s_nationkey: 'integer',
      s_phone: 'char(15)',
      s_acctbal: DECIMAL,
      s_comment: 'varchar(101)',
    },
    customer: {
      c_custkey: key,
      c_name: 'varchar(25)',
      c_address: 'varchar(40)',
      c_nationkey: 'integer',
      c_phone: 'char(15)',
      c_acctbal: DECIMAL,
      c_mktsegment: 'char(10)',
      c_comment: 'varchar(117)',
    },
    part: {
      p_partkey: key,
      p_name: 'varchar(55)',
      p_mfgr: 'char(25)',
      p_brand: 'char(10)',
      p_type: 'varchar(25)',
      p_size: 'integer',
      p_container: 'char(10)',
      p_retailprice: DECIMAL,
      p_comment: 'varchar(23)',
    },
    partsupp: {
      ps_partkey: key,
      ps_suppkey: key,
      ps_availqty: 'integer',
      ps_supplycost: DECIMAL,
      ps_comment: 'varchar(199)',
    },
    orders: {
      o_orderkey: key,
      o_custkey: key,
      o_orderstatus: 'char(1)',
      o_totalprice: DECIMAL,
      o_orderdate: 'date',
      o_orderpriority: 'char(15)',
      o_clerk: 'char(15)',
      o_shippriority: 'integer',
      o_comment: 'varchar(79)',
    },
    lineitem: {
      l_orderkey: key,
      l_partkey: key,
      l_suppkey: key,
      l_linenumber: 'integer',
      l_quantity: DECIMAL,
      l_extendedprice: DECIMAL,
      l_discount: DECIMAL,
      l_tax: DECIMAL,
      l_returnflag: 'char(1)',
      l_linestatus: 'char(1)',
      l_shipdate: 'date',
      l_commitdate: 'date',
      l_receiptdate: 'date',
      l_shipinstruct: 'char(25)',
      l_shipmode: 'char(10)',
      l_comment: 'varchar(44)',
    },
  };
}
