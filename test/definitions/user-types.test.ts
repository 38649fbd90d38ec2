import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { copyIn, linesOf } from '../support/copy.ts';
import { connect, errorOf, rowsOf, startTestServer, useServer } from '../support/server.ts';

const server = useServer();

test('COPY checks domains, also within records and in the columns that it leaves out', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE DOMAIN small AS int NOT NULL CHECK (VALUE < 9000);
    CREATE TYPE boxed AS (item small);
    CREATE TABLE copied (plain small, boxes boxed[])`);
  const failure = (columns, text) =>
    copyIn(client, `COPY copied ${columns} FROM STDIN`, text).catch((error) => error);
  expect(await failure('(plain)', linesOf(10000, String))).toMatchObject({
    code: '23514',
    constraint: 'small_check',
    dataType: 'small',
    where: expect.stringContaining('line 9000'),
  });
  expect(await failure('', '1\t{(9000)}\n')).toMatchObject({ code: '23514' });
  expect(await failure('', '\\N\t{}\n')).toMatchObject({ code: '23502' });
  expect(await failure('(boxes)', '{}\n')).toMatchObject({ code: '23502' });
  await copyIn(client, 'COPY copied FROM STDIN WHERE plain > 1', '1\t\\N\n2\t{(3)}\n');
  expect(await rowsOf(client, 'TABLE copied')).toEqual(['2|{(3)}']);
  await client.query(`
    ALTER TABLE copied DROP boxes;
    CREATE FUNCTION is_lucky(n int) RETURNS boolean LANGUAGE plpgsql AS 'BEGIN RETURN n <> 13; END';
    ALTER DOMAIN small ADD CONSTRAINT lucky CHECK (is_lucky(VALUE))`);
  expect(await failure('(plain)', '12\n13\n')).toMatchObject({ constraint: 'lucky' });
});

test('a large COPY looks up the names of objects', async () => {
  const client = await server.connect();
  await client.query('CREATE TABLE listed (relation regclass)');
  await copyIn(
    client,
    'COPY listed FROM STDIN',
    linesOf(5000, () => 'public.listed'),
  );
  expect(await rowsOf(client, 'SELECT DISTINCT relation FROM listed')).toEqual(['listed']);
});

test("parameters may have users' types, and follow changes to them", async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TYPE colour AS ENUM ('red');
    CREATE DOMAIN odd AS int CHECK (VALUE % 2 = 1);
    CREATE TYPE paint AS (colour colour, tins odd);
    CREATE TABLE painted (colour colour, paint paint, coats odd[], walls odd)`);
  const text = 'INSERT INTO painted VALUES ($1, $2, $3, $4) RETURNING painted::text AS row';
  const insert = (...values) => client.query({ name: 'insert', text, values });
  expect((await insert('red', '(red,1)', [3], 5)).rows).toEqual([{ row: '(red,"(red,1)",{3},5)' }]);
  await expect(insert('blue', null, null, null)).rejects.toMatchObject({ code: '22P02' });
  await expect(insert(null, '(red,2)', null, null)).rejects.toMatchObject({ code: '23514' });
  await expect(insert(null, null, [2], null)).rejects.toMatchObject({ code: '23514' });
  await expect(insert(null, null, null, 2)).rejects.toMatchObject({ code: '23514' });
  await client.query("ALTER TYPE colour ADD VALUE 'blue'");
  await client.query('ALTER DOMAIN odd DROP CONSTRAINT odd_check');
  expect((await insert('blue', '(blue,2)', null, 4)).rows).toEqual([
    { row: '(blue,"(blue,2)",,4)' },
  ]);
});

