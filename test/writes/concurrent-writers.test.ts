/** With `MIDAS_TEST_URL` these run against PostgreSQL, which checks what they expect. */
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();

const TABLES = `
  DROP TABLE IF EXISTS t, u CASCADE;
  CREATE TABLE t (id int PRIMARY KEY, n int);
  CREATE TABLE u (id int, bonus int);
  INSERT INTO t VALUES (1, 10), (2, 20), (3, 30);
  INSERT INTO u VALUES (1, 100), (2, 200);
  CREATE VIEW small AS SELECT id, n, n * 2 AS twice FROM t WHERE n < 15`;

async function twoSessions() {
  const [first, second] = [await server.connect(), await server.connect()];
  await first.query(TABLES);
  return [first, second];
}

/** Its rows, or its SQLSTATE. */
const outcomeOf = (client, sql) => rowsOf(client, sql).catch((error) => error.code);

/** `later` must wait for `earlier`. Gives its outcome, and what is left of the table. */
async function race(earlier, later, { ending = 'COMMIT', isolation = 'READ COMMITTED' } = {}) {
  const [first, second] = await twoSessions();
  await first.query(`BEGIN; ${earlier}`);
  await second.query(`BEGIN ISOLATION LEVEL ${isolation}; SELECT 1`);
  const outcome = outcomeOf(second, later);
  expect(await Promise.race([outcome, sleep(25, 'waiting')])).toBe('waiting');
  await first.query(ending);
  const result = await outcome;
  await second.query('COMMIT');
  const rows = await rowsOf(first, 'SELECT * FROM t ORDER BY id');
  return { result, table: rows.join(' ') };
}

const RAISE = 'UPDATE t SET n = n + 5 WHERE id = 1';
const REMOVE = 'DELETE FROM t WHERE id = 1';
const RENUMBER = 'UPDATE t SET id = 9 WHERE id = 1';
const ADD = 'INSERT INTO t VALUES (4, 40)';
const DOUBLE = 'UPDATE t SET n = n * 2 WHERE id = 1 RETURNING *';
const JOINED =
  'UPDATE t SET n = n + bonus FROM u WHERE u.id = t.id AND u.id < 2 RETURNING n, bonus';
const upsert = (id) =>
  `INSERT INTO t VALUES (${id}, 1) ON CONFLICT (id) DO UPDATE SET n = t.n + excluded.n RETURNING *`;
const MERGE = `
  MERGE INTO t USING (SELECT * FROM u WHERE id = 1) u ON t.id = u.id
  WHEN MATCHED AND n > 50 THEN DELETE
  WHEN MATCHED THEN UPDATE SET n = n + bonus
  WHEN NOT MATCHED THEN INSERT VALUES (u.id, -bonus)`;

describe('after a wait, READ COMMITTED goes on with the last version of the row', () => {
  test.each([
    [RAISE, DOUBLE, ['1|30']],
    [`${RAISE}; ${RAISE}; ${RAISE}`, DOUBLE, ['1|50']],
    [REMOVE, DOUBLE, []],
    [`${RAISE}; ${REMOVE}`, DOUBLE, []],
    [`${REMOVE}; INSERT INTO t VALUES (1, 7)`, DOUBLE, []],
    [RENUMBER, DOUBLE, []],
    [RENUMBER, 'UPDATE t SET n = 0 WHERE n = 10 RETURNING *', ['9|0']],
    [RAISE, 'UPDATE t SET id = n WHERE id = 1 RETURNING *', ['15|15']],
    [RAISE, 'DELETE FROM t WHERE n = 10 RETURNING *', []],
    [RAISE, 'DELETE FROM t WHERE id = 1 RETURNING *', ['1|15']],
    [RAISE, 'UPDATE small SET n = 0 RETURNING *', []],
    ['UPDATE t SET n = 11 WHERE id = 1', 'UPDATE small SET n = twice RETURNING *', ['1|22|44']],
    [RAISE, 'WITH w AS (UPDATE t SET n = n + 1 RETURNING n) SELECT sum(n) FROM w', ['68']],
  ])('%s, then %s', async (earlier, later, expected) => {
    expect((await race(earlier, later)).result).toEqual(expected);
  });

  test('and with the first if the other rolls back', async () => {
    expect((await race(RAISE, DOUBLE, { ending: 'ROLLBACK' })).result).toEqual(['1|20']);
  });
});

