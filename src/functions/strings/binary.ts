import { createHash } from 'node:crypto';
import { SqlError } from '../../errors/sql-error.ts';
import { byteaType } from '../../types/bytea.ts';
import { checkInt4, int4Type, int8Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';
import { fromByteString, toByteString } from './byte-strings.ts';
import { concatenate } from './size-limit.ts';
import { overlay, position, substring, trim, TRIM_FUNCTIONS } from './slicing.ts';

function checkIndex(index: number | bigint, length: number): number {
  if (index >= 0 && index < length) return Number(index);
  throw new SqlError('arraySubscriptError', `index ${index} out of valid range, 0..${length - 1}`);
}

/** Bits are numbered from the low end of each byte. */
function locateBit(bytes: Uint8Array, index: bigint): { offset: number; mask: number } {
  const bit = checkIndex(index, bytes.length * 8);
  return { offset: Math.floor(bit / 8), mask: 1 << (bit % 8) };
}

function getBit(bytes: Uint8Array, index: bigint): number {
  const { offset, mask } = locateBit(bytes, index);
  return bytes[offset] & mask ? 1 : 0;
}

function setBit(bytes: Uint8Array, index: bigint, bit: number): Uint8Array {
  const { offset, mask } = locateBit(bytes, index);
  if (bit !== 0 && bit !== 1) throw new SqlError('invalidParameterValue', 'new bit must be 0 or 1');
  return bytes.with(offset, (bytes[offset] & ~mask) | (mask * bit));
}

function countBits(bytes: Uint8Array): bigint {
  let count = 0;
  for (const byte of bytes) for (let rest = byte; rest !== 0; rest &= rest - 1) count++;
  return BigInt(count);
}

function subarray(bytes: Uint8Array, start: number, count?: number): Uint8Array {
  return fromByteString(substring(toByteString(bytes), start, count));
}

function overlayBytes(
  bytes: Uint8Array,
  inserted: Uint8Array,
  start: number,
  count?: number,
): Uint8Array {
  return fromByteString(overlay(toByteString(bytes), toByteString(inserted), start, count));
}

const BYTEAS = [byteaType, byteaType] as const;

export const binaryFamily: FunctionFamily = {
  functions: [
    scalar(
      'byteacat',
      BYTEAS,
      byteaType,
      ([left, right]) => fromByteString(concatenate(toByteString(left), toByteString(right))),
      { operator: '||' },
    ),
    scalar('length', [byteaType], int4Type, ([bytes]) => bytes.length),
    scalar('octet_length', [byteaType], int4Type, ([bytes]) => bytes.length),
    scalar('bit_length', [byteaType], int4Type, ([bytes]) => checkInt4(bytes.length * 8)),
    scalar('bit_count', [byteaType], int8Type, ([bytes]) => countBits(bytes)),
    ...['substring', 'substr'].flatMap((name) => [
      scalar(name, [byteaType, int4Type], byteaType, ([bytes, start]) => subarray(bytes, start)),
      scalar(name, [byteaType, int4Type, int4Type], byteaType, ([bytes, start, count]) =>
        subarray(bytes, start, count),
      ),
    ]),
    ...TRIM_FUNCTIONS.map(([name, ends]) =>
      scalar(name, BYTEAS, byteaType, ([bytes, unwanted]) =>
        fromByteString(trim(toByteString(bytes), toByteString(unwanted), ends)),
      ),
    ),
    scalar('position', BYTEAS, int4Type, ([bytes, sought]) =>
      position(toByteString(bytes), toByteString(sought)),
    ),
    scalar('overlay', [...BYTEAS, int4Type], byteaType, ([bytes, inserted, start]) =>
      overlayBytes(bytes, inserted, start),
    ),
    scalar(
      'overlay',
      [...BYTEAS, int4Type, int4Type],
      byteaType,
      ([bytes, inserted, start, count]) => overlayBytes(bytes, inserted, start, count),
    ),
    scalar(
      'get_byte',
      [byteaType, int4Type],
      int4Type,
      ([bytes, index]) => bytes[checkIndex(index, bytes.length)],
    ),
    scalar('set_byte', [byteaType, int4Type, int4Type], byteaType, ([bytes, index, byte]) =>
      bytes.with(checkIndex(index, bytes.length), byte),
    ),
    scalar('get_bit', [byteaType, int8Type], int4Type, ([bytes, index]) => getBit(bytes, index)),
    scalar('set_bit', [byteaType, int8Type, int4Type], byteaType, ([bytes, index, bit]) =>
      setBit(bytes, index, bit),
    ),
    scalar('md5', [textType], textType, ([text]) => createHash('md5').update(text).digest('hex')),
    scalar('md5', [byteaType], textType, ([bytes]) =>
      createHash('md5').update(bytes).digest('hex'),
    ),
    ...['sha224', 'sha256', 'sha384', 'sha512'].map((name) =>
      scalar(
        name,
        [byteaType],
        byteaType,
        ([bytes]) => new Uint8Array(createHash(name).update(bytes).digest()),
      ),
    ),
  ],
};
