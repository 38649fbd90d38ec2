import { readdirSync, readFileSync } from 'node:fs';
import { describe, test } from 'vitest';
import { useServer } from '../support/server.ts';
import { parseScenarios, runScenario } from './scenario.ts';

const folder = new URL('scenarios/', import.meta.url);
const server = useServer();
let schemas = 0;

describe.each(readdirSync(folder))('%s', (file) => {
  for (const { title, steps } of parseScenarios(readFileSync(new URL(file, folder), 'utf8'))) {
    test(title, async () => {
      const schema = `scenario_${++schemas}`;
      const connect = () => server.connect({ options: `-c search_path=${schema}` });
      await runScenario([{ connection: 'a', sql: `CREATE SCHEMA ${schema}` }, ...steps], connect);
    });
  }
});
