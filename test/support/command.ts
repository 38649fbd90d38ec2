import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const COMMAND = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

/** Runs `midas` on a free port, until the test ends at the latest. */
export function launch(flags, { password = '', cwd = undefined } = {}) {
  const env = { ...process.env, MIDAS_PASSWORD: password };
  const port = flags[0] === 'calibrate' ? [] : ['--port', '0'];
  const child = spawn(process.execPath, [COMMAND, ...port, ...flags], { env, cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  const url = Promise.race([
    once(child.stdout, 'data').then((line) => String(line).trim()),
    ended.then(({ stderr }) => Promise.reject(new Error(`the server ended: ${stderr}`))),
  ]);
  url.catch(() => {});
  return { child, url, ended };
}

/** It is removed when the test ends. */
export function temporaryDirectory(): string {
  const path = mkdtempSync(join(tmpdir(), 'midas-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true, maxRetries: 3 }));
  return path;
}
