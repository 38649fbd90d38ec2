import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect, errorOf, rowsOf, startTestServer } from '../support/server.ts';

test('definitions of every kind mean the same after a restart', async () => {
  const data = mkdtempSync(join(tmpdir(), 'midas-'));
  let server = await startTestServer({ data });
  onTestFinished(async () => {
    await server.close();
    rmSync(data, { recursive: true });
  });
  await (
    await connect(server.url)
  ).query(`
    CREATE SCHEMA old;
    CREATE TABLE old.t (gone int, id serial PRIMARY KEY, a text CHECK (length(a::text) < 3));
    INSERT INTO old.t (a) VALUES ('1'), ('2');
    ALTER TABLE old.t DROP gone, ALTER a TYPE int USING a::int;
    ALTER TABLE old.t ADD price numeric DEFAULT 1.50, ADD span interval DEFAULT '1 day';
    CREATE UNIQUE INDEX ON old.t ((a % 10));
    CREATE VIEW v AS SELECT * FROM old.t;
    ALTER TABLE old.t RENAME a TO b;
    ALTER SEQUENCE old.t_id_seq INCREMENT 5;
    ALTER SCHEMA old RENAME TO new;
    COMMENT ON COLUMN new.t.b IS 'kept';
    CREATE TEMP TABLE brief AS SELECT * FROM v`);
  await server.close();

  server = await startTestServer({ data });
  const client = await connect(server.url);
  await client.query('INSERT INTO new.t (b, price) VALUES (3, 0)');
  expect(await rowsOf(client, 'SELECT id, a, price, span FROM v ORDER BY id')).toEqual([
    '1|1|1.50|1 day',
    '2|2|1.50|1 day',
    '7|3|0|1 day',
  ]);
  expect(await rowsOf(client, "SELECT col_description('new.t'::regclass, 3)")).toEqual(['kept']);
  const codeOf = async (sql) => (await errorOf(client, sql)).code;
  expect(await codeOf('INSERT INTO new.t (b) VALUES (11)')).toBe('23505');
  expect(await codeOf('INSERT INTO new.t (b) VALUES (104)')).toBe('23514');
  expect(await codeOf('DROP TABLE new.t')).toBe('2BP01');
  expect(await codeOf('SELECT * FROM brief')).toBe('42P01');
});
