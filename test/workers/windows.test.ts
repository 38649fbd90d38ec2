/** Windows and sorted aggregates over many batches, against the same computation in JavaScript. */
import { beforeAll, describe, expect, it } from 'vitest';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

const COUNT = 70_000;
const rows = Array.from({ length: COUNT }, (_, id) => ({
  id,
  team: id % 101 === 0 ? null : (id * 7919) % 37,
  score: id % 13 === 0 ? null : ((id * 4099) % 9973) - 5000,
  label: `${'a long shared start, '.repeat(id % 3)}${(id * 31) % 499}`,
}));

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(`CREATE TABLE scores AS SELECT id,
    CASE WHEN id % 101 > 0 THEN id * 7919 % 37 END AS team,
    CASE WHEN id % 13 > 0 THEN id * 4099 % 9973 - 5000 END AS score,
    repeat('a long shared start, ', id % 3) || id * 31 % 499 AS label
    FROM generate_series(0, ${COUNT - 1}) id`);
  await client.end();
});

const ascending = (left, right) =>
  left === right ? 0 : left === null ? 1 : right === null || left < right ? -1 : 1;
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const scoresOf = (members) => members.map(({ score }) => score).filter((score) => score !== null);

function teams(order = () => 0) {
  const byTeam = new Map();
  for (const row of rows)
    byTeam
      .set(row.team, byTeam.get(row.team) ?? [])
      .get(row.team)
      .push(row);
  return [...byTeam.values()].map((members) => members.sort(order));
}

/** One number that changes when any row's result does. */
const checksum = (expression) =>
  `SELECT sum(result * (id % 1000 + 1)) FROM (SELECT id, ${expression} AS result FROM scores) s`;
const checksumOf = (partitions, resultOf) => [
  String(
    total(
      partitions.flatMap((members) =>
        members.map(({ id }, at) => resultOf(members, at) * ((id % 1000) + 1)),
      ),
    ),
  ),
];

describe.each(
  Object.entries({
    sequential: '-c max_parallel_workers_per_gather=0',
    parallel: '-c midas.force_parallel=on',
  }),
)('%s', (_mode, options) => {
  const ask = async (sql) => rowsOf(await server.connect({ options }), sql);
  const planOf = async (sql) => (await ask(`EXPLAIN ${sql}`)).join('\n');
  const byScore = (left, right) => ascending(left.score, right.score) || left.id - right.id;

  it.each([
    'score',
    'score * 1000000000000',
    'score / 7::float8',
    'round(score / 4.0, 2 + id % 3)',
    "score * interval '1 hour'",
  ])('sorts by %s', async (key) => {
    const expected = checksumOf([rows.toSorted(byScore)], (_, at) => at + 1);
    expect(await ask(checksum(`row_number() OVER (ORDER BY ${key}, id)`))).toEqual(expected);
  });

  it('sorts texts that differ only after many bytes', async () => {
    const labels = [...new Set(rows.map(({ label }) => label))].sort().reverse();
    const places = new Map(labels.map((label, at) => [label, at + 1]));
    const expected = checksumOf([rows], (_, at) => places.get(rows[at].label));
    expect(await ask(checksum('dense_rank() OVER (ORDER BY label DESC)'))).toEqual(expected);
  });

  it('slides frames across batches', async () => {
    const window = 'OVER (PARTITION BY team ORDER BY score, id ROWS 5 PRECEDING)';
    const sql = `coalesce(sum(score) ${window} + min(score) ${window}, 0) + lag(id, 1, 0) ${window}`;
    const expected = checksumOf(teams(byScore), (members, at) => {
      const scores = scoresOf(members.slice(Math.max(0, at - 5), at + 1));
      return (scores.length && total(scores) + Math.min(...scores)) + (members[at - 1]?.id ?? 0);
    });
    expect(await ask(checksum(sql))).toEqual(expected);
  });

  it('joins a large table to the aggregates of its partitions', async () => {
    const sql = checksum('sum(score) FILTER (WHERE id > 9) OVER (PARTITION BY team)');
    const partitions = teams();
    const sums = new Map(
      partitions.map((all) => [all, total(scoresOf(all.filter(({ id }) => id > 9)))]),
    );
    expect(await planOf(sql)).not.toContain('WindowAgg');
    expect(await ask(sql)).toEqual(checksumOf(partitions, (members) => sums.get(members)));
  });

  it('keeps all rows that tie for the first places', async () => {
    const sql = `SELECT id FROM (SELECT id, rank() OVER (PARTITION BY team ORDER BY score / 50) AS place
      FROM scores) s WHERE place <= 20 ORDER BY id`;
    const stepOf = ({ score }) => (score === null ? Infinity : Math.trunc(score / 50));
    const best = teams(byScore).flatMap((all) =>
      all.filter((row) => stepOf(row) <= stepOf(all[19])),
    );
    expect(await planOf(sql)).toContain('Top-N Filter');
    expect(await ask(sql)).toEqual(
      best
        .map(({ id }) => id)
        .sort(ascending)
        .map(String),
    );
  });

  it('keeps the first row of each group for DISTINCT ON', async () => {
    const sql = 'SELECT DISTINCT ON (team) id FROM scores ORDER BY team, score, id';
    expect(await planOf(sql)).toContain('Top-N Filter');
    expect((await ask(sql)).sort()).toEqual(
      teams(byScore)
        .map(([{ id }]) => String(id))
        .sort(),
    );
  });

  it('finds the median of each group', async () => {
    const medians = teams(byScore).map((members) => {
      const scores = scoresOf(members);
      return `${members[0].team ?? 'NULL'}|${scores[Math.ceil(scores.length / 2) - 1]}`;
    });
    const sql =
      'SELECT team, percentile_disc(0.5) WITHIN GROUP (ORDER BY score) FROM scores GROUP BY 1';
    expect((await ask(sql)).sort()).toEqual(medians.sort());
  });

  it('reads a large table once for each grouping set or DISTINCT operand', async () => {
    const distinct = (name) => new Set(rows.map((row) => row[name])).size;
    const sets = `SELECT count(*), sum(n) FROM
      (SELECT count(*) AS n FROM scores GROUP BY GROUPING SETS (team, label, ())) s`;
    const counts = 'SELECT count(DISTINCT score), count(DISTINCT label), count(*) FROM scores';
    expect(await planOf(sets)).toContain('Append');
    expect(await planOf(counts)).toContain('Append');
    expect(await ask(sets)).toEqual([`${distinct('team') + distinct('label') + 1}|${3 * COUNT}`]);
    expect(await ask(counts)).toEqual([`${distinct('score') - 1}|${distinct('label')}|${COUNT}`]);
  });
});
