/** Whatever a query finds through indexes, it must also find by scanning the tables. */
import { expect, test } from 'vitest';
import { Random } from '../../../bench/data/random.ts';
import { rowsOf, useServer } from '../../support/server.ts';

const server = useServer();

/** For each column, its type and its value as an expression of a small whole number. */
const COLUMNS = {
  small: ['smallint', (n) => `(${n} - 5)::smallint`],
  big: ['bigint', (n) => `(${n} - 9) * 3000000000`],
  exact: ['numeric', (n) => `CASE ${n} WHEN 3 THEN 'NaN' WHEN 4 THEN 1e30 ELSE ${n} / 4.0 END`],
  real: ['float8', (n) => `CASE ${n} WHEN 3 THEN 'NaN' WHEN 4 THEN '-0' ELSE ${n}::float8 - 5 END`],
  word: ['varchar(30)', (n) => `repeat('ä', ${n} % 3 * 5) || chr(65530 + ${n} % 2 * 9) || ${n}`],
  code: ['char(3)', (n) => `(${n})::text::char(3)`],
  day: ['date', (n) => `date '2020-01-01' + ${n}`],
  span: ['interval', (n) => `${n} % 5 * interval '30 days' + ${n} / 5 * interval '1 month'`],
  flag: ['boolean', (n) => `(${n} % 2 = 0)`],
};
const NAMES = Object.keys(COLUMNS);
const DOMAIN = 24;

const INDEXES = [
  ['small', 'big DESC'],
  ['exact DESC NULLS LAST', 'word'],
  ['real NULLS FIRST'],
  ['word DESC'],
  ['code', 'day'],
  ['span'],
  ['flag', 'small', 'exact'],
];

function insertion(random, first, count) {
  const values = NAMES.map((name) => {
    const draw = `(n * ${2 * random.between(0, 500) + 1} % 1009 % ${DOMAIN + 2})`;
    return `CASE WHEN ${draw} < ${DOMAIN} THEN ${COLUMNS[name][1](draw)} END`;
  });
  return `INSERT INTO item SELECT n, ${values} FROM generate_series(${first}, ${first + count - 1}) n`;
}

function condition(random, name) {
  const value = () => `(${COLUMNS[name][1](random.between(0, DOMAIN - 1))})`;
  return random.pick([
    () => `${name} = ${value()}`,
    () => `${name} = ${value()}`,
    () => `${name} IN (${value()}, ${value()}, NULL)`,
    () => `${name} IS NULL`,
    () => `${name} ${random.pick(['<', '<=', '>', '>='])} ${value()}`,
    () => `${name} > ${value()} AND ${value()} >= ${name}`,
  ])();
}

const reverse = (key) =>
  `${key.split(' ')[0]} ${key.includes('DESC') ? 'ASC' : 'DESC'} ` +
  (key.includes('LAST') ? 'NULLS FIRST' : key.includes('FIRST') ? 'NULLS LAST' : '');

