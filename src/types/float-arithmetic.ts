import { SqlError } from '../errors/sql-error.ts';

export function compareFloats(left: number, right: number): number {
  if (left < right) return -1;
  if (left > right) return 1;
  return Number(Number.isNaN(left)) - Number(Number.isNaN(right));
}

export function isInfinite(value: number): boolean {
  return value === Infinity || value === -Infinity;
}

export function floatOverflow(): SqlError {
  return new SqlError('numericValueOutOfRange', 'value out of range: overflow');
}

export function floatUnderflow(): SqlError {
  return new SqlError('numericValueOutOfRange', 'value out of range: underflow');
}

/** Rounds to a whole number, ties to even. */
export function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
