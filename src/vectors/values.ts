/** Moves single values between vectors and scalar code. */
import { required } from '../errors/invariant.ts';
import { type Address, bytesAt, heapBytes, heapView, NULL_ADDRESS } from '../memory/heap.ts';
import type { Region } from '../memory/region.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import { type Datum, isNumeric, type Value } from '../types/value.ts';
import { isDirect, packNumeric, type PayloadSpace, unpackNumeric } from './decimal.ts';
import {
  createVector,
  FULL_WIDTHS,
  isNullable,
  VARYING_SCALE,
  type Vector,
  widthForBits,
} from './vector.ts';

export type ValueReader = (row: number) => Value;

export function valueReader(vector: Vector, type: SqlType): ValueReader {
  const read = vector.dictionary
    ? codedReader(vector, valueReader(vector.dictionary.values, type))
    : plainReader(vector, definitionOf(type));
  if (!isNullable(vector)) return read;
  const { nulls, nullStride } = vector;
  return (row) => (heapBytes[nulls + row * nullStride] === 0 ? read(row) : null);
}

function codedReader({ data, stride, width }: Vector, readEntry: ValueReader): ValueReader {
  return width === 1
    ? (row) => readEntry(heapBytes[data + row * stride])
    : (row) => readEntry(heapView.getUint16(data + row * stride, true));
}

function plainReader(vector: Vector, definition: TypeDefinition): ValueReader {
  const { data, stride, width, scale } = vector;
  switch (vector.layout) {
    case 'boolean':
      return (row) => heapBytes[data + row * stride] !== 0;
    case 'int32':
      return (row) => readNarrow(data + row * stride, width);
    case 'int64':
      return (row) => readWide(data + row * stride, width);
    case 'float64':
      return (row) => heapView.getFloat64(data + row * stride, true);
    case 'numeric':
      return scale === VARYING_SCALE
        ? (row) => unpackNumeric(readWide(data + row * stride, width))
        : (row) => ({ unscaled: readWide(data + row * stride, width), scale });
    case 'text':
      return (row) => bytesOf(vector, row).toString();
    case 'blob': {
      const codec = required(definition.blob, 'blob codec');
      return (row) => codec.unpack(bytesOf(vector, row));
    }
  }
}

function readNarrow(address: Address, width: number): number {
  if (width === 4) return heapView.getInt32(address, true);
  return width === 2 ? heapView.getInt16(address, true) : heapView.getInt8(address);
}

function readWide(address: Address, width: number): bigint {
  if (width === 8) return heapView.getBigInt64(address, true);
  if (width === 7) return heapView.getBigInt64(address - 1, true) >> 8n;
  return BigInt(readNarrow(address, width));
}

/** A view of a text or blob that is neither NULL nor dictionary-coded. */
export function bytesOf({ data, stride, bytes }: Vector, row: number): Buffer {
  const first = heapView.getUint32(data + row * stride, true);
  const second = heapView.getUint32(data + row * stride + 4, true);
  return bytes === NULL_ADDRESS ? bytesAt(second, first) : bytesAt(bytes + first, second - first);
}

/** Writes a full-width item. What it points to goes into `region`. */
export function writeItem(
  address: Address,
  value: Datum,
  definition: TypeDefinition,
  region: PayloadSpace,
): void {
  if (definition.blob) writeBytes(address, definition.blob.pack(value), region);
  else if (typeof value === 'string') writeText(address, value, region);
  else if (typeof value === 'boolean') heapBytes[address] = value ? 1 : 0;
  else if (typeof value === 'bigint') heapView.setBigInt64(address, value, true);
  else if (isNumeric(value)) heapView.setBigInt64(address, packNumeric(value, region), true);
  else if (definition.layout === 'int32') heapView.setInt32(address, Number(value), true);
  else heapView.setFloat64(address, Number(value), true);
}

function writeReference(address: Address, length: number, region: PayloadSpace): Address {
  const start = region.allocateUnaligned(length);
  heapView.setUint32(address, length, true);
  heapView.setUint32(address + 4, start, true);
  return start;
}

function writeBytes(address: Address, bytes: Uint8Array, region: PayloadSpace): void {
  heapBytes.set(bytes, writeReference(address, bytes.length, region));
}

/** Below this length a loop beats making a view. */
const SHORT_TEXT = 48;

function writeText(address: Address, text: string, region: PayloadSpace): void {
  const length = Buffer.byteLength(text);
  const start = writeReference(address, length, region);
  if (length !== text.length || length > SHORT_TEXT) bytesAt(start, length).write(text);
  else
    for (let index = 0; index < length; index++) heapBytes[start + index] = text.charCodeAt(index);
}

/** Fills a full-width vector in `region`, in any order of rows. */
export class VectorWriter {
  private readonly definition: TypeDefinition;
  private readonly width: number;
  private readonly data: Address;
  private readonly nulls: Address;
  private sawNull = false;

  constructor(
    type: SqlType,
    capacity: number,
    private readonly region: Region,
  ) {
    this.definition = definitionOf(type);
    this.width = FULL_WIDTHS[this.definition.layout];
    this.data = region.allocate(capacity * (this.width + 1));
    this.nulls = this.data + capacity * this.width;
  }

  set(row: number, value: Value): void {
    const address = this.data + row * this.width;
    heapBytes[this.nulls + row] = value === null ? 1 : 0;
    if (value !== null) return writeItem(address, value, this.definition, this.region);
    this.sawNull = true;
    for (let offset = 0; offset < this.width; offset++) heapBytes[address + offset] = 0;
  }

  finish(): Vector {
    const nulls = this.sawNull ? this.nulls : NULL_ADDRESS;
    return createVector({ layout: this.definition.layout, data: this.data, nulls });
  }
}

export function vectorOf(values: readonly Value[], type: SqlType, region: Region): Vector {
  const writer = new VectorWriter(type, values.length, region);
  values.forEach((value, row) => writer.set(row, value));
  return writer.finish();
}

/** One value for every row. A number is as narrow as it can be, which spares overflow checks. */
export function constantVector(value: Value, type: SqlType, region: Region): Vector {
  const { layout } = definitionOf(type);
  const exact = exactParts(value, layout === 'int32');
  if (!exact) return createVector({ ...vectorOf([value], type, region), stride: 0, nullStride: 0 });
  const data = region.allocate(8);
  heapView.setBigInt64(data, exact.unscaled, true);
  const width = widthForBits(signedBits(exact.unscaled));
  return createVector({ layout, data, width, stride: 0, scale: exact.scale });
}

function exactParts(value: Value, isInteger: boolean) {
  if (isNumeric(value)) return isDirect(value) ? value : undefined;
  const whole = typeof value === 'bigint' || (isInteger && typeof value === 'number');
  return whole ? { unscaled: BigInt(value), scale: 0 } : undefined;
}

/** The bits that the value needs in two's complement. */
export function signedBits(value: bigint): number {
  return (value < 0n ? ~value : value).toString(2).length + 1;
}
