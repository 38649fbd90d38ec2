import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import { binaryForm, exactly, invalidSyntax, trimSpace } from './input.ts';
import { TypeOid } from './sql-type.ts';

export const INT8_MIN = -(2n ** 63n);
export const INT8_MAX = 2n ** 63n - 1n;
export const OID_MAX = 2n ** 32n - 1n;

export function outOfRange(typeName: string): SqlError {
  return new SqlError('numericValueOutOfRange', `${typeName} out of range`);
}

/** Checks a whole number's range. Like `checkInt4`, it also turns -0 into 0. */
export function checkInt2(value: number): number {
  const narrowed = (value << 16) >> 16;
  if (narrowed !== value) throw outOfRange('smallint');
  return narrowed;
}

export function checkInt4(value: number): number {
  const narrowed = value | 0;
  if (narrowed !== value) throw outOfRange('integer');
  return narrowed;
}

export function checkInt8(value: bigint): bigint {
  if (BigInt.asIntN(64, value) !== value) throw outOfRange('bigint');
  return value;
}

/** Reads a sign and digits, or gives NaN. The result is exact only while it is a safe integer. */
function readDigits(text: string): number {
  const first = text.charCodeAt(0);
  const start = first === 0x2d || first === 0x2b ? 1 : 0;
  if (start === text.length) return NaN;
  let value = 0;
  for (let index = start; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return first === 0x2d ? 0 - value : value;
}

function readInteger(text: string, typeName: string): number {
  let value = readDigits(text);
  if (Number.isNaN(value)) value = readDigits(trimSpace(text));
  if (Number.isNaN(value)) throw invalidSyntax(typeName, text);
  return value;
}

function inputOutOfRange(text: string, typeName: string): SqlError {
  const message = `value "${text}" is out of range for type ${typeName}`;
  return new SqlError('numericValueOutOfRange', message);
}

function parseNarrow(text: string, typeName: string, maximum: number): number {
  const value = readInteger(text, typeName);
  if (value > maximum || value < -maximum - 1) throw inputOutOfRange(text, typeName);
  return value | 0;
}

function parseInt8(text: string): bigint {
  const approximation = readInteger(text, 'bigint');
  if (Number.isSafeInteger(approximation)) return BigInt(approximation);
  const value = Number.isFinite(approximation) ? BigInt(text) : undefined;
  if (value === undefined || value < INT8_MIN || value > INT8_MAX)
    throw inputOutOfRange(text, 'bigint');
  return value;
}

/** A negative number is accepted as the OID with the same 32 bits. */
function parseOid(text: string): bigint {
  const value = readInteger(text, 'oid');
  if (value < -(2 ** 31) || value >= 2 ** 32) throw inputOutOfRange(text, 'oid');
  return BigInt(value >>> 0);
}

export function compareBigInts(left: bigint, right: bigint): number {
  return left < right ? -1 : left > right ? 1 : 0;
}

export const int2Type: TypeDefinition<number> = {
  oid: TypeOid.int2,
  name: 'int2',
  displayName: 'smallint',
  category: 'numeric',
  length: 2,
  layout: 'int32',
  parse: (text) => parseNarrow(text, 'smallint', 0x7fff),
  format: (value) => `${value}`,
  parseBinary: (bytes) => exactly(2, bytes).readInt16BE(),
  formatBinary: (value) => binaryForm(2, (bytes) => bytes.writeInt16BE(value)),
  compare: (left, right) => left - right,
};

export const int4Type: TypeDefinition<number> = {
  oid: TypeOid.int4,
  name: 'int4',
  displayName: 'integer',
  category: 'numeric',
  length: 4,
  layout: 'int32',
  parse: (text) => parseNarrow(text, 'integer', 0x7fffffff),
  format: (value) => `${value}`,
  parseBinary: (bytes) => exactly(4, bytes).readInt32BE(),
  formatBinary: (value) => binaryForm(4, (bytes) => bytes.writeInt32BE(value)),
  compare: (left, right) => left - right,
};

export const int8Type: TypeDefinition<bigint> = {
  oid: TypeOid.int8,
  name: 'int8',
  displayName: 'bigint',
  category: 'numeric',
  length: 8,
  layout: 'int64',
  parse: parseInt8,
  format: (value) => value.toString(),
  parseBinary: (bytes) => exactly(8, bytes).readBigInt64BE(),
  formatBinary: (value) => binaryForm(8, (bytes) => bytes.writeBigInt64BE(value)),
  compare: compareBigInts,
};

/** OIDs are unsigned, so only the wider layout puts them in order. */
export const oidType: TypeDefinition<bigint> = {
  oid: TypeOid.oid,
  name: 'oid',
  displayName: 'oid',
  category: 'numeric',
  preferred: true,
  length: 4,
  layout: 'int64',
  parse: parseOid,
  format: (value) => value.toString(),
  parseBinary: (bytes) => BigInt(exactly(4, bytes).readUInt32BE()),
  formatBinary: (value) => binaryForm(4, (bytes) => bytes.writeUInt32BE(Number(value))),
  compare: compareBigInts,
};
