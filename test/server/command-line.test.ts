import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { connect, rowsOf, useServer } from '../support/server.ts';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const server = useServer();

function launch(flags, password = '') {
  const env = { ...process.env, MIDAS_PASSWORD: password };
  const child = spawn(process.execPath, [COMMAND, '--port', '0', ...flags], { env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  return {
    child,
    url: once(child.stdout, 'data').then((line) => String(line).trim()),
    ended: once(child, 'close').then(([code]) => ({ code, ...output })),
  };
}

test.each(['SIGINT', 'SIGTERM'])(
  'it prints its URL, serves, and ends cleanly on %s',
  async (signal) => {
    const { child, url, ended } = launch(['--memory', '--workers', '1', '--memory-limit', '64MB']);
    const client = await connect(await url, { options: '-c midas.force_parallel=on' });
    expect(await rowsOf(client, 'SELECT sum(n) FROM generate_series(1, 100) n')).toEqual(['5050']);
    child.kill(signal);
    expect(await ended).toEqual({ code: 0, stdout: `${await url}\n`, stderr: '' });
  },
);

test('it takes its password from the environment, and warns that data is not kept', async () => {
  const { child, url, ended } = launch([], 'secret');
  await expect(connect(await url, { password: 'wrong' })).rejects.toMatchObject({ code: '28P01' });
  await connect(await url, { password: 'secret' });
  child.kill();
  expect((await ended).stderr).toContain('in memory only');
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
  ['--data somewhere', 'not supported'],
  ['--demo', 'not supported'],
])('%s gets one line and a failure', async (flags, message) => {
  const { code, stdout, stderr } = await launch(flags.split(' ')).ended;
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^midas: .*${message}.*\n$`));
});

test('a port in use gets one line and a failure', async () => {
  const { port } = new URL(server.url);
  const stderr = `midas: port ${port} on 127.0.0.1 is already in use\n`;
  expect(await launch(['--port', port]).ended).toEqual({ code: 1, stdout: '', stderr });
});