test('a drop says which type each dependent needs', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TABLE base (a int);
    CREATE DOMAIN based AS base;
    CREATE TYPE holder AS (rows base[]);
    CREATE TABLE user_of (one based)`);
  expect((await errorOf(client, 'DROP TABLE base')).detail.split('\n').sort()).toEqual([
    'column one of table user_of depends on type based',
    'column rows of composite type holder depends on type base[]',
    'type based depends on type base',
  ]);
});

test('a change to a type waits for those who use it, and then sees what they did', async () => {
  const [user, changer] = [await server.connect(), await server.connect()];
  await user.query("CREATE TYPE grade AS ENUM ('a'); CREATE DOMAIN score AS int");
  await user.query('BEGIN; CREATE TABLE marks (grade grade, score score)');
  await user.query("INSERT INTO marks VALUES ('a', -1)");
  await changer.query("SET lock_timeout = '20ms'");
  for (const change of ["ALTER TYPE grade ADD VALUE 'b'", 'DROP DOMAIN score']) {
    expect(await errorOf(changer, change)).toMatchObject({ code: '55P03' });
  }
  await changer.query('RESET lock_timeout');
  const checked = errorOf(changer, 'ALTER DOMAIN score ADD CHECK (VALUE >= 0)');
  await user.query('COMMIT');
  expect(await checked).toMatchObject({ code: '23514', table: 'marks', column: 'score' });
  await changer.query("ALTER TYPE grade ADD VALUE 'b'");
  expect(await rowsOf(user, "UPDATE marks SET grade = 'b' RETURNING grade")).toEqual(['b']);
});

test('a table that only got its type from a query follows a change that had to wait for it', async () => {
  const [user, changer] = [await server.connect(), await server.connect()];
  await user.query(`
    CREATE TYPE tone AS ENUM ('old');
    CREATE FUNCTION tones() RETURNS SETOF tone LANGUAGE plpgsql AS 'BEGIN END'`);
  await user.query('BEGIN; CREATE TABLE toned AS SELECT tones() AS tone WITH NO DATA');
  const changed = changer.query("ALTER TYPE tone ADD VALUE 'new'");
  await user.query('SELECT pg_sleep(0.05); COMMIT');
  await changed;
  expect(await rowsOf(user, "INSERT INTO toned VALUES ('new') RETURNING tone")).toEqual(['new']);
});

test('a type and a table cannot take one name at once', async () => {
  const [first, second] = [await server.connect(), await server.connect()];
  await first.query("BEGIN; CREATE TYPE contested AS ENUM ('a')");
  const refused = errorOf(second, 'CREATE TABLE contested (a int)');
  await first.query('COMMIT');
  expect(await refused).toMatchObject({ code: '42710' });
});

test('a new label can be used at once, until the room between two labels runs out', async () => {
  const client = await server.connect();
  await client.query("BEGIN; CREATE TYPE dense AS ENUM ('first', 'last')");
  const add = (number) => `ALTER TYPE dense ADD VALUE 'v${number}' BEFORE 'last'`;
  await client.query(linesOf(52, (number) => `${add(number)};`));
  expect(await rowsOf(client, "SELECT enum_range('v51'::dense, NULL)")).toEqual(['{v51,v52,last}']);
  expect(await errorOf(client, add(53))).toMatchObject({ code: '54000' });
});

test('an index is rebuilt when its records lose a field', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TYPE couple AS (a int, b int);
    CREATE TABLE couples (c couple PRIMARY KEY);
    INSERT INTO couples VALUES ('(1,9)'), ('(2,8)'), ('(3,8)')`);
  expect(await errorOf(client, 'ALTER TYPE couple DROP ATTRIBUTE a')).toMatchObject({
    code: '23505',
  });
  await client.query('DELETE FROM couples WHERE (c).a = 3; ALTER TYPE couple DROP ATTRIBUTE a');
  expect(await errorOf(client, "INSERT INTO couples VALUES ('(9)')")).toMatchObject({
    code: '23505',
  });
  expect(await rowsOf(client, 'SELECT c FROM couples ORDER BY c')).toEqual(['(8)', '(9)']);
});

test('types and their values come back from the log, and from a checkpoint', async () => {
  const root = mkdtempSync(join(tmpdir(), 'midas-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const [closed, crashed] = [join(root, 'closed'), join(root, 'crashed')];
  const original = await startTestServer({ data: closed });
  const writer = await connect(original.url);
  await writer.query(`
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE DOMAIN age AS int DEFAULT 1 CHECK (VALUE >= 0);
    CREATE TYPE pet AS (name text, mood mood);
    CREATE TABLE homes (pet pet UNIQUE, age age, mood mood DEFAULT 'sad');
    INSERT INTO homes (pet) VALUES ('(Rex,glad)');
    ALTER TABLE homes ADD visitor pet DEFAULT '(Tom,sad)';
    CREATE TYPE pg_temp.passing AS (a int)`);
  await writer.query(`
    INSERT INTO homes (pet) VALUES ('(Kit,sad)');
    ALTER TYPE mood ADD VALUE 'calm' BEFORE 'glad';
    ALTER TYPE mood RENAME VALUE 'sad' TO 'blue';
    ALTER TYPE pet ADD ATTRIBUTE legs int;
    INSERT INTO homes (pet, visitor) VALUES ('(Pip,calm,2)', NULL)`);
  cpSync(closed, crashed, { recursive: true, filter: (path) => !basename(path).includes('lock') });
  await original.close();

  for (const data of [closed, crashed]) {
    const reopened = await startTestServer({ data });
    const client = await connect(reopened.url);
    await client.query("INSERT INTO homes (pet) VALUES ('(Zed,calm,0)')");
    expect(await rowsOf(client, 'SELECT * FROM homes ORDER BY (pet).mood, pet')).toEqual([
      '(Kit,blue,)|1|blue|(Tom,blue,)',
      '(Pip,calm,2)|1|blue|NULL',
      '(Zed,calm,0)|1|blue|(Tom,blue,)',
      '(Rex,glad,)|1|blue|(Tom,blue,)',
    ]);
    const codeOf = async (sql) => (await errorOf(client, sql)).code;
    expect(await codeOf("INSERT INTO homes VALUES ('(Rex,glad,)')")).toBe('23505');
    expect(await codeOf('UPDATE homes SET age = -1')).toBe('23514');
    expect(await codeOf('DROP TYPE mood')).toBe('2BP01');
    await reopened.close();
  }
});