/** Values that are equal can look different, so results are identifiers, or else ranks. */
function randomQuery(random) {
  const keys = random.pick(INDEXES);
  const names = keys.map((key) => key.split(' ')[0]);
  const [name] = names;
  const leading = names.slice(0, 1 + random.between(0, names.length - 1));
  const where = leading.map((each) => condition(random, each)).join(' AND ');
  const order = random.pick([keys, keys.map(reverse)]);
  const few = `(SELECT ${name} AS key FROM item WHERE id % 997 = ${random.between(0, 996)} OFFSET 0) few`;
  const comparable = names.map(
    (each) => `${each} < ${COLUMNS[each][1](random.between(0, DOMAIN - 1))}`,
  );
  const digest = 'count(*), sum(id), sum(id::bigint * id % 1009)';
  const extreme = `${random.pick(['min', 'max'])}(${name})`;
  return random.pick([
    `SELECT ${digest} FROM item WHERE ${where}`,
    `SELECT ${digest} FROM item WHERE ${where} AND id % 3 = 0`,
    `SELECT ${comparable} FROM item WHERE ${where} ORDER BY ${order} LIMIT 300`,
    `SELECT ${comparable} FROM item ORDER BY ${order} LIMIT 40 OFFSET ${random.between(0, 900)}`,
    `SELECT * FROM item WHERE id >= ${random.between(0, 9000)} ORDER BY id ${random.pick(['', 'DESC'])} LIMIT 20`,
    `SELECT ${digest} FROM ${few} ${random.pick(['', 'LEFT'])} JOIN item ON ${name} = key`,
    `SELECT ${digest} FROM ${few} JOIN item ON ${name} IS NOT DISTINCT FROM key`,
    `SELECT ${digest} FROM item WHERE ${name} IN (SELECT key FROM ${few})`,
    `SELECT ${digest} FROM item WHERE word LIKE '${'ä'.repeat(1 + random.between(0, 11))}%${random.between(0, 9)}'`,
    `SELECT ${digest} FROM item WHERE flag AND id % 50 = ${random.between(0, 50)}`,
    `SELECT ${digest} FROM item WHERE (small, big) < (${random.between(0, DOMAIN - 1) - 5}, 0)`,
    name === 'flag'
      ? `SELECT bool_or(flag) FROM item`
      : `SELECT ${extreme} < ${COLUMNS[name][1](random.between(0, DOMAIN - 1))} FROM item WHERE ${where}`,
  ]);
}

function randomChange(random) {
  const name = random.pick(NAMES);
  const some = `id % ${5 + random.between(0, 9)} = 1`;
  const update = `UPDATE item SET ${name} = ${COLUMNS[name][1](`(id % ${DOMAIN})`)} WHERE ${some}`;
  return random.pick([
    update,
    `BEGIN; ${update}; ROLLBACK`,
    `DELETE FROM item WHERE ${some} AND ${condition(random, name)}`,
    'VACUUM item',
  ]);
}

async function compareSome(client, random, plans) {
  for (let count = 0; count < 14; count++) {
    const query = randomQuery(random);
    await client.query('SET enable_seqscan = on; SET enable_indexscan = off');
    const scanned = await rowsOf(client, query);
    await client.query('SET enable_seqscan = off; SET enable_indexscan = on');
    expect(await rowsOf(client, query), query).toEqual(scanned);
    plans.push((await rowsOf(client, `EXPLAIN ${query}`)).join('\n'));
  }
}

test.each([
  [1, 'off'],
  [2, 'on'],
])('seed %i, with forced parallelism %s', { timeout: 60_000 }, async (seed, parallel) => {
  const random = new Random(seed, 'index scans');
  const [writer, reader] = [await server.connect(), await server.connect()];
  const columns = NAMES.map((name) => `${name} ${COLUMNS[name][0]}`);
  const createIndex = (keys) => writer.query(`CREATE INDEX ON item (${keys})`);
  await writer.query(
    `DROP TABLE IF EXISTS item; CREATE TABLE item (id int PRIMARY KEY, ${columns})`,
  );
  for (const client of [writer, reader])
    await client.query(`SET midas.force_parallel = ${parallel}`);
  for (const keys of INDEXES.slice(0, 3)) await createIndex(keys);
  await writer.query(insertion(random, 0, 4200));
  for (const keys of INDEXES.slice(3)) await createIndex(keys);
  await writer.query('CREATE INDEX ON item ((id % 50)) WHERE flag');
  // It goes on seeing the versions that the writer replaces.
  await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM item');
  const plans = [];
  for (let round = 0; round < 3; round++) {
    await writer.query(insertion(random, 5000 + 5000 * round, round === 2 ? 4200 : 700));
    for (let count = 0; count < 3; count++) await writer.query(randomChange(random));
    await compareSome(writer, random, plans);
    if (round !== 1) continue;
    await compareSome(reader, random, plans);
    await reader.query('COMMIT');
  }
  const share = (text) => plans.filter((plan) => plan.includes(text)).length / plans.length;
  expect(share('Index Scan')).toBeGreaterThan(0.9);
  expect(share('Index Scan Backward')).toBeGreaterThan(0.05);
});
