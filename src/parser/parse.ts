import {
  hasSqlDetails,
  loadModule,
  type Node,
  parseSync,
  type RawStmt,
  type SqlErrorDetails,
} from 'libpg-query';
import { required } from '../errors/invariant.ts';
import { SqlError, toSqlError } from '../errors/sql-error.ts';
import type { Condition } from '../errors/sql-state.ts';
import { refuseNewerNumbers } from './tokens.ts';

export interface ParsedStatement {
  /** Its locations count bytes from the start of the whole text, not of this statement. */
  readonly node: Node;
  /** This statement alone, without its semicolon. */
  readonly text: string;
  /** Where `text` starts in the whole text, in bytes. */
  readonly location: number;
}

/** libpg-query drops the SQLSTATE, so those that aren't syntax errors are told by their message. */
const CONDITIONS: readonly (readonly [RegExp, Condition])[] = [
  [/^invalid byte sequence for encoding/, 'characterNotInRepertoire'],
  [/^precision for type float must be/, 'invalidParameterValue'],
  [/^[A-Z ]+ constraints cannot be marked /, 'featureNotSupported'],
  [/^stack depth limit exceeded/, 'statementTooComplex'],
  [/^(frame (start|end)|frame starting from) /, 'windowingError'],
  [/^[^"]*(not (yet )?(implemented|supported)|no longer supported)/, 'featureNotSupported'],
];

let recovery: Promise<void> | undefined;

export function loadParser(): Promise<void> {
  return loadModule();
}

/**
 * A stack overflow leaves the parser's instance damaged, and its replacement takes a moment to
 * load. While this gives a promise, wait for it before parsing.
 */
export function parserRecovery(): Promise<void> | undefined {
  return recovery;
}

export function parseStatements(sql: string): ParsedStatement[] {
  if (sql === '') return [];
  const statements = parseTree(sql);
  refuseNewerNumbers(sql);
  const bytes = Buffer.byteLength(sql) === sql.length ? undefined : Buffer.from(sql);
  return statements.map(({ stmt, stmt_location: location = 0, stmt_len: length }) => {
    const end = length ? location + length : undefined;
    const text = bytes ? bytes.toString('utf8', location, end) : sql.slice(location, end);
    return { node: required(stmt, 'statement'), text, location };
  });
}

function parseTree(sql: string): RawStmt[] {
  if (sql.includes('\0')) {
    const message = 'invalid byte sequence for encoding "UTF8": 0x00';
    throw new SqlError('characterNotInRepertoire', message);
  }
  try {
    return parseSync(sql).stmts ?? [];
  } catch (error) {
    if (!hasSqlDetails(error)) throw crashed(error);
    const details = required(error.sqlDetails, 'error details');
    const { message, cursorPosition } = details;
    // The library gives 0 both for the first character and for no position.
    const located = cursorPosition > 0 || message.includes(' at or near ');
    const location = located ? byteOffset(sql, cursorPosition) : undefined;
    throw new SqlError(conditionOf(details), message, { location });
  }
}

function conditionOf({ message, fileName }: SqlErrorDetails): Condition {
  // The same message is a syntax error for a U& string, which is read after the scanner.
  if (message === 'invalid Unicode escape' && fileName === 'scan.l') return 'invalidEscapeSequence';
  return CONDITIONS.find(([pattern]) => pattern.test(message))?.[1] ?? 'syntaxError';
}

function crashed(error: unknown): SqlError {
  const finish = (): void => (recovery = undefined);
  recovery ??= loadModule().then(finish, finish);
  if (error instanceof Error && /memory/.test(error.message)) {
    return new SqlError('statementTooComplex', 'statement is too large or too deep to parse');
  }
  return toSqlError(error);
}

/** Errors count characters, while the tree counts bytes. */
function byteOffset(sql: string, characters: number): number {
  let end = 0;
  for (let seen = 0; seen < characters && end < sql.length; seen++) {
    end += (sql.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  }
  return Buffer.byteLength(sql.slice(0, end));
}
