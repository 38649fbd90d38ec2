/**
 * Runs every script under this folder; `test/support/sql-script.ts` gives their format. To check
 * the scripts themselves, set `MIDAS_TEST_URL` to a PostgreSQL server that may create databases.
 */
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect, startTestServer } from '../support/server.ts';
import { parseScript, runScript } from '../support/sql-script.ts';

const referenceUrl = process.env.MIDAS_TEST_URL;
const folder = new URL('.', import.meta.url);
const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.sql'))
  .sort();

const modes = referenceUrl
  ? { reference: '-c TimeZone=UTC' }
  : { defaults: '', parallel: '-c midas.force_parallel=on', scalar: '-c midas.kernels=off' };

async function emptyMidasDatabase() {
  const server = await startTestServer();
  onTestFinished(() => server.close());
  return server.url;
}

async function emptyReferenceDatabase() {
  const name = `midas_script_${randomBytes(6).toString('hex')}`;
  const administrator = await connect(referenceUrl);
  await administrator.query(`CREATE DATABASE ${name}`);
  onTestFinished(async () => {
    await administrator.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await administrator.end();
  });
  return new URL(`/${name}`, referenceUrl).href;
}

describe.each(Object.entries(modes))('%s', (_mode, options) => {
  test.each(scripts)('%s', async (path) => {
    const steps = parseScript(readFileSync(new URL(path, folder), 'utf8'));
    const url = await (referenceUrl ? emptyReferenceDatabase() : emptyMidasDatabase());
    const client = await connect(url, { options });
    onTestFinished(() => client.end());
    const differences = await runScript(client, steps);
    expect(differences.length, `\n${differences.join('\n\n')}\n`).toBe(0);
  });
});
