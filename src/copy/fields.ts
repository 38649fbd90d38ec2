/** Splits one line into fields, by all of PostgreSQL's rules. The kernel takes the plain lines. */
import { decodeUtf8 } from '../types/utf8.ts';
import { badFormat } from './copy-errors.ts';
import { BACKSLASH, CONTROL_ESCAPES, type CopyOptions, type Dialect } from './options.ts';

/** Null stands for NULL. */
export type Field = string | null;

export function splitFields(line: Buffer, dialect: Dialect): Field[] {
  const scanner = new FieldScanner(line, dialect);
  const fields = [];
  do fields.push(dialect.isCsv ? scanner.readCsv() : scanner.readText());
  while (scanner.skipDelimiter());
  return fields;
}

/** FORCE_NOT_NULL and FORCE_NULL, for the field at this index. */
export function forced(field: Field, index: number, options: CopyOptions): Field {
  if (field === null) return options.forceNotNull.includes(index) ? options.nullText : null;
  return field === options.nullText && options.forceNull.includes(index) ? null : field;
}

const CONTROL_BYTES = new Map(
  Object.entries(CONTROL_ESCAPES).map(([letter, control]) => [
    letter.charCodeAt(0),
    control.charCodeAt(0),
  ]),
);
const HEX_PREFIX = 'x'.charCodeAt(0);

class FieldScanner {
  private at = 0;
  private readonly output: Buffer;
  private length = 0;

  constructor(
    private readonly line: Buffer,
    private readonly dialect: Dialect,
  ) {
    this.output = Buffer.allocUnsafe(line.length);
  }

  skipDelimiter(): boolean {
    return this.at++ < this.line.length;
  }

  readText(): Field {
    const start = this.at;
    let end = start;
    this.length = 0;
    while (this.isInField()) {
      const byte = this.line[this.at++];
      // A backslash that ends the data is dropped.
      if (byte === BACKSLASH && this.at === this.line.length) break;
      this.output[this.length++] = byte === BACKSLASH ? this.readEscape() : byte;
      end = this.at;
    }
    if (this.isNullMarker(start, end)) return null;
    // Escapes can spell bytes that the check of the line never saw.
    return this.length < end - start
      ? decodeUtf8(this.output.subarray(0, this.length))
      : this.text();
  }

  readCsv(): Field {
    const start = this.at;
    this.length = 0;
    while (this.isInField()) {
      const byte = this.line[this.at++];
      if (byte === this.dialect.quote) this.readQuoted();
      else this.output[this.length++] = byte;
    }
    // The marker holds no quote, so a quoted field never matches it.
    return this.isNullMarker(start, this.at) ? null : this.text();
  }

  private isInField(): boolean {
    return this.at < this.line.length && this.line[this.at] !== this.dialect.delimiter;
  }

  private isNullMarker(start: number, end: number): boolean {
    const { nullMarker } = this.dialect;
    return end - start === nullMarker.length && nullMarker.equals(this.line.subarray(start, end));
  }

  private text(): string {
    return this.output.toString('utf8', 0, this.length);
  }

  private readEscape(): number {
    const octal = this.readDigits(8, 3);
    if (octal !== undefined) return octal;
    const byte = this.line[this.at++];
    return (byte === HEX_PREFIX ? this.readDigits(16, 2) : CONTROL_BYTES.get(byte)) ?? byte;
  }

  private readDigits(radix: number, most: number): number | undefined {
    let value: number | undefined;
    for (const end = Math.min(this.at + most, this.line.length); this.at < end; this.at++) {
      const digit = parseInt(String.fromCharCode(this.line[this.at]), radix);
      if (Number.isNaN(digit)) break;
      value = (value ?? 0) * radix + digit;
    }
    return value;
  }

  private readQuoted(): void {
    const { quote, escape } = this.dialect;
    while (this.at < this.line.length) {
      const byte = this.line[this.at++];
      const next = this.line[this.at];
      const escapes = byte === escape && (next === escape || next === quote);
      if (!escapes && byte === quote) return;
      this.output[this.length++] = escapes ? this.line[this.at++] : byte;
    }
    throw badFormat('unterminated CSV quoted field');
  }
}
