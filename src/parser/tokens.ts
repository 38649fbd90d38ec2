import { scanSync, type ScanToken } from 'libpg-query';
import { SqlError } from '../errors/sql-error.ts';

export interface Token {
  readonly text: string;
  /** In bytes. */
  readonly start: number;
  readonly end: number;
  /** How many brackets are open around it. A bracket is outside itself. */
  readonly depth: number;
}

const isComment = ({ text }: ScanToken): boolean => text.startsWith('--') || text.startsWith('/*');

/** The tokens of text that has been parsed, and so has no lexical error, without its comments. */
export function tokensOf(sql: string): Token[] {
  let depth = 0;
  return scanSync(sql)
    .tokens.filter((token) => !isComment(token))
    .map(({ text, start, end }) => {
      if (text === ')' || text === ']') depth--;
      const token = { text, start, end, depth };
      if (text === '(' || text === '[') depth++;
      return token;
    });
}

const UNRESERVED = 1;

/** Quotes a name unless it would read back as itself. */
export function quoteIdentifier(name: string): string {
  const isPlain =
    /^[a-z_][a-z\d_]*$/.test(name) && scanSync(name).tokens[0].keywordKind <= UNRESERVED;
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}

const MAYBE_NEWER_NUMBER = /\b(0[xob][\da-f_]|\d+_\d)/i;
const NEWER_NUMBER = /^(0[xob]|[\d.][\d.e+-]*_)/i;

/** `0x1F` and `1_000` came after PostgreSQL 15, and the tree doesn't show how a number was spelt. */
export function refuseNewerNumbers(sql: string): void {
  if (!MAYBE_NEWER_NUMBER.test(sql)) return;
  const token = tokensOf(sql).find(({ text }) => NEWER_NUMBER.test(text));
  if (!token) return;
  const message = `trailing junk after numeric literal at or near "${token.text}"`;
  throw new SqlError('syntaxError', message, { location: token.start });
}
