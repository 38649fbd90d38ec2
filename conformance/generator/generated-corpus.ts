/** Scripts of random queries, named by their seeds. */
import { Random } from '../../bench/data/random.ts';
import type { Script } from '../agreement/script.ts';
import type { Corpus } from '../corpora/corpus.ts';
import { randomQuery } from './queries.ts';
import { schemaStatements } from './schema.ts';

const QUERIES_IN_SCRIPT = 1000;

/** PostgreSQL takes any setting with a prefix, and ignores it. */
const SETTINGS = [
  'SET midas.force_parallel = off',
  'SET midas.force_parallel = on',
  'SET midas.kernels = off',
  'SET enable_seqscan = off',
];

export function generatedCorpus(queryCount: number): Corpus {
  const seeds = Array.from({ length: Math.ceil(queryCount / QUERIES_IN_SCRIPT) }, (_, at) => at);
  return {
    name: 'generated',
    scripts: () => new Map(seeds.map((seed) => [`generated/${seed}`, () => scriptOf(seed)])),
  };
}

function scriptOf(seed: number): Script {
  const random = new Random(seed, 'queries');
  const numbered = (texts: readonly string[]) => texts.map((sql, line) => ({ sql, line }));
  const setup = numbered(schemaStatements(random));
  const queries = Array.from({ length: QUERIES_IN_SCRIPT }, () => randomQuery(random));
  const statements = numbered([SETTINGS[seed % SETTINGS.length], ...queries]);
  return { name: `generated/${seed}`, setup, statements };
}
