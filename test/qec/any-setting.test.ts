/** No setting changes an answer. `--mode long` tries every size of pool, and many more queries. */
import { describe, expect, it, onTestFinished } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { randomQuery } from '../../conformance/generator/queries.ts';
import { schemaStatements } from '../../conformance/generator/schema.ts';
import { optionalRules } from '../../src/optimizer/optional-rules.ts';
import { isLongRun } from '../durability/support/run-length.ts';
import { connect, rowsOf, startTestServer } from '../support/server.ts';

const POOL_SIZES = isLongRun ? [1, 2, 3, 4, 5, 6, 7, 8] : [1, 3, 8];
const QUERIES = isLongRun ? 400 : 25;

const RULES = [...optionalRules()];

function randomSettings(random: Random) {
  const flag = (chance) => (random.chance(chance) ? 'on' : 'off');
  const fragility = random.pick([0, 0.05, 0.3]);
  return {
    max_parallel_workers_per_gather: random.pick([0, 2, 8, 8, 8, 8, 8, 8]),
    'midas.max_dop': random.pick([1, 2, 3, 5, 8, 8]),
    'midas.force_parallel': flag(0.85),
    'midas.cost_model': random.pick(['quasi_parallel', 'sequential']),
    'midas.topaz_phases': random.pick([1, 2, 2, 3, 4, 4]),
    'midas.parprune': flag(0.5),
    'midas.kernels': flag(0.8),
    'midas.river_buffer': random.pick([16, 100, 100, 1000, 2 ** 19]),
    'midas.river_flow': random.pick(['auto', 'wait', 'wait', 'writeout', 'nobuf']),
    'midas.disabled_rules': RULES.filter(() => random.chance(fragility)).join(),
    enable_hashjoin: flag(0.7),
    enable_nestloop: flag(0.7),
    enable_seqscan: flag(0.7),
  };
}

/** Long results in a full order, which the generator's own queries cut short. */
function sortedQuery(random: Random): string {
  const keys = random.distinct(random.between(1, 3), () => random.pick([...'abcnsvdf']));
  const order = keys.map((key) => `${key} ${random.pick(['', 'DESC', 'NULLS FIRST'])}`);
  return random.pick([
    `SELECT ${keys}, id FROM large ORDER BY ${order}, id`,
    `SELECT ${keys}, count(*) FROM large GROUP BY ${keys} ORDER BY ${order}`,
    `SELECT DISTINCT ON (${keys}) id FROM large ORDER BY ${order}, id`,
    `SELECT id, rank() OVER (PARTITION BY ${keys} ORDER BY id) FROM large ORDER BY 2, 1`,
    `SELECT x.id, y.${keys[0]} FROM large x JOIN large y USING (id) ORDER BY 2, 1`,
    `SELECT ${keys} FROM large JOIN (SELECT id FROM large) other USING (id) ORDER BY ${order}`,
  ]);
}

describe.each(POOL_SIZES)('with %i workers', (workers) => {
  it('random queries give what they give sequentially', { timeout: 600_000 }, async () => {
    const server = await startTestServer({ workers });
    onTestFinished(() => server.close());
    const plain = await connect(server.url, { options: '-c max_parallel_workers_per_gather=0' });
    const varied = await connect(server.url, { statement_timeout: 30_000 });
    const random = new Random(workers, 'settings');
    for (const statement of schemaStatements(random)) await plain.query(statement);

    for (let index = 0; index < QUERIES; index++) {
      const isSorted = random.chance(0.25);
      const sql = isSorted ? sortedQuery(random) : randomQuery(random);
      const settings = Object.entries(randomSettings(random));
      const script = `${settings.map(([name, value]) => `SET ${name} = '${value}';`).join(' ')} ${sql}`;
      const answerOf = async (client, text) => {
        const rows = await rowsOf(client, text);
        return isSorted ? rows : rows.sort();
      };
      const expected = await answerOf(plain, sql);
      await expect(answerOf(varied, script), script).resolves.toEqual(expected);
    }
  });
});
