/** Reads a body's tokens, and hands the stretches of SQL between them to the SQL parser. */
import { scanSync } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Condition } from '../../errors/sql-state.ts';
import { namesOf, unwrap } from '../nodes.ts';
import { type ParsedStatement, parseStatements } from '../parse.ts';

export interface Token {
  readonly text: string;
  /** The text with ASCII letters in lower case. A quoted name keeps its quotes, and is no keyword. */
  readonly word: string;
  /** In bytes. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

/** These can't name a variable without quotes. */
const RESERVED = new Set(
  `all begin by case declare else end execute for foreach from if in into loop not null or strict
   then to using when while`.split(/\s+/),
);

const NAME = /^([a-z_\u0080-\uffff][\w$\u0080-\uffff]*|(u&)?".*"|\$\d+)$/s;
const STRING = /^((e|u&)?'|\$\D)/;
const NEWLINE = 10;

export class Reader {
  position = 0;
  private readonly bytes: Buffer;
  private readonly tokens: readonly Token[];

  constructor(source: string) {
    this.bytes = Buffer.from(source);
    this.tokens = scan(source, this.bytes);
  }

  /** Past the end, a token with no text. */
  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    if (this.peek().text === '') throw this.syntaxError();
    return this.tokens[this.position++];
  }

  isAt(...words: string[]): boolean {
    return words.includes(this.peek().word);
  }

  /** Takes the next token if it is one of these. */
  accept<const Word extends string>(...words: readonly Word[]): Word | undefined {
    const word = words.find((it) => it === this.peek().word);
    if (word !== undefined) this.position++;
    return word;
  }

  expect(...sequence: string[]): void {
    for (const word of sequence) if (!this.accept(word)) throw this.syntaxError();
  }

  commaList<Item>(readItem: () => Item): Item[] {
    const items = [readItem()];
    while (this.accept(',')) items.push(readItem());
    return items;
  }

  isName(ahead = 0): boolean {
    const { word } = this.peek(ahead);
    return NAME.test(word) && !RESERVED.has(word);
  }

  name(): string {
    if (!this.isName()) throw this.syntaxError();
    return nameOf(this.next());
  }

  /** The parts of the dotted name that comes next, without taking them. */
  peekNames(): string[] {
    const parts = this.isName() ? [nameOf(this.peek())] : [];
    for (let at = 1; parts.length > 0 && this.peek(at).text === '.'; at += 2) {
      if (!NAME.test(this.peek(at + 1).word)) break;
      parts.push(nameOf(this.peek(at + 1)));
    }
    return parts;
  }

  skipNames(count: number): void {
    this.position += 2 * count - 1;
  }

  isString(): boolean {
    return STRING.test(this.peek().word);
  }

  string(): string {
    if (!this.isString()) throw this.syntaxError();
    return unwrap(soleValue(this.next().text), 'A_Const').sval?.sval ?? '';
  }

  /** Takes all that comes before the first of `stops` outside brackets, and gives its text. */
  textUntil(stops: readonly string[], what: 'expression' | 'statement'): string {
    const first = this.position;
    for (let depth = 0; depth > 0 || !this.isAt(...stops); this.position++) {
      if (this.isAt('(', '[')) depth++;
      if (this.isAt(')', ']')) depth--;
      const hasEnded = this.isAt('', ';');
      if (depth < 0 || (hasEnded && depth > 0)) throw this.syntaxError('mismatched parentheses');
      if (hasEnded) throw this.error(`missing "${stops[0].toUpperCase()}" at end of SQL ${what}`);
    }
    if (this.position > first) return this.textOf(first, this.position);
    throw this.syntaxError(what === 'expression' ? 'missing expression' : 'missing SQL statement');
  }

  /** From one token up to another, which is left out. */
  textOf(first: number, end: number): string {
    if (first === end) return '';
    return this.bytes.toString('utf8', this.tokens[first].start, this.tokens[end - 1].end);
  }

  /** `prefix` makes a statement of `text`, which begins at the token `first`. */
  parse(prefix: string, text: string, first: Token): ParsedStatement {
    try {
      return required(parseStatements(prefix + text).at(0), 'statement');
    } catch (error) {
      if (error instanceof SqlError) {
        const offset = (error.fields.location ?? 0) - prefix.length;
        error.fields.location = first.start + Math.max(offset, 0);
      }
      throw error;
    }
  }

  syntaxError(problem = 'syntax error', token = this.peek()): SqlError {
    const place = token.text === '' ? 'at end of input' : `at or near "${token.text}"`;
    return this.error(`${problem} ${place}`, token);
  }

  error(message: string, token = this.peek(), condition: Condition = 'syntaxError'): SqlError {
    return new SqlError(condition, message, { location: token.start });
  }
}

function scan(source: string, bytes: Buffer): Token[] {
  let [line, counted] = [1, 0];
  const spans = [...spansOf(source), { start: bytes.length, end: bytes.length }];
  return spans
    .map(({ start, end }) => {
      for (; counted < start; counted++) if (bytes[counted] === NEWLINE) line++;
      const text = bytes.toString('utf8', start, end);
      const word = text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
      return { text, word, start, end, line };
    })
    .filter(({ text }) => !text.startsWith('--') && !text.startsWith('/*'));
}

/** The library passes a lexical error off as bad JSON, and keeps only the message's first word. */
function spansOf(source: string): readonly { start: number; end: number }[] {
  try {
    // It also writes control characters into its JSON as they are.
    return source === '' ? [] : scanSync(source.replace(/[^\P{Cc}\n\x80-\x9f]/gu, ' ')).tokens;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const isUnterminated = error.message.includes('unterminat');
    const problem = isUnterminated ? 'unterminated string, name or comment' : 'invalid token';
    throw new SqlError('syntaxError', `${problem} in the function's body`);
  }
}

const LONGEST_PLAIN_NAME = 15;

/** The SQL parser knows about quotes, and where to cut a long name. */
function nameOf({ text, word }: Token): string {
  if (!word.includes('"') && (word.length <= LONGEST_PLAIN_NAME || /^\$/.test(word))) return word;
  return namesOf(unwrap(soleValue(`t.${text}`), 'ColumnRef').fields)[1];
}

export function soleValue(expression: string) {
  const { targetList } = unwrap(parseStatements(`SELECT ${expression}`)[0].node, 'SelectStmt');
  return unwrap(targetList?.[0], 'ResTarget').val;
}
