/** Each operator over many batches, against the same computation in JavaScript. */
import { beforeAll, describe, expect, it } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer({ workers: 3 });

const MODES = {
  sequential: '-c max_parallel_workers_per_gather=0',
  parallel: '-c midas.force_parallel=on',
  'without kernels': '-c midas.force_parallel=on -c midas.kernels=off',
};

/** Each makes the join's table use another addressing. */
const KEYS = {
  dense: (key) => key,
  spread: (key) => key * 500,
  sparse: (key) => key * 2 ** 33,
  word: (key) => `key ${key}`,
};

function makeRows(count, distinctKeys, seed) {
  const random = new Random(seed, 'rows');
  return Array.from({ length: count }, (_, id) => {
    const draw = random.between(0, 99);
    const key = draw < 3 ? null : draw < 6 && count > 10_000 ? 7 : random.between(1, distinctKeys);
    return { id, key, amount: draw % 11 === 0 ? null : random.between(-5000, 5000) };
  });
}

const large = makeRows(40_000, 12_000, 1);
const small = makeRows(9_000, 16_000, 2);

beforeAll(async () => {
  const client = await connect(server.url);
  for (const [name, rows] of Object.entries({ large, small })) {
    await client.query(`CREATE TABLE ${name}_rows (id int, key int, amount int)`);
    const values = rows.map(({ id, key, amount }) => `(${id}, ${key}, ${amount})`);
    await client.query(`INSERT INTO ${name}_rows VALUES ${values.join()}`);
    await client.query(`CREATE TABLE ${name} AS
      SELECT id, amount, key AS dense, key * 500 AS spread, key * ${2 ** 33} AS sparse, 'key ' || key AS word
      FROM ${name}_rows`);
  }
  await client.end();
});

const text = (values) => values.map((value) => value ?? 'NULL').join('|');
const total = (values) => values.reduce((sum, value) => sum + value, 0);

function groupsOf(rows) {
  const groups = new Map();
  for (const { key } of rows) groups.set(key, []);
  for (const row of rows) groups.get(row.key).push(row);
  return groups;
}

function matcher(rows) {
  const groups = groupsOf(rows.filter(({ key }) => key !== null));
  return ({ key, id }) => (groups.get(key) ?? []).filter((other) => (other.id + id) % 3 !== 0);
}

const [inSmall, inLarge] = [small, large].map(matcher);
const matched = large.flatMap((row) => inSmall(row).map(({ id }) => [row.id, id]));
const onlyLarge = large.filter((row) => inSmall(row).length === 0).map(({ id }) => [id, null]);
const onlySmall = small.filter((row) => inLarge(row).length === 0).map(({ id }) => [null, id]);

const JOINS = {
  INNER: matched,
  LEFT: [...matched, ...onlyLarge],
  RIGHT: [...matched, ...onlySmall],
  FULL: [...matched, ...onlyLarge, ...onlySmall],
};

describe.each(Object.entries(MODES))('%s', (_, options) => {
  const ask = async (sql) => rowsOf(await server.connect({ options }), sql);
  const expectRows = async (sql, rows) =>
    expect((await ask(sql)).sort().join('\n'), sql).toBe(rows.map(text).sort().join('\n'));

  describe.each(Object.entries(KEYS))('on %s keys', (column, keyOf) => {
    const on = `l.${column} = s.${column} AND (l.id + s.id) % 3 <> 0`;

    it('joins', async () => {
      for (const [type, pairs] of Object.entries(JOINS)) {
        await expectRows(`SELECT l.id, s.id FROM large l ${type} JOIN small s ON ${on}`, pairs);
      }
    });

    it('tests for a match from either side', async () => {
      const sides = [
        ['large l', 'small s', large, inSmall],
        ['small s', 'large l', small, inLarge],
      ];
      for (const [outer, inner, rows, matchesOf] of sides) {
        for (const wanted of [true, false]) {
          const test = `${wanted ? '' : 'NOT'} EXISTS (SELECT FROM ${inner} WHERE ${on})`;
          const kept = rows.filter((row) => matchesOf(row).length > 0 === wanted);
          await expectRows(
            `SELECT id FROM ${outer} WHERE ${test}`,
            kept.map(({ id }) => [id]),
          );
        }
      }
    });

    it('gives NULL for IN beside a NULL', async () => {
      const keys = new Set(small.map(({ key }) => key));
      const rows = large.map(({ id, key }) => [id, key !== null && keys.has(key) ? 't' : null]);
      await expectRows(`SELECT id, ${column} IN (SELECT ${column} FROM small) FROM large`, rows);
    });

    it('groups', async () => {
      const rows = [...groupsOf(large)].map(([key, group]) => {
        const amounts = group.flatMap(({ amount }) => amount ?? []);
        const summary = [total(amounts), Math.min(...amounts), Math.max(...amounts)];
        const counts = [group.length, amounts.length, new Set(amounts).size];
        return [key && keyOf(key), ...counts, ...summary.map((x) => (amounts.length ? x : null))];
      });
      const calls =
        'count(*), count(amount), count(DISTINCT amount), sum(amount), min(amount), max(amount)';
      await expectRows(`SELECT ${column}, ${calls} FROM large GROUP BY 1`, rows);
    });

    it('sorts, with and without a limit', async () => {
      const rank = ({ key }) => (key === null ? undefined : keyOf(key));
      const descending = (left, right) =>
        left === right ? 0 : left === undefined || left > right ? -1 : 1;
      const sorted = large.toSorted((a, b) => descending(rank(a), rank(b)) || a.id - b.id);
      const ids = sorted.map(({ id }) => String(id));
      const sql = `SELECT id FROM large ORDER BY ${column} DESC, id`;
      expect((await ask(sql)).join()).toBe(ids.join());
      expect(await ask(`${sql} LIMIT 50 OFFSET 2000`)).toEqual(ids.slice(2000, 2050));
    });
  });

  it('keeps every digit of a sum that outgrows 64 bits', async () => {
    const factor = 900_000_000_000n;
    const sum = large.reduce((all, { id }) => all + BigInt(id) * factor, 0n);
    const sql = `SELECT sum(id * ${factor}), sum(id * ${factor}.0) FROM large`;
    expect(await ask(sql)).toEqual([`${sum}|${sum}.0`]);
  });
});
