import { type Address, readWord, writeWord } from '../memory/heap.ts';
import type { Value } from '../types/value.ts';

/** Whole lines of the client's data in the heap, with a record for each. Plain data. */
export interface Chunk {
  readonly bytes: Address;
  readonly length: number;
  readonly records: Address;
  readonly rowCount: number;
  /** For columns whose defaults need the session: a value for each row. */
  readonly drawn?: readonly { readonly position: number; readonly values: readonly Value[] }[];
}

// A row's record: its offsets in the chunk, without the line ending, and its line's number.
export const ROW_START = 0;
export const ROW_END = 4;
export const ROW_LINE = 8;
export const RECORD_SIZE = 12;

export interface RowRecord {
  readonly start: number;
  readonly end: number;
  /** Of its last line, when quotes let it span several. */
  readonly line: number;
}

export function readRecord(records: Address, row: number): RowRecord {
  const field = (offset: number) => readWord(records + row * RECORD_SIZE + offset);
  return { start: field(ROW_START), end: field(ROW_END), line: field(ROW_LINE) };
}

export function writeRecord(records: Address, row: number, { start, end, line }: RowRecord): void {
  const record = records + row * RECORD_SIZE;
  writeWord(record + ROW_START, start);
  writeWord(record + ROW_END, end);
  writeWord(record + ROW_LINE, line);
}
