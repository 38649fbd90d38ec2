import { SqlError } from '../../errors/sql-error.ts';
import { corruptFile } from '../disk/disk-error.ts';
import { MalformedData } from './bytes.ts';

/** Of the data directory. Raise it when a release stores what an earlier one would misread. */
export const FORMAT = 1;

export function checkFormat(subject: string, format: number): void {
  if (format <= FORMAT) return;
  const message = `${subject} has format ${format}, but this version of Midas reads up to format ${FORMAT}`;
  throw new SqlError('featureNotSupported', message, { hint: 'Use a newer version of Midas.' });
}

/** Blames the file for what makes no sense. */
export function whileDecoding<Result>(path: string, decode: () => Result): Result {
  try {
    return decode();
  } catch (error) {
    throw error instanceof MalformedData ? corruptFile(path, error.message) : error;
  }
}
