import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();

async function twoSessions(definitions) {
  const [first, second] = [await server.connect(), await server.connect()];
  await first.query(`DROP TABLE IF EXISTS children, parents; ${definitions}`);
  return [first, second];
}

/** Gives `ok` or the SQLSTATE. */
const outcomeOf = (client, sql) =>
  client.query(sql).then(
    () => 'ok',
    (error) => error.code,
  );

/** Runs a statement that must wait until the holder has run `ending`. */
async function afterWaiting(client, sql, holder, ending) {
  const outcome = outcomeOf(client, sql);
  expect(await Promise.race([outcome, sleep(30, 'waiting')])).toBe('waiting');
  await holder.query(ending);
  return outcome;
}

describe('unique keys', () => {
  const TABLE = `
    CREATE TABLE parents (id int PRIMARY KEY, code int UNIQUE);
    INSERT INTO parents VALUES (1, 1)`;
  const LOAD = 'INSERT INTO parents SELECT generate_series(2, 6000)';

  test.each([
    ['INSERT INTO parents VALUES (2)', 'INSERT INTO parents VALUES (2)', '23505', 'ok'],
    ['INSERT INTO parents VALUES (2)', 'UPDATE parents SET id = 2', '23505', 'ok'],
    ['UPDATE parents SET id = 2', 'INSERT INTO parents VALUES (2)', '23505', 'ok'],
    ['UPDATE parents SET id = 2', 'INSERT INTO parents VALUES (1)', 'ok', '23505'],
    ['DELETE FROM parents', 'INSERT INTO parents VALUES (1)', 'ok', '23505'],
    [LOAD, 'INSERT INTO parents VALUES (5000)', '23505', 'ok'],
    ['INSERT INTO parents VALUES (5000)', LOAD, '23505', 'ok'],
    [LOAD, LOAD, '23505', 'ok'],
  ])('after %s, %s waits for the outcome', async (earlier, later, onCommit, onRollback) => {
    for (const [ending, expected] of [
      ['COMMIT', onCommit],
      ['ROLLBACK', onRollback],
    ]) {
      const [first, second] = await twoSessions(TABLE);
      await first.query(`BEGIN; ${earlier}`);
      expect(await afterWaiting(second, later, first, ending)).toBe(expected);
    }
  });

  test('a rollback to a savepoint frees the key at once', async () => {
    const [first, second] = await twoSessions(TABLE);
    await first.query('BEGIN; SAVEPOINT s; INSERT INTO parents VALUES (2)');
    const insert = 'INSERT INTO parents VALUES (2)';
    expect(await afterWaiting(second, insert, first, 'ROLLBACK TO s')).toBe('ok');
  });

  test('one key may be taken during the wait for another', async () => {
    const [first, second] = await twoSessions(TABLE);
    await first.query('BEGIN; SAVEPOINT s; INSERT INTO parents VALUES (2, 7)');
    const ending = 'ROLLBACK TO s; INSERT INTO parents VALUES (3, 8); COMMIT';
    const outcomes = [outcomeOf(second, 'INSERT INTO parents VALUES (3, 7)')];
    await sleep(30);
    outcomes.push(outcomeOf(first, ending));
    expect((await Promise.all(outcomes)).sort()).toEqual(['23505', 'ok']);
  });

  test('a key that the snapshot does not see is taken all the same', async () => {
    const [first, second] = await twoSessions(TABLE);
    await second.query('BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE parents');
    await first.query('INSERT INTO parents VALUES (2)');
    expect(await outcomeOf(second, 'INSERT INTO parents VALUES (2)')).toBe('23505');
  });

  test('with a deferred key, the later writer waits at its commit', async () => {
    const [first, second] = await twoSessions(
      'CREATE TABLE parents (id int PRIMARY KEY INITIALLY DEFERRED)',
    );
    await first.query('BEGIN; INSERT INTO parents VALUES (1)');
    await second.query('BEGIN; INSERT INTO parents VALUES (1)');
    expect(await afterWaiting(second, 'COMMIT', first, 'COMMIT')).toBe('23505');
  });
});

