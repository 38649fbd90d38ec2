import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { extended, RawClient } from '../support/raw-client.ts';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();
const { query, copyDone, copyFail, sync } = serialize;
const data = (text) => serialize.copyData(Buffer.from(text));

async function clientWithTable() {
  const client = await RawClient.open(server.url);
  await client.query('DROP TABLE IF EXISTS t; CREATE TABLE t (a int, b text)');
  return client;
}

const stored = async () => rowsOf(await server.connect(), 'SELECT * FROM t ORDER BY a');

test('rows may be cut anywhere, and statements may follow', async () => {
  const client = await clientWithTable();
  const copy = query('COPY t FROM STDIN; SELECT count(*) FROM t');
  expect(await client.exchange(copy, data('1\to'), data('ne\n2\t\\N\n'), copyDone())).toEqual([
    'copyInResponse',
    'commandComplete COPY 2',
    'rowDescription',
    'dataRow 2',
    'commandComplete SELECT 1',
    'readyForQuery I',
  ]);
  expect(await stored()).toEqual(['1|one', '2|NULL']);
});

test('the Sync that follows an Execute is ignored during the copy', async () => {
  const client = await clientWithTable();
  const copy = [...extended('COPY t FROM STDIN'), sync(), data('1\ta\n'), copyDone(), sync()];
  expect((await client.exchange(...copy)).slice(2)).toEqual([
    'copyInResponse',
    'commandComplete COPY 1',
    'readyForQuery I',
  ]);
});

test.each([
  ['CopyFail', [copyFail('no more')], '57014'],
  ['a bad row', [data('x\tb\n'), data('3\tc\n'), copyDone()], '22P02'],
])('%s loads nothing, and the connection goes on', async (_name, ending, code) => {
  const client = await clientWithTable();
  expect(await client.exchange(query('COPY t FROM STDIN'), data('1\ta\n'), ...ending)).toEqual([
    'copyInResponse',
    `error ${code}`,
    'readyForQuery I',
  ]);
  expect(await client.query('SELECT count(*) FROM t')).toContain('dataRow 0');
});

test('each line of COPY TO is a message', async () => {
  const client = await clientWithTable();
  await client.query(`INSERT INTO t VALUES (1, 'é,'), (2, NULL)`);
  expect(await client.query('COPY t TO STDOUT (FORMAT csv, HEADER)')).toEqual([
    'copyOutResponse',
    'copyData a,b\n',
    'copyData 1,"é,"\n',
    'copyData 2,\n',
    'copyDone',
    'commandComplete COPY 2',
    'readyForQuery I',
  ]);
});

test('ENCODING converts the data in both directions', async () => {
  const client = await clientWithTable();
  const row = Buffer.from([0x31, 0x09, 0xe9, 0x80, 0x0a]);
  const load = (bytes) =>
    client.exchange(
      query("COPY t FROM STDIN (ENCODING 'win1252')"),
      serialize.copyData(bytes),
      copyDone(),
    );
  await load(row);
  expect(await stored()).toEqual(['1|é€']);
  const [reader, chunks] = [await server.connect(), []];
  reader.connection.on('copyData', ({ chunk }) => chunks.push(Buffer.from(chunk)));
  await reader.query("COPY t TO STDOUT (ENCODING 'Windows-1252')");
  expect(chunks).toEqual([row]);
  expect((await client.query("COPY t TO STDOUT (ENCODING 'latin1')")).join()).toContain('22P05');
  expect((await load(Buffer.from([0x32, 0x09, 0x81]))).join()).toContain('22P05');
});

test('FREEZE needs a table that this subtransaction made or emptied', async () => {
  const client = await clientWithTable();
  const load = async (before) => {
    const copy = query(`BEGIN; ${before}; COPY t FROM STDIN (FREEZE); ROLLBACK`);
    return (await client.exchange(copy, data('1\ta\n'), copyDone())).join();
  };
  expect(await load('TRUNCATE t')).toContain('COPY 1');
  expect(await load('TRUNCATE t; SAVEPOINT s')).toContain('55000');
});
