import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { temporaryDirectory } from '../support/command.ts';
import { connect, errorOf, rowsOf, startTestServer, useServer } from '../support/server.ts';

const connectTo = (server, database, config?) =>
  connect(new URL(`/${database}`, server.url).href, config);

describe('in memory', () => {
  const server = useServer({ workers: 1 });

  test('databases share no tables', async () => {
    const client = await server.connect();
    expect(
      (await client.query("CREATE DATABASE shop TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'"))
        .command,
    ).toBe('CREATE');
    const shop = await connectTo(server, 'shop');
    await shop.query('CREATE TABLE t AS SELECT current_database()::text');
    expect(await rowsOf(shop, 'TABLE t')).toEqual(['shop']);
    expect((await errorOf(client, 'TABLE t')).code).toBe('42P01');
    // DROP waits for a session that is on its way out.
    await Promise.all([client.query('DROP DATABASE shop'), shop.end()]);
    await expect(connectTo(server, 'shop')).rejects.toMatchObject({ code: '3D000' });
  });

  test('FORCE ends the sessions of a database', async () => {
    const client = await server.connect();
    await client.query('CREATE DATABASE busy');
    const busy = await connectTo(server, 'busy');
    await busy.query('BEGIN; CREATE TABLE t AS SELECT 1');
    const ended = once(busy, 'error');
    await client.query("SET statement_timeout = '50ms'");
    expect((await errorOf(client, 'DROP DATABASE busy')).code).toBe('57014');
    await client.query('RESET statement_timeout');
    await client.query('DROP DATABASE busy WITH (FORCE)');
    expect((await ended)[0].code).toBe('57P01');
  });

  test('a database can refuse connections', async () => {
    const client = await server.connect();
    await client.query('CREATE DATABASE shut ALLOW_CONNECTIONS false');
    await expect(connectTo(server, 'shut')).rejects.toMatchObject({ code: '55000' });
    await client.query('ALTER DATABASE shut ALLOW_CONNECTIONS true');
    await (await connectTo(server, 'shut')).end();
    await client.query('DROP DATABASE shut');
  });

  test.each([
    ['CREATE DATABASE postgres', '42P04'],
    ['CREATE DATABASE template1', '42P04'],
    ['CREATE DATABASE d colour = 1', '42601'],
    ['CREATE DATABASE d OWNER postgres OWNER postgres', '42601'],
    ['CREATE DATABASE d OWNER nobody', '42704'],
    ['CREATE DATABASE d TABLESPACE fast', '42704'],
    ['CREATE DATABASE d TEMPLATE missing', '3D000'],
    ['CREATE DATABASE d TEMPLATE postgres', '0A000'],
    ["CREATE DATABASE d ENCODING 'LATIN1'", '0A000'],
    ["CREATE DATABASE d LC_COLLATE 'de_DE.UTF-8'", '0A000'],
    ['CREATE DATABASE d CONNECTION LIMIT -2', '22023'],
    ['BEGIN; CREATE DATABASE d', '25001'],
    ['SELECT 1; DROP DATABASE d', '25001'],
    ['DROP DATABASE missing', '3D000'],
    ['DROP DATABASE postgres', '55006'],
    ['DROP DATABASE template0', '42809'],
    ['ALTER DATABASE postgres RENAME TO other', '0A000'],
    ['ALTER DATABASE postgres ALLOW_CONNECTIONS false', '22023'],
    ['ALTER DATABASE postgres SET nothing = 1', '42704'],
    ["ALTER DATABASE postgres SET TimeZone = 'Nowhere'", '22023'],
    ['ALTER DATABASE missing OWNER TO postgres', '3D000'],
    ['BEGIN; ALTER DATABASE postgres RESET ALL', '0A000'],
  ])('%s gets %s', async (statement, code) => {
    expect((await errorOf(await server.connect(), statement)).code).toBe(code);
  });
});

test('databases, their names and their settings outlive the server', async () => {
  const data = temporaryDirectory();
  const first = await startTestServer({ data, workers: 1 });
  const client = await connect(first.url);
  for (const name of ['draft', 'gone']) await client.query(`CREATE DATABASE ${name}`);
  const draft = await connectTo(first, 'draft');
  await draft.query('CREATE TABLE t AS SELECT 7');
  await draft.end();
  await client.query('ALTER DATABASE draft RENAME TO "../final"');
  await client.query('ALTER DATABASE "../final" SET search_path = app, public');
  await client.query(`ALTER DATABASE "../final" SET TimeZone = 'Asia/Tokyo'`);
  await client.query('DROP DATABASE gone');
  await client.query('DROP DATABASE IF EXISTS gone');
  await first.close();
  expect(readdirSync(join(data, 'databases'))).toHaveLength(2);

  const second = await startTestServer({ data, workers: 1 });
  const final = await connect(second.url, { database: '../final', options: '-c TimeZone=UTC' });
  const query = "SELECT *, current_setting('search_path'), current_setting('TimeZone') FROM t";
  expect(await rowsOf(final, query)).toEqual(['7|app, public|UTC']);
  await expect(connectTo(second, 'gone')).rejects.toMatchObject({ code: '3D000' });
  await second.close();
});

test("a copy has its template's committed data, and then goes its own way", async () => {
  const server = await startTestServer({ data: temporaryDirectory(), workers: 1 });
  const [client, other] = [await connect(server.url), await connect(server.url)];
  await client.query('CREATE TABLE t (id serial PRIMARY KEY, n int)');
  await client.query('INSERT INTO t (n) SELECT generate_series(1, 5000)');
  await other.query('BEGIN; DELETE FROM t');
  await client.query('CREATE DATABASE copy TEMPLATE postgres');
  await other.query('COMMIT; DROP TABLE t; CHECKPOINT');
  const copy = await connectTo(server, 'copy');
  await copy.query('INSERT INTO t (n) VALUES (0)');
  expect(await rowsOf(copy, 'SELECT count(*), sum(n) FROM t')).toEqual(['5001|12502500']);
  expect((await errorOf(copy, 'INSERT INTO t VALUES (77)')).code).toBe('23505');
  await server.close();
});
