/** Reads JSON text. `JSON.parse` won't do: it rounds numbers, and loses a part's own spelling. */
import { SqlError } from '../../errors/sql-error.ts';

export const MOST_JSON_DEPTH = 2000;

export type JsonKind = 'null' | 'boolean' | 'number' | 'string' | 'array' | 'object';

const KINDS: Readonly<Record<string, JsonKind | undefined>> = {
  '"': 'string',
  '[': 'array',
  '{': 'object',
  n: 'null',
  t: 'boolean',
  f: 'boolean',
};

const LITERAL =
  /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w\x80-\uffff])/y;
const ANY_TOKEN = /[\w.+\-\x80-\uffff]+|"[^"]*"?|[^]/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LONE_SURROGATE = /\p{Surrogate}/u;

const [QUOTE, BACKSLASH, SPACE] = [0x22, 0x5c, 0x20];

const unescape: (quoted: string) => string = JSON.parse;

function invalid(detail: string): SqlError {
  return new SqlError('invalidTextRepresentation', 'invalid input syntax for type json', {
    detail,
  });
}

export class JsonReader {
  private position = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  /** Of the value that comes next. */
  kind(): JsonKind {
    return KINDS[this.peek()] ?? 'number';
  }

  /** Passes a value, and gives it as it was written. */
  raw(): string {
    const kind = this.kind();
    const start = this.position;
    if (kind === 'array') this.elements(() => this.raw());
    else if (kind === 'object')
      this.entries(
        () => this.skipString(),
        () => this.raw(),
      );
    else if (kind === 'string') this.skipString();
    else if (!this.take(LITERAL)) throw this.unexpected('JSON value');
    return this.text.slice(start, this.position);
  }

  string(): string {
    this.peek();
    const start = this.position;
    if (!this.skipString()) return this.text.slice(start + 1, this.position - 1);
    const value = unescape(this.text.slice(start, this.position));
    if (LONE_SURROGATE.test(value)) throw invalid('Unicode surrogates must come in pairs.');
    if (!value.includes('\0')) return value;
    throw new SqlError('untranslatableCharacter', 'unsupported Unicode escape sequence', {
      detail: '\\u0000 cannot be converted to text.',
    });
  }

  /** Passes an array. `read` passes each element. */
  elements<T>(read: () => T): T[] {
    return this.items(']', read);
  }

  /** Passes an object. `read` passes each value. */
  members<T>(read: () => T): [string, T][] {
    return this.entries(() => this.string(), read);
  }

  expectEnd(): void {
    if (this.peek() !== '') throw this.unexpected('end of input');
  }

  private entries<Key, T>(readKey: () => Key, read: () => T): [Key, T][] {
    return this.items('}', () => {
      if (this.peek() !== '"') throw this.unexpected('string');
      const key = readKey();
      if (!this.accept(':')) throw this.unexpected('":"');
      return [key, read()];
    });
  }

  private items<T>(closer: string, read: () => T): T[] {
    if (++this.depth > MOST_JSON_DEPTH) {
      const message = `JSON is nested more than ${MOST_JSON_DEPTH} levels deep`;
      throw new SqlError('statementTooComplex', message);
    }
    this.peek();
    this.position++;
    const items: T[] = [];
    if (!this.accept(closer)) {
      do items.push(read());
      while (this.accept(','));
      if (!this.accept(closer)) throw this.unexpected(`"," or "${closer}"`);
    }
    this.depth--;
    return items;
  }

  /** Tells whether it has an escape. */
  private skipString(): boolean {
    let hasEscape = false;
    for (this.position++; this.position < this.text.length;) {
      const code = this.text.charCodeAt(this.position);
      if (code === BACKSLASH) {
        hasEscape = this.take(ESCAPE);
        const sequence = this.text.slice(this.position, this.position + 2);
        if (!hasEscape) throw invalid(`Escape sequence "${sequence}" is invalid.`);
        continue;
      }
      if (code < SPACE) {
        throw invalid(
          `Character with value 0x${code.toString(16).padStart(2, '0')} must be escaped.`,
        );
      }
      this.position++;
      if (code === QUOTE) return hasEscape;
    }
    throw invalid('The input string ended unexpectedly.');
  }

  /** The next character that is not white space, or nothing at the end. */
  private peek(): string {
    for (; ; this.position++) {
      const next = this.text.charAt(this.position);
      if (next !== ' ' && next !== '\n' && next !== '\t' && next !== '\r') return next;
    }
  }

  private accept(character: string): boolean {
    const isNext = this.peek() === character;
    if (isNext) this.position++;
    return isNext;
  }

  private take(pattern: RegExp): boolean {
    pattern.lastIndex = this.position;
    const matches = pattern.test(this.text);
    if (matches) this.position = pattern.lastIndex;
    return matches;
  }

  private unexpected(wanted: string): SqlError {
    const start = this.position;
    if (!this.take(ANY_TOKEN)) return invalid('The input string ended unexpectedly.');
    return invalid(`Expected ${wanted}, but found "${this.text.slice(start, this.position)}".`);
  }
}

export function quoteJson(text: string): string {
  return JSON.stringify(text);
}