describe('other tables stay as the statement first saw them', () => {
  const BOTH = `${RAISE}; UPDATE u SET bonus = 0`;

  test.each([
    [BOTH, JOINED, ['115|100']],
    ['DELETE FROM t WHERE id = 2; UPDATE t SET id = 2 WHERE id = 1', JOINED, []],
    [BOTH, 'UPDATE t SET n = n + (SELECT max(bonus) FROM u) WHERE id = 1 RETURNING n', ['215']],
    [
      BOTH,
      'UPDATE t SET (n) = (SELECT n + bonus FROM u WHERE id = t.id) WHERE id = 1 RETURNING n',
      ['115'],
    ],
    [RAISE, 'UPDATE t SET n = 0 WHERE n = (SELECT min(n) FROM t) RETURNING n', []],
    [
      BOTH,
      'DELETE FROM t WHERE id = 1 AND EXISTS (SELECT FROM u WHERE bonus > n) RETURNING n',
      ['15'],
    ],
  ])('%s, then %s', async (earlier, later, expected) => {
    expect((await race(earlier, later)).result).toEqual(expected);
  });
});

test('a volatile subquery is not drawn again for the re-check', async () => {
  await (await server.connect()).query('CREATE SEQUENCE draws');
  const later = "UPDATE t SET n = -n WHERE id = (SELECT nextval('draws')) RETURNING *";
  expect((await race(RAISE, later)).result).toEqual(['1|-15']);
});

describe('MERGE chooses its action again', () => {
  test.each([
    [RAISE, '1|115 2|20 3|30'],
    ['UPDATE t SET n = 60 WHERE id = 1', '2|20 3|30'],
    [REMOVE, '1|-100 2|20 3|30'],
    [RENUMBER, '1|-100 2|20 3|30 9|10'],
  ])('after %s', async (earlier, expected) => {
    expect((await race(earlier, MERGE)).table).toBe(expected);
  });

  test('but not for a row that it never saw', async () => {
    const merge = `MERGE INTO t USING (VALUES (4)) v (id) ON t.id = v.id
      WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT VALUES (id)`;
    expect((await race(ADD, merge)).result).toBe('23505');
  });
});

describe('ON CONFLICT either inserts or updates', () => {
  test.each([
    [ADD, upsert(4), 'COMMIT', ['4|41']],
    [ADD, upsert(4), 'ROLLBACK', ['4|1']],
    [RAISE, upsert(1), 'COMMIT', ['1|16']],
    [REMOVE, upsert(1), 'COMMIT', ['1|1']],
    [REMOVE, upsert(1), 'ROLLBACK', ['1|11']],
    ['SELECT FROM t FOR SHARE', upsert(1), `${RENUMBER}; COMMIT`, ['1|1']],
    ['SELECT FROM t FOR SHARE', upsert(1), `${RAISE}; COMMIT`, ['1|16']],
    [ADD, `${ADD} ON CONFLICT DO NOTHING RETURNING *`, 'COMMIT', []],
    [ADD, `${ADD} ON CONFLICT DO NOTHING RETURNING *`, 'ROLLBACK', ['4|40']],
  ])('%s, then %s, then %s', async (earlier, later, ending, expected) => {
    expect((await race(earlier, later, { ending })).result).toEqual(expected);
  });

  test('and locks the row even if its condition fails', async () => {
    const earlier = 'INSERT INTO t VALUES (1, 0) ON CONFLICT (id) DO UPDATE SET n = 0 WHERE false';
    expect((await race(earlier, DOUBLE)).result).toEqual(['1|20']);
  });
});

describe('REPEATABLE READ fails where READ COMMITTED would go on', () => {
  test.each([
    [RAISE, DOUBLE],
    [REMOVE, 'DELETE FROM t'],
    [RAISE, MERGE],
    [RAISE, 'SELECT * FROM t FOR SHARE'],
    [ADD, upsert(4)],
    [ADD, `${ADD} ON CONFLICT DO NOTHING`],
  ])('%s, then %s', async (earlier, later) => {
    expect((await race(earlier, later, { isolation: 'REPEATABLE READ' })).result).toBe('40001');
  });
});

