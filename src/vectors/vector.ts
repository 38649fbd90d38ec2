import { type Address, NULL_ADDRESS, POINTER_SIZE } from '../memory/heap.ts';
import type { Layout } from '../types/definition.ts';

export const VARYING_SCALE = -1;

/** A text or blob item: its length, and above that its address. */
export const REFERENCE_SIZE = 4 + POINTER_SIZE;

/** The width of an item that can hold any value of the layout. */
export const FULL_WIDTHS: Readonly<Record<Layout, number>> = {
  boolean: 1,
  int32: 4,
  int64: 8,
  float64: 8,
  numeric: 8,
  text: REFERENCE_SIZE,
  blob: REFERENCE_SIZE,
};

export interface Dictionary {
  /** Never itself dictionary-coded. */
  readonly values: Vector;
  readonly size: number;
}

/**
 * Describes one column's values where they lie in the heap. Plain data, which owns nothing.
 * Kernels are specialised to the encoding, so stored columns are read in place.
 *
 * Under a NULL lies an item that is safe to read, such as zero.
 */
export interface Vector {
  readonly layout: Layout;
  /** Row `r` has its item at `data + r * stride`. */
  readonly data: Address;
  /**
   * Of one item, in bytes. Integers and scaled numerics are signed, and may be narrower than their
   * layout. Width 7 is the top of a packed numeric whose scale is known.
   */
  readonly width: number;
  /** Zero for a constant, and a row's size for a field of stored rows. */
  readonly stride: number;
  /** A byte for each row, 1 for NULL; or the null address when no row is NULL. */
  readonly nulls: Address;
  readonly nullStride: number;
  /** Numerics with a common scale are integers; those of varying scale are packed (`decimal.ts`). */
  readonly scale: number;
  /** When set, items are 4-byte offsets from here, and a value ends where the next one starts. */
  readonly bytes: Address;
  /** When set, items are unsigned codes of 1 or 2 bytes. */
  readonly dictionary: Dictionary | undefined;
  /** Equal for vectors that the same kernel can read. */
  readonly shape: string;
}

export type VectorParts = Pick<Vector, 'layout' | 'data'> & Partial<Omit<Vector, 'shape'>>;

export function createVector(parts: VectorParts): Vector {
  const { layout, data, width = FULL_WIDTHS[layout], stride = width, dictionary } = parts;
  const { nulls = NULL_ADDRESS, nullStride = 1, bytes = NULL_ADDRESS } = parts;
  const scale = layout === 'numeric' ? (parts.scale ?? VARYING_SCALE) : 0;
  let shape = `${layout}${width}/${stride}.${scale}`;
  if (nulls !== NULL_ADDRESS) shape += `?${nullStride}`;
  if (bytes !== NULL_ADDRESS) shape += '+';
  if (dictionary) shape += `[${dictionary.values.shape}]`;
  return { layout, data, width, stride, nulls, nullStride, scale, bytes, dictionary, shape };
}

/** The same encoding at another place. Cheaper than describing it anew. */
export function moveVector(vector: Vector, data: Address, nulls: Address): Vector {
  const { layout, width, stride, nullStride, scale, bytes, dictionary, shape } = vector;
  if (!isNullable(vector)) nulls = NULL_ADDRESS;
  return { layout, data, width, stride, nulls, nullStride, scale, bytes, dictionary, shape };
}

/** The rows from `first` on. */
export function sliceVector(vector: Vector, first: number): Vector {
  const { data, stride, nulls, nullStride } = vector;
  return moveVector(vector, data + first * stride, nulls + first * nullStride);
}

export function isNullable(vector: Vector): boolean {
  return vector.nulls !== NULL_ADDRESS;
}

export function mayHoldNull(vector: Vector): boolean {
  return isNullable(vector) || (vector.dictionary ? isNullable(vector.dictionary.values) : false);
}

/** The scale that all of a numeric vector's values have, or `VARYING_SCALE`. */
export function commonScale(vector: Vector): number {
  return (vector.dictionary?.values ?? vector).scale;
}

/** The narrowest width for signed integers of this many bits. */
export function widthForBits(bits: number): number {
  return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8;
}
