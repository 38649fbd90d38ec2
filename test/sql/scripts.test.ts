/**
 * Runs every script under this folder; `test/support/sql-script.ts` gives their format. To check
 * the scripts themselves, set `MIDAS_TEST_URL` to a PostgreSQL server that may create databases.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect, createDatabase, referenceUrl, useServer } from '../support/server.ts';
import { parseScript, runScript } from '../support/sql-script.ts';

const folder = new URL('.', import.meta.url);
const scripts = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.sql'))
  .sort();

const modes = referenceUrl
  ? { reference: '-c TimeZone=UTC' }
  : { defaults: '', parallel: '-c midas.force_parallel=on', scalar: '-c midas.kernels=off' };

const server = useServer();

describe.each(Object.entries(modes))('%s', (_mode, options) => {
  test.each(scripts)('%s', async (path) => {
    const steps = parseScript(readFileSync(new URL(path, folder), 'utf8'));
    const database = await createDatabase(server.url);
    onTestFinished(() => database.close());
    const client = await connect(database.url, { options });
    onTestFinished(() => client.end());
    const differences = await runScript(client, steps);
    expect(differences.length, `\n${differences.join('\n\n')}\n`).toBe(0);
  });
});
