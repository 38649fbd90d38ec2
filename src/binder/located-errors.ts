import { SqlError } from '../errors/sql-error.ts';

/** Runs code that knows no syntax, such as a type's input, and points its errors at a place. */
export function atLocation<T>(location: number | undefined, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (error instanceof SqlError) error.fields.location ??= location;
    throw error;
  }
}
