/** The text form, such as `(1,"a b",)`, in which an empty field is NULL. */
import { SqlError } from '../../errors/sql-error.ts';
import { trimSpace } from '../input.ts';

const NEEDS_QUOTES = /^$|[()",\\ \t-\r]/;

export function formatRecord(fields: readonly (string | null)[]): string {
  const quoted = (text: string) =>
    NEEDS_QUOTES.test(text) ? `"${text.replace(/["\\]/g, '$&$&')}"` : text;
  return `(${fields.map((text) => (text === null ? '' : quoted(text))).join(',')})`;
}

/** Splits a literal into the texts of its fields. */
export function parseRecord(text: string, count: number): (string | null)[] {
  return new RecordParser(text).parse(count);
}

class RecordParser {
  private position: number;

  constructor(private readonly text: string) {
    this.position = text.search(/[^ \t-\r]|$/);
  }

  parse(count: number): (string | null)[] {
    if (!this.accept('(')) throw this.malformed('Missing left parenthesis.');
    const fields = Array.from({ length: count }, (_, index) => {
      if (index > 0 && !this.accept(',')) throw this.malformed('Too few columns.');
      return this.isAtDelimiter() ? null : this.field();
    });
    if (!this.accept(')')) throw this.malformed('Too many columns.');
    if (trimSpace(this.text.slice(this.position)) === '') return fields;
    throw this.malformed('Junk after right parenthesis.');
  }

  private field(): string {
    let field = '';
    let isQuoted = false;
    while (isQuoted || !this.isAtDelimiter()) {
      const character = this.next();
      if (character === '\\') field += this.next();
      else if (character !== '"' || (isQuoted && this.accept('"'))) field += character;
      else isQuoted = !isQuoted;
    }
    return field;
  }

  private isAtDelimiter(): boolean {
    return this.text[this.position] === ',' || this.text[this.position] === ')';
  }

  private next(): string {
    if (this.position === this.text.length) throw this.malformed('Unexpected end of input.');
    return this.text[this.position++];
  }

  private accept(character: string): boolean {
    const isNext = this.text[this.position] === character;
    if (isNext) this.position++;
    return isNext;
  }

  private malformed(detail: string): SqlError {
    const message = `malformed record literal: "${this.text}"`;
    return new SqlError('invalidTextRepresentation', message, { detail });
  }
}
