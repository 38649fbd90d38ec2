import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { launch, temporaryDirectory } from '../support/command.ts';
import { connect, rowsOf, useServer } from '../support/server.ts';

const server = useServer();

test('it keeps data in ./midas-data, and ends cleanly on SIGINT and SIGTERM', async () => {
  const cwd = temporaryDirectory();
  for (const [index, signal] of ['SIGINT', 'SIGTERM'].entries()) {
    const { child, url, ended } = launch(['--workers', '1', '--memory-limit', '64MB'], { cwd });
    const client = await connect(await url, { options: '-c midas.force_parallel=on' });
    await client.query('SET synchronous_commit = off; CREATE TABLE IF NOT EXISTS t (n int)');
    await client.query('INSERT INTO t VALUES (1)');
    expect(await rowsOf(client, 'SELECT sum(n) FROM t')).toEqual([String(index + 1)]);
    await client.query('BEGIN; INSERT INTO t VALUES (100)');
    child.kill(signal);
    expect(await ended).toEqual({ code: 0, stdout: `${await url}\n`, stderr: '' });
    expect(readdirSync(join(cwd, 'midas-data'))).toEqual(['FORMAT', 'databases', 'registry']);
  }
});

test('it takes its password from the environment, and with --memory writes nothing', async () => {
  const cwd = temporaryDirectory();
  const { url } = launch(['--memory'], { password: 'secret', cwd });
  await expect(connect(await url, { password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
  await (await connect(await url, { password: 'secret' })).query('CREATE TABLE t (); CHECKPOINT');
  expect(readdirSync(cwd)).toEqual([]);
});

test('a second server is kept out of a data directory, until the first is killed', async () => {
  const data = temporaryDirectory();
  const flags = ['--data', data, '--workers', '1'];
  const first = launch(flags);
  await first.url;
  const stderr = `midas: data directory "${data}" is in use by another server (process ${first.child.pid})\n`;
  expect(await launch(flags).ended).toEqual({ code: 1, stdout: '', stderr });
  first.child.kill('SIGKILL');
  expect(await launch(flags).url).toMatch(/^postgres:/);
});

test.each([
  ['FORMAT', 'Midas data directory, format 99\n', 'has format 99, but .* up to format 1'],
  ['thesis.txt', 'not a database', 'is not a Midas data directory'],
])('a directory with the wrong %s is refused, and left alone', async (name, text, message) => {
  const data = temporaryDirectory();
  writeFileSync(join(data, name), text);
  const { code, stderr } = await launch(['--data', data]).ended;
  expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(message) });
  expect(readdirSync(data)).toEqual([name]);
  expect(readFileSync(join(data, name), 'utf8')).toBe(text);
});

test('--help and --version', async () => {
  expect(await launch(['--help']).ended).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--port'),
  });
  expect((await launch(['--version']).ended).stdout).toBe(`midas ${manifest.version}\n`);
});

test.each([
  ['--nothing', '--nothing'],
  ['--workers many', 'workers'],
  ['--port --memory', '--port'],
  ['--data somewhere --memory', 'together'],
  ['--demo', 'not supported'],
])('%s gets one line and a failure', async (flags, message) => {
  const { code, stdout, stderr } = await launch(flags.split(' ')).ended;
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^midas: .*${message}.*\n$`));
});

test('a port in use gets one line and a failure', async () => {
  const { port } = new URL(server.url);
  const stderr = `midas: port ${port} on 127.0.0.1 is already in use\n`;
  expect(await launch(['--memory', '--port', port]).ended).toEqual({ code: 1, stdout: '', stderr });
});
