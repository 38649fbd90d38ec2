import { closeSync, openSync, writeFileSync } from 'node:fs';
import { FIELD_SEPARATOR } from '../suite.ts';

const BUFFER_BYTES = 1 << 20;
const LONGEST_ROW_BYTES = 1 << 16;
const SEPARATOR = FIELD_SEPARATOR.charCodeAt(0);
const NEWLINE = '\n'.charCodeAt(0);
const MINUS = '-'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);

/**
 * Streams rows of ASCII fields to a table's file. Fields go straight into one buffer: building
 * a string for each would take most of a generator's time.
 */
export class RowWriter {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private readonly file: number;
  private length = 0;

  constructor(path: string) {
    this.file = openSync(path, 'w');
  }

  text(value: string): void {
    const { buffer, length } = this;
    for (let index = 0; index < value.length; index++) {
      buffer[length + index] = value.charCodeAt(index);
    }
    this.length += value.length;
    this.put(SEPARATOR);
  }

  integer(value: number): void {
    if (value < 0) this.put(MINUS);
    this.putDigits(Math.abs(value), 1);
    this.put(SEPARATOR);
  }

  /** A decimal with two places, given in hundredths. */
  hundredths(value: number): void {
    if (value < 0) this.put(MINUS);
    const magnitude = Math.abs(value);
    this.putDigits(Math.floor(magnitude / 100), 1);
    this.put(POINT);
    this.putDigits(magnitude % 100, 2);
    this.put(SEPARATOR);
  }

  endRow(): void {
    // The last field's separator becomes the line's end.
    this.buffer[this.length - 1] = NEWLINE;
    if (this.length > BUFFER_BYTES - LONGEST_ROW_BYTES) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.file);
    }
  }

  private put(byte: number): void {
    this.buffer[this.length++] = byte;
  }

  private putDigits(value: number, leastDigits: number): void {
    let digits = 1;
    for (let bound = 10; bound <= value || digits < leastDigits; bound *= 10) digits++;
    let rest = value;
    for (let index = this.length + digits - 1; index >= this.length; index--) {
      const quotient = Math.floor(rest / 10);
      this.buffer[index] = ZERO + rest - quotient * 10;
      rest = quotient;
    }
    this.length += digits;
  }

  private flush(): void {
    writeFileSync(this.file, this.buffer.subarray(0, this.length));
    this.length = 0;
  }
}

/** Runs `write` on a new file, and closes it whatever happens. */
export function writeRows(path: string, write: (writer: RowWriter) => void): void {
  const writer = new RowWriter(path);
  try {
    write(writer);
  } finally {
    writer.close();
  }
}
