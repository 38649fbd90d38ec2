/** The trees of recent statements. The same text gives the same tree, by which its plan is found. */
import { type ParsedStatement, parseStatements } from './parse.ts';

const TEXTS_KEPT = 256;
/** A longer text is mostly data, and seldom comes twice. */
const LONGEST_TEXT = 16_384;

/** The least recently used comes first. */
const recent = new Map<string, readonly ParsedStatement[]>();

export function parseOnce(sql: string): readonly ParsedStatement[] {
  if (sql.length > LONGEST_TEXT) return parseStatements(sql);
  const statements = recent.get(sql) ?? parseStatements(sql);
  if (!recent.delete(sql) && recent.size === TEXTS_KEPT) {
    const [oldest] = recent.keys();
    recent.delete(oldest);
  }
  recent.set(sql, statements);
  return statements;
}
