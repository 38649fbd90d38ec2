import { describe, expect, onTestFinished, test } from 'vitest';
import { RawClient } from '../support/raw-client.ts';
import { connect, errorOf, rowsOf, startTestServer } from '../support/server.ts';

async function start(options?) {
  const server = await startTestServer(options);
  onTestFinished(() => server.close());
  return server;
}

test('servers in one process share no data', async () => {
  const [first, second] = [await start(), await start()];
  expect(first.url).toMatch(/^postgres:\/\/postgres@127\.0\.0\.1:\d+\/postgres$/);
  await (await connect(first.url)).query('CREATE TABLE t (a int)');
  expect((await errorOf(await connect(second.url), 'SELECT * FROM t')).code).toBe('42P01');
});

test('close ends open connections, and frees the port', async () => {
  const server = await start();
  const client = await RawClient.open(server.url);
  await client.query('BEGIN; CREATE TABLE t (a int)');
  await RawClient.socketTo(server.url);
  await server.close();
  expect(await client.exchange()).toEqual(['error 57P01', 'closed']);
  expect((await start({ port: Number(new URL(server.url).port) })).url).toBe(server.url);
});

test.each([
  [{ host: '0.0.0.0' }, 'MIDAS_PASSWORD'],
  [{ host: '::' }, 'MIDAS_PASSWORD'],
  [{ host: '' }, 'no address'],
  [{ data: '' }, 'data directory'],
  [{ port: 70_000 }, 'the port'],
  [{ workers: 0 }, 'workers'],
  [{ memoryLimit: '8GB' }, 'from 16MB to 4GB'],
  [{ memoryLimit: 'plenty' }, 'memory limit'],
  [{ tlsCert: 'cert.pem' }, 'both'],
  [{ tlsCert: 'missing.pem', tlsKey: 'missing.pem' }, 'missing.pem'],
])('%j is refused', async (options, message) => {
  await expect(start(options)).rejects.toThrow(message);
});

describe('with a password', () => {
  test.each(['secret', 'ﬁne\u00a0pâté'])('%j lets its owner in', async (password) => {
    const { url } = await start({ password });
    expect(new URL(url).password).toBe('');
    expect(await rowsOf(await connect(url, { password }), 'SELECT 1')).toEqual(['1']);
  });

  test('a wrong password and an unknown user fail alike', async () => {
    const { url } = await start({ password: 'secret' });
    for (const config of [{ password: 'wrong' }, { user: 'nobody', password: 'secret' }]) {
      await expect(connect(url, config)).rejects.toMatchObject({ code: '28P01' });
    }
  });
});
