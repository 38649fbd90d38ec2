import { constants } from 'node:buffer';
import { SqlError } from '../../errors/sql-error.ts';

/** Refuses a result that is longer than a JavaScript string can be, before it is built. */
export function checkLength(length: number): void {
  if (length > constants.MAX_STRING_LENGTH) {
    throw new SqlError('programLimitExceeded', 'requested length too large');
  }
}

export function concatenate(left: string, right: string): string {
  checkLength(left.length + right.length);
  return left + right;
}

export function join(parts: readonly string[], separator: string): string {
  checkLength(parts.reduce((sum, part) => sum + part.length + separator.length, 0));
  return parts.join(separator);
}
