import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { extended, frame, int32, RawClient, summarize } from '../support/raw-client.ts';
import { errorOf, rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const { parse, bind, describe, execute, close, flush, sync } = serialize;

test('a statement is described with its inferred parameter types', async () => {
  const client = await RawClient.open(server.url);
  const text = 'SELECT $1 + 1 AS sum, $2::date AS day, $3 AS given';
  client.send(
    parse({ name: 's', text, types: [0, 0, 20] }),
    describe({ type: 'S', name: 's' }),
    sync(),
  );
  const [, parameters, rows] = await client.until('readyForQuery');
  expect(parameters.dataTypeIDs).toEqual([23, 1082, 20]);
  expect(rows.fields.map(({ name, dataTypeID }) => `${name} ${dataTypeID}`)).toEqual([
    'sum 23',
    'day 1082',
    'given 20',
  ]);
});

test('parameters and results may be binary', async () => {
  const client = await server.connect();
  const text = 'SELECT $1::int + 1 AS number, $2::text AS word, $3::int AS missing';
  const { rows, fields } = await client.query({
    text,
    values: [int32(41), 'é', null],
    binary: true,
  });
  expect(fields.map(({ format }) => format)).toEqual(['binary', 'binary', 'binary']);
  expect(rows).toEqual([{ number: 42, word: 'é', missing: null }]);
});

test('a bad parameter is named', async () => {
  const client = await server.connect();
  const error = await errorOf(client, 'SELECT $1::int, $2::int', ['1', 'x']);
  expect(error).toMatchObject({ code: '22P02', where: expect.stringContaining('parameter $2') });
  expect((await errorOf(client, 'SELECT $1::int', [Buffer.alloc(5)])).code).toBe('22P03');
  expect((await errorOf(client, 'SELECT $1::text', ['a\0b'])).code).toBe('22021');
  expect((await errorOf(client, 'SELECT $1::int', [1, 2])).code).toBe('08P01');
  expect((await errorOf(client, 'SELECT $2::int', [1, 2])).code).toBe('42P18');
});

test('a row limit suspends the portal, also at its last row', async () => {
  const client = await RawClient.open(server.url);
  const two = execute({ rows: 2 });
  const text = 'SELECT * FROM generate_series(1, 4)';
  expect(await client.exchange(parse({ text }), bind(), two, two, two, two, sync())).toEqual([
    'parseComplete',
    'bindComplete',
    'dataRow 1',
    'dataRow 2',
    'portalSuspended',
    'dataRow 3',
    'dataRow 4',
    'portalSuspended',
    'commandComplete SELECT 0',
    'commandComplete SELECT 0',
    'readyForQuery I',
  ]);
});

test('row limits lose nothing across batches', async () => {
  const client = await server.connect();
  const text = 'SELECT n FROM generate_series(1, 5000) AS n ORDER BY n';
  const { rows } = await client.query({ text, rows: 777 });
  expect(rows.map(({ n }) => n)).toEqual(Array.from({ length: 5000 }, (_, index) => index + 1));
});

test('a named portal keeps its snapshot, and lasts as long as its transaction', async () => {
  const client = await RawClient.open(server.url);
  await client.query('BEGIN; CREATE TABLE kept (a int); INSERT INTO kept VALUES (1), (2)');
  const first = execute({ portal: 'p', rows: 1 });
  await client.exchange(
    parse({ text: 'SELECT a FROM kept' }),
    bind({ portal: 'p' }),
    first,
    sync(),
  );
  await client.query('INSERT INTO kept VALUES (3)');
  expect(await client.exchange(execute({ portal: 'p' }), sync())).toEqual([
    'dataRow 2',
    'commandComplete SELECT 1',
    'readyForQuery T',
  ]);
  await client.query('COMMIT');
  expect(await client.exchange(first, sync())).toEqual(['error 34000', 'readyForQuery I']);
});

test('after an error, all up to Sync is skipped and rolled back', async () => {
  const client = await RawClient.open(server.url);
  await client.query('CREATE TABLE piped (a int)');
  const insert = (value) => extended('INSERT INTO piped VALUES ($1)', [value]);
  const failing = [...insert('1'), ...insert('x'), ...insert('2'), serialize.query('SELECT 1')];
  expect(await client.exchange(...failing, sync(), ...insert('3'), sync())).toEqual([
    'parseComplete',
    'bindComplete',
    'commandComplete INSERT 0 1',
    'parseComplete',
    'error 22P02',
    'readyForQuery I',
  ]);
  await client.until('readyForQuery');
  expect(await rowsOf(await server.connect(), 'SELECT a FROM piped')).toEqual(['3']);
});

test('Flush brings results and errors without a Sync', async () => {
  const client = await RawClient.open(server.url);
  client.send(...extended('SELECT 1'), flush());
  expect((await client.until('commandComplete')).map(summarize)).toContain('dataRow 1');
  client.send(...extended('SELECT nothing'), flush());
  expect((await client.until('error')).map(summarize)).toEqual(['error 42703']);
});

test('the empty statement has no data', async () => {
  const client = await RawClient.open(server.url);
  expect(
    await client.exchange(parse({ text: '' }), bind(), describe({ type: 'P' }), execute(), sync()),
  ).toEqual(['parseComplete', 'bindComplete', 'noData', 'emptyQuery', 'readyForQuery I']);
});

test('a definition is looked at only when it runs', async () => {
  const client = await RawClient.open(server.url);
  const drop = parse({ name: 'drop', text: 'DROP TABLE later' });
  const answers = await client.exchange(
    drop,
    ...extended('CREATE TABLE later (a int)'),
    bind({ statement: 'drop' }),
    execute(),
    sync(),
  );
  expect(answers.at(-2)).toBe('commandComplete DROP TABLE');
});

const named = parse({ name: 's', text: 'SELECT 1' });
const portal = bind({ portal: 'p', statement: 's' });

test.each([
  ['two statements', [parse({ text: 'SELECT 1; SELECT 2' })], '42601'],
  ['a statement name used twice', [named, named], '42P05'],
  ['a portal name used twice', [named, portal, portal], '42P03'],
  ['a closed statement', [named, close({ type: 'S', name: 's' }), portal], '26000'],
  [
    'a closed portal',
    [named, portal, close({ type: 'P', name: 'p' }), execute({ portal: 'p' })],
    '34000',
  ],
  ['a command run twice', [...extended('RESET ALL'), execute()], '55000'],
  ['an unknown subtype', [frame('D', 'X\0')], '08P01'],
  ['a short Bind', [named, frame('B', '\0s\0')], '08P01'],
])('%s is an error', async (_name, messages, code) => {
  const client = await RawClient.open(server.url);
  expect((await client.exchange(...messages, sync())).slice(-2)).toEqual([
    `error ${code}`,
    'readyForQuery I',
  ]);
});
