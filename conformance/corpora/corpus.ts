/** The public test files, which are kept outside the repository. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import type { Script } from '../agreement/script.ts';
import { readPsqlScript } from './psql-script.ts';
import { readLogicTest } from './sqllogictest.ts';

const ROOT =
  process.env.MIDAS_CORPORA ?? fileURLToPath(new URL('../../../shared/corpora', import.meta.url));

export interface Corpus {
  readonly name: string;
  /** Says what is missing and where it comes from, if the corpus can't be run. */
  readonly absence?: string;
  /** The scripts by name, each read on demand. */
  scripts(): ReadonlyMap<string, () => Script>;
}

type Contents = Omit<Script, 'name'>;

function folderCorpus(
  name: string,
  source: string,
  files: RegExp,
  read: (folder: string, file: string) => Contents,
): Corpus {
  const folder = join(ROOT, name);
  const absence = `${folder} is missing. MIDAS_CORPORA names the folder that holds ${name}/: ${source}.`;
  const entryOf = (file: string) => {
    const script = `${name}/${file.split('.')[0]}`;
    return [script, () => ({ name: script, ...read(folder, file) })] as const;
  };
  return {
    name,
    absence: existsSync(folder) ? undefined : absence,
    scripts: () =>
      new Map(
        readdirSync(folder)
          .filter((file) => files.test(file))
          .map(entryOf),
      ),
  };
}

function readText(...parts: string[]): string {
  const path = join(...parts);
  return (path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path)).toString();
}

const SETUP = 'test_setup.sql';

export const regress = folderCorpus(
  'regress',
  "src/test/regress/sql and data of PostgreSQL 15's source, by the PostgreSQL Global Development Group",
  /\.sql$/,
  (folder, file) => {
    const readData = (path: string) =>
      existsSync(join(folder, path)) ? readText(folder, path) : '';
    const statementsOf = (name: string) => readPsqlScript(readText(folder, name), readData);
    const setup = file === SETUP ? [] : statementsOf(SETUP);
    return { setup, statements: statementsOf(file), mayVary: true };
  },
);

export const sqllogictest = folderCorpus(
  'sqllogictest',
  "SQLite's sqllogictest, as kept in the repository gregrahn/sqllogictest",
  /\.test(\.gz)?$/,
  (folder, file) => ({ setup: [], statements: readLogicTest(readText(folder, file)) }),
);

export const tpch = folderCorpus(
  'tpch',
  "the Transaction Processing Performance Council's schema, queries and data, from the repository gregrahn/tpch-kit",
  /^queries$/,
  (folder, queries) => {
    const statementsOf = (...parts: string[]) => readPsqlScript(readText(folder, ...parts), String);
    const loads = readdirSync(join(folder, 'sf0.01')).map((file) => ({
      sql: `COPY ${file.split('.')[0]} FROM STDIN (DELIMITER '|')`,
      line: 0,
      input: readText(folder, 'sf0.01', file).replaceAll('|\n', '\n'),
    }));
    // Without these, PostgreSQL takes too long over the correlated subqueries.
    const tuning = ['CREATE INDEX ON lineitem (l_partkey)', 'ANALYZE'].map((sql) => ({
      sql,
      line: 0,
    }));
    const asked = readdirSync(join(folder, queries)).flatMap((file) => statementsOf(queries, file));
    return {
      setup: [],
      statements: [...statementsOf('schema.sql'), ...loads, ...tuning, ...asked],
    };
  },
);
