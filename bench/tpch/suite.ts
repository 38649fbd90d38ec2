import { join } from 'node:path';
import { DEFAULT_CACHE_FOLDER, ensureFolder } from '../data/cache.ts';
import type { Suite, Table } from '../suite.ts';
import { generateTables, GENERATOR_VERSION, tablePath } from './generator.ts';
import { tpchQueries } from './queries.ts';
import { PRIMARY_KEYS, tableDefinitions } from './schema.ts';
import { drawSubstitutions } from './substitutions.ts';
import { tpchUpdates } from './updates.ts';

export function tpchSuite(scale: number, seed: number): Suite {
  return {
    title: `TPC-H at scale factor ${scale}, seed ${seed}`,
    queries: tpchQueries(drawSubstitutions(scale, seed)),
    heavyQueryName: 'Q9',
    prepareTables: () => tpchTables(scale, seed, DEFAULT_CACHE_FOLDER),
    updates: tpchUpdates,
  };
}

/** Generates the tables' files, unless the cache holds them. */
export function tpchTables(scale: number, seed: number, cacheFolder: string): Table[] {
  const folder = join(cacheFolder, `tpch-v${GENERATOR_VERSION}-scale-${scale}-seed-${seed}`);
  ensureFolder(folder, (draft) => generateTables(draft, scale, seed));
  return Array.from(tableDefinitions(scale), ([name, definition]) => ({
    name,
    definition,
    key: PRIMARY_KEYS[name],
    path: tablePath(folder, name),
  }));
}
