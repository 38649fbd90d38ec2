import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findDifference, referenceAnswer } from '../../bench/answers.ts';
import { DuckDbEngine } from '../../bench/engines/duckdb.ts';
import { WireEngine } from '../../bench/engines/wire.ts';
import { queryText } from '../../bench/suite.ts';
import { tpchQueries } from '../../bench/tpch/queries.ts';
import { drawSubstitutions } from '../../bench/tpch/substitutions.ts';
import { tpchTables } from '../../bench/tpch/suite.ts';
import { startServer } from '../../dist/index.js';

const SCALE = 0.01;
/** With these, every query finds rows even at this scale. */
const SEEDS = [3, 5, 8];
const SETTINGS = [
  'the defaults',
  'midas.force_parallel = on',
  'midas.kernels = off',
  'max_parallel_workers_per_gather = 0',
];

const folder = mkdtempSync(join(tmpdir(), 'midas-tpch-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe.each(SEEDS)('TPC-H with seed %i', (seed) => {
  // Hardly an order in so few reaches Q18's defined quantity.
  const queries = tpchQueries({ ...drawSubstitutions(SCALE, seed), q18: { quantity: 220 } });
  const expected = new Map();
  let server;

  beforeAll(async () => {
    server = await startServer({ port: 0 });
    const midas = await WireEngine.connect('Midas', server.url);
    const duckdb = await DuckDbEngine.open(1);
    for (const table of tpchTables(SCALE, seed, folder)) {
      await midas.load(table);
      await duckdb.load(table);
    }
    for (const query of queries) expected.set(query, await referenceAnswer(duckdb, query));
    await Promise.all([midas.close(), duckdb.close()]);
  });
  afterAll(() => server?.close());

  test('no expected answer is empty', () => {
    const isEmpty = (query) =>
      expected
        .get(query)
        .rows.flat()
        .every((cell) => cell === null);
    expect(queries.filter(isEmpty).map(({ name }) => name)).toEqual([]);
  });

  describe.each(SETTINGS)('under %s', (setting) => {
    let midas;

    beforeAll(async () => {
      midas = await WireEngine.connect('Midas', server.url);
      if (setting !== 'the defaults') await midas.run(`SET ${setting}`);
    });
    afterAll(() => midas?.close());

    test.each(queries)("$name gives DuckDB's answer", async (query) => {
      const { answer } = await midas.run(queryText(query));
      expect(findDifference(query, expected.get(query), answer)).toBeUndefined();
    });
  });
});
