import { expect, test } from 'vitest';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

const TABLES = `
  CREATE TEMPORARY TABLE p (a int, "B" varchar(80), PRIMARY KEY (a, "B"), CHECK (a > 0));
  CREATE UNIQUE INDEX parts ON p (lower("B"), (a::text), (a + 1));
  CREATE TEMPORARY TABLE c (x int, y text, FOREIGN KEY (x, y) REFERENCES p MATCH FULL);
  INSERT INTO p VALUES (1, 'b'), (2, 'b');
  INSERT INTO c VALUES (1, 'b')`;

// Drivers and frameworks read these fields. Expected values are PostgreSQL 15's.
test.each([
  ['INSERT INTO p VALUES (1)', 'p', undefined, 'Failing row contains (1, null).'],
  [
    `INSERT INTO p VALUES (0, repeat('x', 70))`,
    'p',
    'p_a_check',
    `Failing row contains (0, ${'x'.repeat(64)}...).`,
  ],
  [`INSERT INTO p VALUES (1, 'b')`, 'p', 'p_pkey', 'Key (a, "B")=(1, b) already exists.'],
  [
    `INSERT INTO p VALUES (1, 'B')`,
    'p',
    'parts',
    'Key (lower("B"::text), (a::text), (a + 1))=(b, 1, 2) already exists.',
  ],
  ['ALTER TABLE p ADD UNIQUE ("B")', 'p', 'p_B_key', 'Key ("B")=(b) is duplicated.'],
  ['UPDATE c SET x = 3', 'c', 'c_x_y_fkey', 'Key (x, y)=(3, b) is not present in table "p".'],
  [
    'UPDATE c SET x = NULL',
    'c',
    'c_x_y_fkey',
    'MATCH FULL does not allow mixing of null and nonnull key values.',
  ],
  ['DELETE FROM p', 'c', 'c_x_y_fkey', 'Key (a, B)=(1, b) is still referenced from table "c".'],
])('%s names what it breaks', async (sql, table, constraint, detail) => {
  const client = await server.connect();
  await client.query(TABLES);
  expect(await errorOf(client, sql)).toMatchObject({ table, constraint, detail });
});

test('a cascade that is cancelled leaves every row', async () => {
  const [client, holder] = [await server.connect(), await server.connect()];
  await client.query(`
    CREATE TABLE chain (id int PRIMARY KEY, up int REFERENCES chain ON DELETE CASCADE);
    INSERT INTO chain SELECT n, nullif(n - 1, 0) FROM generate_series(1, 20) n`);
  await holder.query('BEGIN; SELECT FROM chain WHERE id = 20 FOR UPDATE');
  const deletion = `SET LOCAL statement_timeout = '200ms'; DELETE FROM chain WHERE id = 1`;
  expect((await errorOf(client, deletion)).code).toBe('57014');
  expect(await rowsOf(client, 'SELECT count(*) FROM chain')).toEqual(['20']);
});
