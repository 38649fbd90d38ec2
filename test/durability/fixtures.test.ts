/** Data that a release stored must open in every later one. See scripts/make-fixture.js. */
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { FORMAT } from '../../src/storage/serial/format.ts';
import { temporaryDirectory } from '../support/command.ts';
import { connect, startTestServer } from '../support/server.ts';
import { parseScript, runScript } from '../support/sql-script.ts';

const folder = fileURLToPath(new URL('fixtures', import.meta.url));
const fixtures = readdirSync(folder).filter((name) => !name.startsWith('.'));

test('the current format has a fixture', () => {
  expect(fixtures).toContain(`format-${FORMAT}`);
});

test.each(fixtures)(
  '%s opens whole, and again once this version has written to it',
  async (name) => {
    const data = temporaryDirectory();
    cpSync(join(folder, name, 'data'), data, { recursive: true });
    const steps = parseScript(readFileSync(join(folder, name, 'checks.sql'), 'utf8'));
    for (const opening of ['first', 'second']) {
      const server = await startTestServer({ data, workers: 1 });
      onTestFinished(() => server.close());
      expect(await runScript(await connect(server.url), steps), opening).toEqual([]);
      await server.close();
    }
  },
);
