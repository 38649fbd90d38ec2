import { SqlError } from '../../../src/errors/sql-error.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';

/** The result, or the SQLSTATE if there is none, so that one table holds both. */
export function outcome(compute) {
  try {
    return compute();
  } catch (error) {
    if (error instanceof SqlError) return `ERROR ${error.code}`;
    throw error;
  }
}

export function roundTrip(type, text, settings = {}) {
  const context = { ...DEFAULT_FORMAT, ...settings };
  return outcome(() => type.format(type.parse(text, context), context));
}
