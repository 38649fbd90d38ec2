import { SqlError } from '../../errors/sql-error.ts';
import type { ArrayDatum, Datum, Dimension } from '../value.ts';

export const MAXIMUM_DIMENSIONS = 6;

/** Elements are JavaScript values while a function works on them, and a thread's heap is finite. */
const MAXIMUM_ELEMENTS = 2 ** 24;

const INT4_MAX = 2 ** 31 - 1;

export const EMPTY_ARRAY: ArrayDatum<never> = { dimensions: [], elements: [] };

/** An array of one dimension. */
export function listOf<T extends Datum>(elements: readonly (T | null)[], lower = 1): ArrayDatum<T> {
  return shapedAs([{ lower, length: elements.length }], elements);
}

/** Stops at the size limit, however many elements there would be. */
export function collectList<T extends Datum>(source: Iterable<T | null>): ArrayDatum<T> {
  const elements: (T | null)[] = [];
  for (const element of source) checkElementCount(elements.push(element));
  return listOf(elements);
}

export function shapedAs<T extends Datum>(
  dimensions: readonly Dimension[],
  elements: readonly (T | null)[],
): ArrayDatum<T> {
  return checkedSize(dimensions) === 0 ? EMPTY_ARRAY : { dimensions, elements };
}

export function mapElements<From extends Datum, To extends Datum>(
  { dimensions, elements }: ArrayDatum<From>,
  map: (element: From) => To | null,
): ArrayDatum<To> {
  return { dimensions, elements: elements.map((each) => (each === null ? null : map(each))) };
}

export function upperOf({ lower, length }: Dimension): number {
  return lower + length - 1;
}

export function sizeOf(dimensions: readonly Dimension[]): number {
  return dimensions.length === 0 ? 0 : dimensions.reduce((size, { length }) => size * length, 1);
}

export function checkDimensionCount(count: number): void {
  if (count <= MAXIMUM_DIMENSIONS) return;
  const message = `number of array dimensions (${count}) exceeds the maximum allowed (${MAXIMUM_DIMENSIONS})`;
  throw new SqlError('programLimitExceeded', message);
}

export function checkElementCount(count: number): void {
  if (count <= MAXIMUM_ELEMENTS) return;
  const message = `array size exceeds the maximum allowed (${MAXIMUM_ELEMENTS})`;
  throw new SqlError('programLimitExceeded', message);
}

/** The number of elements. Call it before making them. */
export function checkedSize(dimensions: readonly Dimension[]): number {
  checkDimensionCount(dimensions.length);
  const size = sizeOf(dimensions);
  checkElementCount(dimensions.some(({ length }) => length < 0) ? Infinity : size);
  for (const { lower, length } of dimensions) {
    if (lower + length <= INT4_MAX) continue;
    throw new SqlError('programLimitExceeded', `array lower bound is too large: ${lower}`);
  }
  return size;
}

export function sameDimensions(left: readonly Dimension[], right: readonly Dimension[]): boolean {
  return (
    left.length === right.length &&
    left.every(({ lower, length }, at) => lower === right[at].lower && length === right[at].length)
  );
}

/** Such as `[0:2][1:3]`. */
export function describeDimensions(dimensions: readonly Dimension[]): string {
  return dimensions.map((each) => `[${each.lower}:${upperOf(each)}]`).join('');
}

export function subscriptError(message: string, detail?: string): SqlError {
  return new SqlError('arraySubscriptError', message, { detail });
}
