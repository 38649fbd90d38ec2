/**
 * Numerics in the heap. A packed numeric is one 64-bit word:
 *
 *     direct    | unscaled value: 56 bits, signed   | scale: 8 bits |
 *     indirect  | address: 32 bits | unused: 24 bits | 255          |
 *
 * An indirect one can hold any value, as a record: the nearest float64, the length of its text
 * (4 bytes), and that text. The float lets kernels order and hash it without reading the text.
 */
import { type Address, bytesAt, heapBytes, heapView } from '../memory/heap.ts';
import type { Region } from '../memory/region.ts';
import { formatNumeric, parseNumeric } from '../types/numeric/text.ts';
import type { Numeric } from '../types/value.ts';

/** An unscaled value in a vector fits this many bits, sign included, whether packed or not. */
export const DECIMAL_BITS = 56;
/** Up to here a power of ten is exact as a float. */
export const LARGEST_DIRECT_SCALE = 22;
export const INDIRECT_TAG = 255;

export const RECORD_LENGTH = 8;
export const RECORD_TEXT = 12;

export function isDirect({ unscaled, scale, special }: Numeric): boolean {
  const fits = BigInt.asIntN(DECIMAL_BITS, unscaled) === unscaled;
  return fits && scale <= LARGEST_DIRECT_SCALE && !special;
}

/** Never puts two values in the wrong order, and is the same for equal ones. */
export function nearestFloat(value: Numeric): number {
  if (value.special) return value.special === '-Infinity' ? -Infinity : Infinity;
  return Number(`${value.unscaled}e-${value.scale}`) + 0;
}

/** Where the bytes that an item points to are put. */
export type PayloadSpace = Pick<Region, 'allocateUnaligned'>;

export function packNumeric(value: Numeric, region: PayloadSpace): bigint {
  if (isDirect(value)) return (value.unscaled << 8n) | BigInt(value.scale);
  const text = formatNumeric(value);
  const record = region.allocateUnaligned(RECORD_TEXT + text.length);
  heapView.setFloat64(record, value.special ? nearestFloat(value) : Number(text) + 0, true);
  heapView.setUint32(record + RECORD_LENGTH, text.length, true);
  for (let at = 0; at < text.length; at++)
    heapBytes[record + RECORD_TEXT + at] = text.charCodeAt(at);
  return BigInt.asIntN(64, (BigInt(record) << 32n) | BigInt(INDIRECT_TAG));
}

export function unpackNumeric(word: bigint): Numeric {
  const scale = Number(word & 0xffn);
  if (scale !== INDIRECT_TAG) return { unscaled: word >> 8n, scale };
  const record: Address = Number(BigInt.asUintN(32, word >> 32n));
  const length = heapView.getUint32(record + RECORD_LENGTH, true);
  return parseNumeric(bytesAt(record + RECORD_TEXT, length).toString('latin1'));
}
