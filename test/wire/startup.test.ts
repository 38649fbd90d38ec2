import { once } from 'node:events';
import { serialize } from 'pg-protocol';
import { expect, test } from 'vitest';
import { frame, int32, RawClient, summarize } from '../support/raw-client.ts';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test('the greeting has the settings that drivers rely on', async () => {
  const { greeting } = await RawClient.open(server.url, { application_name: 'app' });
  const reported = greeting.map(({ parameterName, parameterValue }) => [
    parameterName,
    parameterValue,
  ]);
  expect(Object.fromEntries(reported)).toMatchObject({
    server_version: expect.stringMatching(/^15\./),
    server_encoding: 'UTF8',
    client_encoding: 'UTF8',
    integer_datetimes: 'on',
    standard_conforming_strings: 'on',
    DateStyle: 'ISO, MDY',
    IntervalStyle: 'postgres',
    application_name: 'app',
    is_superuser: 'on',
    session_authorization: 'postgres',
  });
});

test('what the startup packet sets is what RESET goes back to', async () => {
  const client = await server.connect({ options: '-c statement_timeout=90s' });
  const text = 'SET statement_timeout = 0; RESET ALL; SHOW statement_timeout';
  expect(await rowsOf(client, text)).toEqual(['90s']);
});

test.each([
  [{ user: 'nobody' }, '28000'],
  [{ database: 'nothing' }, '3D000'],
  [{ options: '-c nothing=1' }, '42704'],
  [{ options: 'nothing' }, '42601'],
  [{ TimeZone: 'Nowhere' }, '22023'],
])('%j is refused', async (parameters, code) => {
  const { greeting } = await RawClient.open(server.url, parameters);
  expect(greeting.slice(-2)).toMatchObject([{ severity: 'FATAL', code }, { name: 'closed' }]);
});

test('requests for encryption are declined, and the startup goes on', async () => {
  const socket = await RawClient.socketTo(server.url);
  for (const request of [frame('', int32(80877104)), serialize.requestSsl()]) {
    socket.write(request);
    expect(String(await once(socket, 'data'))).toBe('N');
  }
  const answers = await new RawClient(socket).exchange(serialize.startup({ user: 'postgres' }));
  expect(answers.at(-1)).toBe('readyForQuery I');
});

test('a newer minor version is negotiated down', async () => {
  const socket = await RawClient.socketTo(server.url);
  socket.write(frame('', int32(0x30002), 'user\0postgres\0_pq_.new\0on\0\0'));
  const expected = frame('v', int32(0x30000), int32(1), '_pq_.new\0');
  const [answer] = await once(socket, 'data');
  expect(answer.subarray(0, expected.length)).toEqual(expected);
});

test.each([
  ['another major version', frame('', int32(0x40000), '\0'), '0A000'],
  ['another protocol', Buffer.from('GET / HTTP/1.1\r\n\r\n'), '08P01'],
])('%s is refused', async (_name, packet, code) => {
  const client = new RawClient(await RawClient.socketTo(server.url));
  client.send(packet);
  expect((await client.until('closed')).map(summarize)).toEqual([`error ${code}`, 'closed']);
});
