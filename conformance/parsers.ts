/** The evidence for the choice of parser: how much of a corpus each of the two candidates reads. */
import { loadModule, parseSync } from 'libpg-query';
import nodeSqlParser from 'node-sql-parser';
import type { Expectations } from './agreement/reference.ts';
import type { Script } from './agreement/script.ts';

const SYNTAX_ERROR = '42601';

const other = new nodeSqlParser.Parser();

const PARSERS: Readonly<Record<string, (sql: string) => unknown>> = {
  'libpg-query': parseSync,
  'node-sql-parser': (sql) => other.astify(sql, { database: 'postgresql' }),
};

/** The statements that count, and in which PostgreSQL finds no syntax error. */
export function wellFormed({ statements }: Script, expectations: Expectations): string[] {
  return statements.flatMap(({ sql }, index) => {
    const expected = expectations[index];
    return !expected || ('error' in expected && expected.error === SYNTAX_ERROR) ? [] : sql;
  });
}

export async function describeParsers(statements: readonly string[]): Promise<string> {
  await loadModule();
  const shares = Object.entries(PARSERS).map(([name, parse]) => {
    const parsed = statements.filter((sql) => succeeds(() => parse(sql))).length;
    return `${name} parses ${((100 * parsed) / statements.length).toFixed(1)}%`;
  });
  return `Of ${statements.length} well-formed statements, ${shares.join(' and ')}.`;
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}
