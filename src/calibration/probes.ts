/** The tables and queries that calibration times. Each query leans on a few of the constants. */

export interface Probe {
  readonly name: string;
  readonly sql: string;
  /** Without it the query runs in one block. */
  readonly isParallel?: boolean;
}

/** Prime, so that multiplying by it scatters the keys. */
const SCATTER = 7919;

/** Keys are spread out as a warehouse's are, so that not all hash tables are mere arrays. */
export function tableStatements(rows: number): string[] {
  const half = Math.ceil(rows / 2);
  return [
    `CREATE TABLE facts AS SELECT n::int AS id, (n % 50)::int AS few,
       (n * ${SCATTER} % 5000 * 4)::int AS some_key, (n * ${SCATTER} % ${half} * 4)::int AS any_key,
       (n * ${SCATTER} % 100000 / 100.0)::numeric(12, 2) AS amount
     FROM generate_series(1::bigint, ${rows}) n`,
    `CREATE TABLE small AS SELECT n * 4 AS key, n % 7 AS a, n % 11 AS b, n % 13 AS c
     FROM generate_series(0, 4999) n`,
    `CREATE TABLE large AS SELECT n * 4 AS key, n % 7 AS a, n::bigint * 3 AS b, n::bigint * 5 AS c
     FROM generate_series(0, ${half - 1}) n`,
    `CREATE TABLE notes AS SELECT n AS id, md5(n::text) || ' ' || n AS note
     FROM generate_series(1, ${Math.ceil(rows / 5)}) n`,
    'CREATE TABLE keyed AS SELECT * FROM large',
    'ALTER TABLE keyed ADD PRIMARY KEY (key)',
  ];
}

const groups = (keys: string, table = 'facts') =>
  `SELECT max(n) FROM (SELECT count(*) AS n FROM ${table} GROUP BY ${keys}) groups`;

const ONE_BLOCK = {
  comparisons: 'SELECT count(*) FROM facts WHERE few >= 2 AND some_key > 90 AND amount < 990',
  'selective comparisons': 'SELECT count(*) FROM facts WHERE few < 2 AND amount < 500',
  arithmetic: 'SELECT sum(amount * (1 + few) - id) FROM facts',
  patterns: "SELECT count(*) FROM notes WHERE note LIKE '%abc%de%'",
  'scalar calls': 'SELECT max(gcd(id, 360)), max(ascii(note)) FROM notes',
  'one sum': 'SELECT sum(amount) FROM facts',
  'few groups': 'SELECT few, count(*) FROM facts GROUP BY 1',
  'many sums': `SELECT few, sum(amount), sum(id), min(some_key), max(any_key), max(amount)
                FROM facts GROUP BY 1`,
  'some groups': groups('some_key'),
  'wide groups': groups('some_key, few, amount'),
  'many groups': groups('any_key'),
  'single groups': groups('id'),
  'text groups': groups('note', 'notes'),
  misses: 'SELECT count(*) FROM facts JOIN small ON any_key = key',
  'cached hits': 'SELECT sum(a) FROM facts JOIN small ON some_key = key',
  'copied columns': 'SELECT sum(a + b + c) FROM facts JOIN small ON some_key = key',
  'uncached hits': 'SELECT sum(a) FROM facts JOIN large ON any_key = key',
  'narrow build': 'SELECT sum(x.a) FROM large x JOIN large y ON x.key = y.key',
  'wide build': 'SELECT sum(x.b + y.b + x.c + y.c) FROM large x JOIN large y ON x.key = y.key',
  'text build': 'SELECT max(x.note), max(y.note) FROM notes x JOIN notes y USING (id)',
  sort: 'SELECT max(id) FROM (SELECT id FROM facts WHERE few < 10 ORDER BY any_key OFFSET 1) s',
  'bounded sort': 'SELECT id FROM facts ORDER BY amount, any_key LIMIT 10',
  'index probes':
    'SELECT sum(k.b) FROM small s JOIN keyed k ON k.key = s.key * 7 WHERE s.key < 800',
  'index range': 'SELECT b FROM keyed ORDER BY key OFFSET 4000 LIMIT 1',
  reruns:
    'SELECT count(*) FROM small, LATERAL (SELECT key + n FROM (VALUES (1), (2)) v (n) LIMIT 1) s',
};

/** These run with `midas.force_parallel`, so that they have rivers whatever the constants are. */
const PARALLEL = {
  'one boundary': 'SELECT sum(a) FROM small',
  'three boundaries': `SELECT max(n) FROM (SELECT x.a, count(*) AS n
                       FROM small x JOIN small y USING (key) GROUP BY 1) groups`,
  'short blocks': 'SELECT sum(a) FROM facts JOIN small ON id = key',
  'narrow river': 'SELECT count(DISTINCT id) FROM facts',
  'wide river': `SELECT max(a), max(b), max(c), max(d) FROM (SELECT max(amount), max(few), max(some_key), max(any_key)
                 FROM facts GROUP BY id) groups (a, b, c, d)`,
};

export const PROBES: readonly Probe[] = [
  ...Object.entries(ONE_BLOCK).map(([name, sql]) => ({ name, sql })),
  ...Object.entries(PARALLEL).map(([name, sql]) => ({ name, sql, isParallel: true })),
];
