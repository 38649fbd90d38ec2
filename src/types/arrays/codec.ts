/**
 * An array's blob, which tables store:
 *
 * 1. A byte with the number of dimensions, and the two flags below.
 * 2. For each dimension, its length as a count, and with `HAS_BOUNDS` 4 bytes of lower bound.
 * 3. With `HAS_NULLS`, a bit for each element, lowest first, set for NULL.
 * 4. The elements that are not NULL, as `packing.ts` writes them.
 */
import type { BlobCodec, TypeDefinition } from '../definition.ts';
import { hashMember, mixHash } from '../members.ts';
import { Packer, Unpacker } from '../packing.ts';
import { baseTypeOf, TypeOid } from '../sql-type.ts';
import type { ArrayDatum, Dimension, Value } from '../value.ts';
import { sizeOf } from './dimensions.ts';

export const DIMENSION_BITS = 0x07;
export const HAS_BOUNDS = 0x40;
export const HAS_NULLS = 0x80;

export function arrayCodec(element: TypeDefinition): BlobCodec<ArrayDatum> {
  return {
    isCanonical: packsCanonically(element),
    pack: (array) => pack(array, element),
    unpack: (bytes) => unpack(bytes, element),
    hash: ({ elements }) =>
      elements.reduce<number>((hash, value) => mixHash(hash, hashMember(value, element)), 1),
  };
}

/** Floats have two zeroes, numerics a scale, and `bpchar` its padding. */
function packsCanonically(element: TypeDefinition): boolean {
  const { blob, layout, category } = element;
  if (blob) return blob.isCanonical === true;
  if (layout === 'text') return baseTypeOf(element).oid !== TypeOid.bpchar;
  return category === 'enum' || (layout !== 'float64' && layout !== 'numeric');
}

function pack({ dimensions, elements }: ArrayDatum, element: TypeDefinition): Uint8Array {
  const packer = new Packer();
  const hasBounds = dimensions.some(({ lower }) => lower !== 1);
  const hasNulls = elements.includes(null);
  packer.byte(dimensions.length | (hasBounds ? HAS_BOUNDS : 0) | (hasNulls ? HAS_NULLS : 0));
  for (const { length, lower } of dimensions) {
    packer.count(length);
    if (hasBounds) packer.int32(lower);
  }
  for (let first = 0; hasNulls && first < elements.length; first += 8) {
    let bits = 0;
    for (let bit = 0; bit < 8; bit++) if (elements[first + bit] === null) bits |= 1 << bit;
    packer.byte(bits);
  }
  for (const value of elements) if (value !== null) packer.value(value, element);
  return packer.finish();
}

function unpack(bytes: Uint8Array, element: TypeDefinition): ArrayDatum {
  const unpacker = new Unpacker(bytes);
  const header = unpacker.byte();
  const dimensions: Dimension[] = [];
  for (let left = header & DIMENSION_BITS; left > 0; left--) {
    const length = unpacker.count();
    dimensions.push({ lower: header & HAS_BOUNDS ? unpacker.int32() : 1, length });
  }
  const size = sizeOf(dimensions);
  const nulls =
    header & HAS_NULLS && Uint8Array.from({ length: Math.ceil(size / 8) }, () => unpacker.byte());
  const elements: Value[] = [];
  for (let index = 0; index < size; index++) {
    const isNull = nulls && nulls[index >>> 3] & (1 << (index & 7));
    elements.push(isNull ? null : unpacker.value(element));
  }
  return { dimensions, elements };
}
