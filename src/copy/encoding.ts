import { isUtf8 } from 'node:buffer';
import { decodeUtf8 } from '../types/utf8.ts';
import type { RowRecord } from './chunk.ts';
import { at } from './copy-errors.ts';
import { CARRIAGE_RETURN, type CopyTarget, NEWLINE } from './options.ts';

/** The error shows a whole sequence, even if that reaches past the row's end. */
const LONGEST_SEQUENCE = 4;

export function isValidText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.includes(0);
}

export function checkEncoding({ table, options }: CopyTarget, data: Buffer, row: RowRecord): void {
  const bytes = data.subarray(row.start, row.end);
  if (isValidText(bytes)) return;
  const lineBreak = data[row.end] === CARRIAGE_RETURN ? CARRIAGE_RETURN : NEWLINE;
  const linesAfter = options.format === 'csv' ? breaksAfterFault(bytes, lineBreak) : 0;
  const place = { table, line: Math.max(1, row.line - linesAfter) };
  at(place, () => decodeUtf8(data.subarray(row.start, row.end + LONGEST_SEQUENCE - 1)));
}

/** A quoted field may go on for some lines after its first invalid byte. */
function breaksAfterFault(bytes: Buffer, lineBreak: number): number {
  let [count, start] = [0, 0];
  for (let end; (end = bytes.indexOf(lineBreak, start)) >= 0; start = end + 1) {
    if (count > 0 || !isValidText(bytes.subarray(start, end))) count++;
  }
  return count;
}
