/** Finds where a row ends, by all of PostgreSQL's rules. The line kernel takes the plain cases. */
import { badFormat } from './copy-errors.ts';
import { BACKSLASH, CARRIAGE_RETURN, type Dialect, NEWLINE, PERIOD } from './options.ts';

export type LineEnding = '\n' | '\r' | '\r\n';

export interface Line {
  readonly end: number;
  /** Where the next line starts; absent when the data ends here. */
  readonly next?: number;
}

/** How far the rules look past a byte: the rest of `\.` and a two-byte ending. */
const LOOKAHEAD = 3;

export class LineReader {
  /** The first line's ending, which every other must have too. */
  ending: LineEnding | undefined;
  /** Of the line last read, or of the one at which reading failed. */
  lineNumber = 0;
  /** Where reading failed. */
  failedAt = 0;

  constructor(private readonly dialect: Dialect) {}

  /** Gives nothing when it takes more bytes to tell. */
  read(bytes: Uint8Array, start: number, isFinal: boolean): Line | undefined {
    const before = this.lineNumber++;
    const limit = isFinal ? bytes.length : bytes.length - LOOKAHEAD;
    const line = this.dialect.isCsv
      ? this.readCsv(bytes, start, limit)
      : this.readText(bytes, start, limit);
    if (line || isFinal) return line ?? { end: bytes.length };
    this.lineNumber = before;
    return undefined;
  }

  private readText(bytes: Uint8Array, start: number, limit: number): Line | undefined {
    for (let at = start; at < limit; at++) {
      if (isLineBreak(bytes[at])) return this.endLine(bytes, at);
      if (bytes[at] !== BACKSLASH) continue;
      if (this.isEndMarker(bytes, at)) return { end: at };
      at++;
    }
    return undefined;
  }

  private readCsv(bytes: Uint8Array, start: number, limit: number): Line | undefined {
    const { quote, escape } = this.dialect;
    if (start < limit && this.isEndMarker(bytes, start)) return { end: start };
    const countedBreak = this.ending === '\n' ? NEWLINE : CARRIAGE_RETURN;
    let isQuoted = false;
    for (let at = start; at < limit; at++) {
      const byte = bytes[at];
      if (byte === quote) isQuoted = !isQuoted;
      else if (!isQuoted && isLineBreak(byte)) return this.endLine(bytes, at);
      else if (isQuoted && byte === countedBreak) this.lineNumber++;
      else if (isQuoted && byte === escape && [quote, escape].includes(bytes[at + 1])) at++;
    }
    return undefined;
  }

  private endLine(bytes: Uint8Array, at: number): Line {
    const isNewline = bytes[at] === NEWLINE;
    const isPair = !isNewline && bytes[at + 1] === NEWLINE && this.ending !== '\r';
    const found = isNewline ? '\n' : isPair ? '\r\n' : '\r';
    this.ending ??= found;
    if (found === this.ending) return { end: at, next: at + found.length };
    this.failedAt = at;
    const [name, letter] = isNewline ? ['newline', 'n'] : ['carriage return', 'r'];
    throw this.dialect.isCsv
      ? badFormat(`unquoted ${name} found in data`, `Use quoted CSV field to represent ${name}.`)
      : badFormat(`literal ${name} found in data`, `Use "\\${letter}" to represent ${name}.`);
  }

  /** In CSV, `\.` with anything but a line break after it is data. */
  private isEndMarker(bytes: Uint8Array, at: number): boolean {
    if (bytes[at] !== BACKSLASH || bytes[at + 1] !== PERIOD) return false;
    this.failedAt = at;
    const wrongEnding = 'end-of-copy marker does not match previous newline style';
    const reject = (message = 'end-of-copy marker corrupt') => {
      if (this.dialect.isCsv) return false;
      throw badFormat(message);
    };
    let last = at + 2;
    if (this.ending === '\r\n') {
      if (bytes[last] === NEWLINE) return reject(wrongEnding);
      if (bytes[last++] !== CARRIAGE_RETURN) return reject();
    }
    if (!isLineBreak(bytes[last])) return reject();
    if (this.ending && !this.ending.endsWith(String.fromCharCode(bytes[last]))) {
      throw badFormat(wrongEnding);
    }
    return true;
  }
}

function isLineBreak(byte: number): boolean {
  return byte === NEWLINE || byte === CARRIAGE_RETURN;
}
