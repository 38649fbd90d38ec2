import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FIELD_SEPARATOR, queryText } from '../../../bench/suite.ts';
import { tpchQueries } from '../../../bench/tpch/queries.ts';
import { drawSubstitutions } from '../../../bench/tpch/substitutions.ts';
import { tpchTables } from '../../../bench/tpch/suite.ts';
import { parseValue } from '../../../src/types/registry.ts';
import { CONTEXT, Planner } from './planner.ts';

const SEED = 1;
const SCALE = 0.01;
const SAMPLE_ROWS = 2000;
const FIXED_TABLES = ['nation', 'region'];
/** Beside the primary keys. */
const INDEXES = [
  'orders (o_custkey, o_orderdate DESC)',
  'customer (c_name)',
  'customer (lower(c_phone)) WHERE c_acctbal > 0',
];

export const TPCH_QUERIES = tpchQueries(drawSubstitutions(1, SEED)).map((query) => ({
  name: query.name,
  sql: queryText(query),
}));

/** TPC-H's statistics at scale factor 1, scaled up from a hundredth of the data. */
export function warehouse() {
  const folder = mkdtempSync(join(tmpdir(), 'midas-planner-'));
  try {
    const planner = new Planner();
    for (const table of tpchTables(SCALE, SEED, folder)) addScaledTable(planner, table);
    for (const index of INDEXES) planner.addIndex(`CREATE INDEX ON ${index}`);
    return planner;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function addScaledTable(planner, { name, definition, path, key }) {
  const lines = readFileSync(path, 'utf8').split('\n').filter(Boolean);
  const rows = lines.map((line) => line.split(FIELD_SEPARATOR));
  const growth = FIXED_TABLES.includes(name) ? 1 : 1 / SCALE;
  const size = Math.min(rows.length, SAMPLE_ROWS);
  const sampled = Array.from(
    { length: size },
    (_, at) => rows[Math.floor((at * rows.length) / size)],
  );
  planner.addTable(definition, rows.length * growth, (column, position) => {
    const distinct = new Set(rows.map((row) => row[position])).size;
    const isKey = /(part|supp|cust|order)key$/.test(column.name);
    const grows = isKey || distinct > rows.length / 2;
    // Each key stands for a hundred, lest its repeats in the sample look like skew.
    const textOf = (text, at) =>
      isKey ? String((text - 1) / SCALE + ((at * 37) % 100) + 1) : text;
    return {
      distinctCount: grows ? distinct * growth : distinct,
      sample: sampled.map((row, at) => parseValue(textOf(row[position], at), column.type, CONTEXT)),
    };
  });
  planner.addIndex(`ALTER TABLE ${name} ADD PRIMARY KEY (${key})`);
}
