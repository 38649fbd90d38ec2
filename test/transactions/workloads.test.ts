/** Many connections at once, with an invariant that any slip in isolation would break. */
import { expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const CLIENTS = 6;

/** Each client commits so many transactions, and retries those that it is told to. */
async function runClients(level, count, work) {
  const clients = await Promise.all(Array.from({ length: CLIENTS }, () => server.connect()));
  const run = async (client, number) => {
    const random = new Random(number, level);
    await client.query("SET deadlock_timeout = '5ms'");
    for (let committed = 0; committed < count;) {
      try {
        await client.query(`BEGIN ISOLATION LEVEL ${level}`);
        await work(client, random);
        await client.query('COMMIT');
        committed++;
      } catch (error) {
        if (error.code !== '40001' && error.code !== '40P01') throw error;
        await client.query('ROLLBACK');
      }
    }
  };
  await Promise.all(clients.map(run));
}

test.each(['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'])(
  'at %s, parallel scans see whole transfers while rows are moved and vacuumed',
  async (level) => {
    const auditor = await server.connect();
    await auditor.query(`
      DROP TABLE IF EXISTS accounts; CREATE TABLE accounts (id int PRIMARY KEY, balance int);
      INSERT INTO accounts SELECT i, 0 FROM generate_series(0, 69999) i;
      SET midas.force_parallel = on`);
    const add = 'UPDATE accounts SET balance = balance + $2 WHERE id = $1';
    let isRunning = true;
    const transfers = runClients(level, 10, async (client, random) => {
      const account = () => 3000 * random.between(0, 23);
      await client.query(add, [account(), -5]);
      await client.query('SAVEPOINT s');
      await client.query(add, [account(), 1000]);
      await client.query('ROLLBACK TO s');
      await client.query(add, [account(), 5]);
    }).finally(() => (isRunning = false));
    const totals = new Set();
    const audit = async () => {
      while (isRunning) {
        totals.add((await rowsOf(auditor, 'SELECT count(*), sum(balance) FROM accounts'))[0]);
        await auditor.query('VACUUM accounts');
      }
    };
    await Promise.all([transfers, audit()]);
    expect([...totals]).toEqual(['70000|0']);
  },
);

test('at READ COMMITTED, no increment of a hot row is lost', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE hot (id int PRIMARY KEY, n int); INSERT INTO hot VALUES (1, 0)');
  await runClients('READ COMMITTED', 40, (it) => it.query('UPDATE hot SET n = n + 1 WHERE id = 1'));
  expect(await rowsOf(client, 'SELECT * FROM hot')).toEqual([`1|${CLIENTS * 40}`]);
});

test('at SERIALIZABLE, a number that is found free is given out once', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE tickets (desk int, n int); CREATE INDEX ON tickets (desk)');
  await runClients('SERIALIZABLE', 10, async (it, random) => {
    const desk = random.between(1, 3);
    const [next] = await rowsOf(it, 'SELECT count(*) FROM tickets WHERE desk = $1', [desk]);
    await it.query('INSERT INTO tickets VALUES ($1, $2)', [desk, next]);
  });
  const distinct = 'SELECT count(*) FROM (SELECT DISTINCT * FROM tickets) AS given';
  expect(await rowsOf(client, distinct)).toEqual([`${CLIENTS * 10}`]);
});

test('concurrent definitions all land, each with storage of its own', async () => {
  let made = 0;
  const names = [];
  await runClients('READ COMMITTED', 5, async (client) => {
    const name = `made_${made++}`;
    await client.query(`CREATE TABLE ${name} (id serial PRIMARY KEY, name text)`);
    await client.query(`INSERT INTO ${name} (name) VALUES ('${name}')`);
    names.push(name);
  });
  const all = names.map((name) => `SELECT * FROM ${name}`).join(' UNION ALL ');
  const rows = await rowsOf(await server.connect(), all);
  expect(rows.sort()).toEqual(names.map((name) => `1|${name}`).sort());
});

test('indexes that are made on one table at once are all kept up', async () => {
  const client = await server.connect();
  const columns = Array.from({ length: CLIENTS }, (_, number) => `c${number}`);
  await client.query(`CREATE TABLE wide (${columns.map((name) => `${name} int`)})`);
  const unindexed = [...columns];
  await runClients('READ COMMITTED', 1, (it) =>
    it.query(`CREATE UNIQUE INDEX ON wide (${unindexed.pop()})`),
  );
  for (const name of columns) {
    const error = await errorOf(client, `INSERT INTO wide (${name}) VALUES (1), (1)`);
    expect(error.constraint).toBe(`wide_${name}_idx`);
  }
});

test('of those who create one name at once, one succeeds and the others find it', async () => {
  const clients = await Promise.all(Array.from({ length: CLIENTS }, () => server.connect()));
  const create = (clause) => (client) =>
    client.query(`CREATE TABLE ${clause} (n int); SELECT pg_sleep(0.01)`).then(
      () => 'done',
      ({ code }) => code,
    );
  const outcomes = await Promise.all(clients.map(create('contested')));
  expect(outcomes.sort()).toEqual([...Array(CLIENTS - 1).fill('42P07'), 'done']);
  const tolerant = await Promise.all(clients.map(create('IF NOT EXISTS tolerated')));
  expect(tolerant).toEqual(Array(CLIENTS).fill('done'));
});
