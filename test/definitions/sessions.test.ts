import { serialize } from 'pg-protocol';
import { expect, test, vi } from 'vitest';
import { RawClient } from '../support/raw-client.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const { parse, bind, execute, sync } = serialize;

test('a drop names what depends on its subject, each after its own cause', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TABLE shops (id serial PRIMARY KEY, rent int);
    CREATE VIEW rents AS SELECT rent FROM shops;
    CREATE TABLE "Sales" (shop int REFERENCES shops, id int DEFAULT nextval('shops_id_seq'));
    CREATE VIEW dear AS SELECT * FROM rents WHERE rent > 9`);
  expect((await errorOf(client, 'DROP TABLE shops')).detail.split('\n')).toEqual([
    'default value for column id of table "Sales" depends on sequence shops_id_seq',
    'view rents depends on table shops',
    'view dear depends on view rents',
    'constraint Sales_shop_fkey on table "Sales" depends on table shops',
  ]);
  const notices = [];
  client.on('notice', ({ message, detail }) => notices.push([message, detail]));
  await client.query('ALTER TABLE shops DROP rent CASCADE, DROP IF EXISTS rent');
  expect(notices).toEqual([
    ['drop cascades to 2 other objects', 'drop cascades to view rents\ndrop cascades to view dear'],
    ['column "rent" of relation "shops" does not exist, skipping', undefined],
  ]);
});

test('temporary objects end with their session', async () => {
  const [owner, other] = [await server.connect(), await server.connect()];
  await owner.query('CREATE TABLE lasting (a int); CREATE TEMP VIEW brief AS TABLE lasting');
  expect(await errorOf(other, 'DROP TABLE lasting')).toMatchObject({ code: '2BP01' });
  await owner.end();
  await vi.waitFor(() => other.query('DROP TABLE lasting'), { timeout: 5000 });
});

test('a table stays as it is while a query of the same session is suspended on it', async () => {
  const client = await RawClient.open(server.url);
  await client.query('CREATE TABLE read AS SELECT generate_series(1, 9) AS a');
  for (const change of ['DROP TABLE read', 'TRUNCATE read', 'ALTER TABLE read DROP a']) {
    await client.query('BEGIN');
    const query = parse({ text: 'SELECT a FROM read' });
    await client.exchange(query, bind({ portal: 'p' }), execute({ portal: 'p', rows: 1 }), sync());
    expect((await client.query(change)).join()).toContain('55006');
    await client.query('ROLLBACK');
  }
});

test('stored literals keep the meaning that the settings gave them', async () => {
  const client = await server.connect();
  await client.query(`
    SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'ISO, DMY';
    CREATE TABLE days (day date DEFAULT '01/02/2020', at timestamptz CHECK (at >= '2020-01-01'));
    SET TimeZone = 'UTC'; SET DateStyle = 'ISO, MDY'`);
  const insert = (at) => `INSERT INTO days (at) VALUES ('${at}') RETURNING day`;
  expect(await rowsOf(client, insert('2019-12-31 15:00'))).toEqual(['2020-02-01']);
  expect(await errorOf(client, insert('2019-12-31 14:59'))).toMatchObject({ code: '23514' });
});
