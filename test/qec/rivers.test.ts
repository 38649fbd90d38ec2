/** The rivers that real plans get, and what they do when their rows don't fit. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connect, errorOf, rowsOf, useServer } from '../support/server.ts';

const data = mkdtempSync(join(tmpdir(), 'midas-rivers-'));
afterAll(() => rmSync(data, { recursive: true }));
const server = useServer({ memoryLimit: '32MB', data });

const COUNT = 20_000;
const HUGE = 10n ** 30n;
const things = Array.from({ length: COUNT }, (_, id) => ({
  id,
  word: id % 50 === 0 ? null : `the same long prefix ${(id * 7919) % 5003}`,
  amount: id % 3 === 0 ? HUGE + BigInt(id) : BigInt(id),
}));

beforeAll(async () => {
  const client = await connect(server.url);
  await client.query(`CREATE TABLE things AS SELECT id,
      CASE WHEN id % 50 > 0 THEN 'the same long prefix ' || id * 7919 % 5003 END AS word,
      CASE WHEN id % 3 = 0 THEN ${HUGE} + id ELSE id END AS amount
    FROM generate_series(0, ${COUNT - 1}) AS id`);
  await client.end();
});

function sessionWith(settings) {
  const all = Object.entries({ force_parallel: 'on', ...settings });
  return server.connect({
    options: all.map(([name, value]) => `-c midas.${name}=${value}`).join(' '),
  });
}

const planOf = async (client, sql, options = 'COSTS off') =>
  (await rowsOf(client, `EXPLAIN (${options}) ${sql}`)).join('\n');

const byWord = (left, right) => {
  if (left.word === right.word) return left.id - right.id;
  return right.word === null || (left.word !== null && left.word < right.word) ? -1 : 1;
};

describe('a sort', () => {
  const sql = 'SELECT id, word, amount FROM things ORDER BY word, id';
  const sorted = things
    .toSorted(byWord)
    .map((row) => `${row.id}|${row.word ?? 'NULL'}|${row.amount}`);
  const ways = {
    'merges its shares': { disabled_rules: 'concatenate-ranges', shows: /Gather Merge/ },
    'joins ranges end to end': {
      disabled_rules: 'merge-shares',
      shows: /Receive: SEQ[^]*Range Key/,
    },
  };
  for (const [name, { disabled_rules, shows }] of Object.entries(ways)) {
    it.each(['wait', 'writeout', 'nobuf'])(`${name}, with %s`, async (river_flow) => {
      const client = await sessionWith({ disabled_rules, river_flow, river_buffer: '16kB' });
      expect(await planOf(client, sql)).toMatch(shows);
      expect(await rowsOf(client, sql)).toEqual(sorted);
    });
  }

  it('streams its merge only when that is long', async () => {
    const settings = { disabled_rules: 'concatenate-ranges' };
    expect(await planOf(await sessionWith(settings), sql)).not.toMatch(/Flow/);
    const tiny = await sessionWith({ ...settings, river_buffer: '16kB' });
    expect(await planOf(tiny, sql)).toMatch(/Gather Merge\s+Flow: WAIT/);
  });

  it('gets ranges of about one size, whatever the keys begin with', async () => {
    const client = await sessionWith({ disabled_rules: 'merge-shares', river_flow: 'wait' });
    expect(await planOf(client, sql, 'ANALYZE')).toMatch(/Sort .* rows=10000 loops=2/);
  });
});

describe('rows of more bytes than the server has memory', () => {
  const wide = `SELECT id * 25 + copy AS id, repeat('x', 60) || id * 25 + copy AS word
    FROM things, generate_series(0, 24) AS copy`;
  const total = (COUNT * 25 * (COUNT * 25 - 1)) / 2;
  const queries = {
    partitions: `SELECT sum(id) FROM (SELECT word, max(id) AS id FROM (${wide}) w GROUP BY 1) g`,
    'a shared plan': `WITH w AS MATERIALIZED (${wide})
      SELECT sum(substr(word, 61)::int) FROM (TABLE w UNION ALL SELECT * FROM w WHERE id < 0) twice`,
  };

  it.each(Object.keys(queries))('go to the disk as %s, and leave no file', async (name) => {
    const client = await sessionWith({});
    expect(await rowsOf(client, queries[name])).toEqual([String(total)]);
    expect(readdirSync(data).filter((file) => file.includes('spill'))).toEqual([]);
  });
});

it('writes out for a receiver that is busy elsewhere, and only if told not to wait', async () => {
  const sql = `SELECT count(word), sum(amount) FROM (
    (SELECT word, amount FROM things OFFSET 0) UNION ALL (SELECT word, amount FROM things OFFSET 0)
    OFFSET 0) twice`;
  const sum = 2n * things.reduce((total, { amount }) => total + amount, 0n);
  for (const river_flow of ['writeout', 'wait', 'nobuf']) {
    const client = await sessionWith({ river_flow, river_buffer: '2kB' });
    expect(await rowsOf(client, sql)).toEqual([`${2 * (COUNT - COUNT / 50)}|${sum}`]);
    expect(/Disk Usage/.test(await planOf(client, sql, 'ANALYZE'))).toBe(river_flow === 'writeout');
  }
});

it('lets the smaller input of a partitioned merge join write out, and the other wait', async () => {
  const client = await sessionWith({ river_buffer: '1kB' });
  await client.query(`CREATE TABLE fewer AS SELECT id FROM things WHERE id < 5000;
    CREATE INDEX ON things (id); CREATE INDEX ON fewer (id);
    SET enable_hashjoin = off; SET enable_nestloop = off; SET enable_seqscan = off`);
  const sql = 'SELECT count(word) FROM things JOIN fewer USING (id)';
  const plan = await planOf(client, sql, 'ANALYZE');
  expect(plan).toMatch(/Key: things.id\s+Partitions: 2\s+Flow: WAIT/);
  expect(plan).toMatch(/Key: fewer.id\s+Partitions: 2\s+Flow: WRITEOUT/);
  expect(plan).not.toMatch(/never executed/);
  expect(await rowsOf(client, sql)).toEqual(['4900']);
  await client.query("SET midas.river_buffer = '512kB'");
  expect(await planOf(client, sql)).not.toMatch(/Flow/);
  expect(await rowsOf(client, sql)).toEqual(['4900']);
});

it('refuses to switch off a rule that it does not know', async () => {
  const error = await errorOf(
    await server.connect(),
    "SET midas.disabled_rules = 'pipeline, pipe'",
  );
  expect(error).toMatchObject({ code: '22023', detail: expect.stringContaining('"pipe"') });
});