describe.each([
  ['without an index', ''],
  ['with an index', 'CREATE INDEX ON children (parent)'],
])('foreign keys %s', (_name, index) => {
  const tables = (actions = '') => `
    CREATE TABLE parents (id int PRIMARY KEY, note text);
    CREATE TABLE children (id int, parent int REFERENCES parents ${actions});
    ${index};
    INSERT INTO parents VALUES (1), (2), (3);
    INSERT INTO children VALUES (1, 2)`;
  const ADOPT = 'INSERT INTO children VALUES (2, 1)';
  const LOAD = 'INSERT INTO children SELECT generate_series(2, 5000), 1';
  const REMOVE = 'DELETE FROM parents WHERE id = 1';
  const CASCADE = 'ON DELETE CASCADE ON UPDATE CASCADE';

  test.each([
    [ADOPT, REMOVE, '23503', 'ok'],
    [LOAD, REMOVE, '23503', 'ok'],
    [REMOVE, ADOPT, '23503', 'ok'],
    [REMOVE, LOAD, '23503', 'ok'],
    ['UPDATE parents SET id = 9 WHERE id = 1', ADOPT, '23503', 'ok'],
    ['DELETE FROM children', 'DELETE FROM parents WHERE id = 2', 'ok', '23503'],
  ])('after %s, %s waits for the outcome', async (earlier, later, onCommit, onRollback) => {
    for (const [ending, expected] of [
      ['COMMIT', onCommit],
      ['ROLLBACK', onRollback],
    ]) {
      const [first, second] = await twoSessions(tables());
      await first.query(`BEGIN; ${earlier}`);
      expect(await afterWaiting(second, later, first, ending)).toBe(expected);
    }
  });

  test.each([
    ['before', [`UPDATE parents SET note = 'x'`, ADOPT]],
    ['after', [ADOPT, `UPDATE parents SET note = 'x'`]],
  ])('an update of other columns %s a child comes neither waits nor frees', async (_, steps) => {
    const [adopter, updater] = await twoSessions(tables());
    await Promise.all([adopter.query('BEGIN'), updater.query('BEGIN')]);
    for (const step of steps) await (step === ADOPT ? adopter : updater).query(step);
    await updater.query('COMMIT');
    expect(await afterWaiting(updater, REMOVE, adopter, 'COMMIT')).toBe('23503');
  });

  test('a parent that is not committed is missing', async () => {
    const [first, second] = await twoSessions(tables());
    await first.query('BEGIN; INSERT INTO parents VALUES (4)');
    expect(await outcomeOf(second, 'INSERT INTO children VALUES (2, 4)')).toBe('23503');
  });

  test.each([
    [ADOPT, REMOVE, ['1|2']],
    ['UPDATE children SET id = 5', 'UPDATE parents SET id = 9 WHERE id = 2', ['5|9']],
    ['UPDATE children SET parent = 3', 'DELETE FROM parents WHERE id = 2', ['1|3']],
  ])('after %s, the cascade of %s takes the newest rows', async (earlier, later, rows) => {
    const [first, second] = await twoSessions(tables(CASCADE));
    await first.query(`BEGIN; ${earlier}`);
    expect(await afterWaiting(second, later, first, 'COMMIT')).toBe('ok');
    expect(await rowsOf(first, 'TABLE children')).toEqual(rows);
  });

  test.each([
    ['', ADOPT, REMOVE, '23503'],
    [CASCADE, ADOPT, REMOVE, '40001'],
    ['', REMOVE, ADOPT, '40001'],
    ['', `UPDATE parents SET note = 'x'`, ADOPT, 'ok'],
    ['', 'INSERT INTO parents VALUES (4)', 'INSERT INTO children VALUES (2, 4)', '23503'],
  ])('an old snapshot leaves no orphan: %s %s, then %s', async (actions, unseen, sql, expected) => {
    const [first, second] = await twoSessions(tables(actions));
    await second.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
    await first.query(unseen);
    expect(await outcomeOf(second, sql)).toBe(expected);
  });

  test('a deferred check notices that the parent has gone meanwhile', async () => {
    const [first, second] = await twoSessions(tables('INITIALLY DEFERRED'));
    await first.query(`BEGIN; ${ADOPT}`);
    await second.query(`BEGIN; ${REMOVE}`);
    expect(await afterWaiting(first, 'COMMIT', second, 'COMMIT')).toBe('23503');
  });

  test('random transactions leave no orphan and no duplicate', async () => {
    const [checker] = await twoSessions(tables('ON UPDATE CASCADE DEFERRABLE'));
    const key = fc.integer({ min: 1, max: 6 });
    const step = fc
      .tuple(fc.nat(7), key, key)
      .map(
        ([kind, a, b]) =>
          [
            `INSERT INTO parents VALUES (${a})`,
            `INSERT INTO children VALUES (${b}, ${a})`,
            `DELETE FROM parents WHERE id = ${a}`,
            `DELETE FROM children WHERE parent = ${a}`,
            `UPDATE parents SET id = ${b} WHERE id = ${a}`,
            `UPDATE parents SET note = '${b}' WHERE id = ${a}`,
            `UPDATE children SET parent = ${b} WHERE id = ${a}`,
            'SET CONSTRAINTS ALL DEFERRED',
          ][kind],
      );
    const level = fc.constantFrom('READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE');
    const transaction = fc.tuple(level, fc.array(step, { minLength: 1, maxLength: 3 }));
    const faults = `
      SELECT parent FROM children WHERE parent NOT IN (SELECT id FROM parents)
      UNION ALL SELECT id FROM parents GROUP BY id HAVING count(*) > 1`;
    const outcomes = new Set();
    async function work(seed) {
      const client = await server.connect();
      await client.query(`SET deadlock_timeout = '10ms'`);
      for (const [isolation, steps] of fc.sample(transaction, { seed, numRuns: 50 })) {
        await client.query(`BEGIN ISOLATION LEVEL ${isolation}`);
        for (const sql of [...steps, 'COMMIT']) outcomes.add(await outcomeOf(client, sql));
        expect(await rowsOf(client, faults)).toEqual([]);
      }
    }
    await Promise.all([1, 2, 3, 4].map(work));
    expect(await rowsOf(checker, faults)).toEqual([]);
    for (const conflict of ['25P02', '40001', '40P01']) outcomes.delete(conflict);
    expect([...outcomes].sort()).toEqual(['23503', '23505', 'ok']);
  });
});

test('sessions draw different values, and wait for a change to the sequence', async () => {
  const [first, second] = await twoSessions('CREATE TABLE parents (id serial PRIMARY KEY)');
  const insert = 'INSERT INTO parents DEFAULT VALUES';
  await first.query(`BEGIN; ${insert}`);
  await second.query(insert);
  expect(await rowsOf(first, 'SELECT lastval()')).toEqual(['1']);
  await first.query('ROLLBACK; BEGIN; ALTER SEQUENCE parents_id_seq INCREMENT 10');
  expect(await afterWaiting(second, insert, first, 'COMMIT')).toBe('ok');
  expect(await rowsOf(first, 'SELECT id FROM parents ORDER BY id')).toEqual(['2', '12']);
});