describe('a locking SELECT', () => {
  const LEFT_JOIN = `SELECT t.id, bonus FROM t LEFT JOIN u ON u.id = t.id
    WHERE n = 10 FOR UPDATE OF t`;

  test.each([
    [RAISE, 'SELECT n, n + 1 FROM t WHERE id = 1 FOR UPDATE', ['15|16']],
    [RAISE, 'SELECT n FROM t WHERE n IN (10, 20) FOR SHARE', ['20']],
    [RAISE, 'SELECT twice FROM small FOR UPDATE', []],
    [REMOVE, 'SELECT id FROM t ORDER BY id LIMIT 1 FOR UPDATE', ['2']],
    [REMOVE, 'SELECT id FROM t ORDER BY id LIMIT 1 OFFSET 1 FOR UPDATE', ['3']],
    [REMOVE, 'SELECT id FROM t JOIN u USING (id) ORDER BY id LIMIT 1 FOR UPDATE OF t', ['2']],
    [
      'UPDATE t SET n = 99 WHERE id = 1',
      'SELECT n FROM t ORDER BY n FOR UPDATE',
      ['99', '20', '30'],
    ],
    [RENUMBER, LEFT_JOIN, ['9|NULL']],
    [
      'UPDATE u SET bonus = 1',
      'SELECT n, bonus FROM t JOIN u USING (id) WHERE n = 10 FOR SHARE',
      ['10|1'],
    ],
    ['UPDATE u SET id = 3', 'SELECT n, bonus FROM t JOIN u USING (id) FOR SHARE', []],
    [RAISE, 'SELECT sum(n) FROM (SELECT n FROM t FOR SHARE) s', ['65']],
  ])('waits for %s, and then %s', async (earlier, later, expected) => {
    expect((await race(earlier, later)).result).toEqual(expected);
  });

  test.each([
    ['SELECT FROM t ORDER BY id LIMIT 1 FOR UPDATE', ['2', '3']],
    ['SELECT FROM t ORDER BY id LIMIT 1 OFFSET 1 FOR UPDATE', ['3']],
    ['SELECT FROM t JOIN u USING (id) FOR UPDATE OF u', ['1', '2', '3']],
    ['SELECT FROM t JOIN u USING (id) FOR SHARE', ['3']],
    ['SELECT FROM small FOR NO KEY UPDATE', ['2', '3']],
    ['SELECT FROM u WHERE id IN (SELECT id FROM t) FOR UPDATE', ['1', '2', '3']],
    ['WITH w AS (SELECT * FROM t) SELECT FROM w FOR UPDATE', ['1', '2', '3']],
    ['WITH unread AS (SELECT * FROM t FOR UPDATE) SELECT 1', ['1', '2', '3']],
    ['SELECT FROM t FOR KEY SHARE', ['1', '2', '3']],
    ['SELECT FROM t FOR KEY SHARE FOR UPDATE OF t', []],
  ])('locks only what it must: %s', async (locking, free) => {
    const [first, second] = await twoSessions();
    await first.query(`BEGIN; ${locking}`);
    const rest = 'SELECT id FROM t ORDER BY id FOR NO KEY UPDATE SKIP LOCKED';
    expect(await rowsOf(second, rest)).toEqual(free);
  });

  test('fails at once under NOWAIT', async () => {
    const [first, second] = await twoSessions();
    await first.query(`BEGIN; ${RAISE}`);
    expect(await outcomeOf(second, 'SELECT * FROM t FOR SHARE NOWAIT')).toBe('55P03');
    expect(await outcomeOf(second, 'SELECT n FROM t WHERE id = 1 FOR KEY SHARE NOWAIT')).toEqual([
      '10',
    ]);
  });

  test('looks past any number of locked rows to fill its limit', async () => {
    const [first, second] = await twoSessions();
    await first.query('INSERT INTO t SELECT g, 0 FROM generate_series(4, 1000) g');
    await first.query('BEGIN; SELECT FROM t WHERE id NOT IN (2, 700, 999) FOR UPDATE');
    const next = (count) => `SELECT id FROM t ORDER BY id LIMIT ${count} FOR UPDATE SKIP LOCKED`;
    expect(await rowsOf(second, next(2))).toEqual(['2', '700']);
    expect(await rowsOf(second, next(5))).toEqual(['2', '700', '999']);
  });
});

describe('many clients at once', () => {
  async function together(rounds, work) {
    const clients = await Promise.all(Array.from({ length: 6 }, () => server.connect()));
    const results = clients.map(async (client, index) => {
      const rows = [];
      for (let round = 0; round < rounds; round++) rows.push(...(await work(client, round, index)));
      return rows;
    });
    return (await Promise.all(results)).flat();
  }

  test('lose no update', async () => {
    const [client] = await twoSessions();
    await together(30, async (each, round) => {
      await each.query('BEGIN');
      await each.query('UPDATE t SET n = n + $1 WHERE id = $2', [1, 1 + (round % 2)]);
      await each.query(upsert(10 + (round % 3)));
      return rowsOf(each, 'COMMIT');
    });
    const table = await rowsOf(client, 'SELECT * FROM t ORDER BY id');
    expect(table).toEqual(['1|100', '2|110', '3|30', '10|60', '11|60', '12|60']);
  });

  test('take each job of a queue once', async () => {
    const [client] = await twoSessions();
    await client.query('TRUNCATE t; INSERT INTO t SELECT g, 0 FROM generate_series(1, 120) g');
    const taken = await together(20, async (each) => {
      await each.query('BEGIN');
      const job = await rowsOf(
        each,
        `UPDATE t SET n = n + 1 WHERE id =
          (SELECT id FROM t WHERE n = 0 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED) RETURNING id`,
      );
      await each.query('COMMIT');
      return job;
    });
    expect(new Set(taken).size).toBe(120);
    expect(await rowsOf(client, 'SELECT min(n), max(n) FROM t')).toEqual(['1|1']);
  });
});
