/**
 * Encodes DataRow messages, the hot path of a large result. The common types go from the heap to
 * the output as bytes and digits, with no value or string in between.
 */
import type { ResultColumn } from '../binder/bound-statement.ts';
import { type Address, heapBytes, heapView, NULL_ADDRESS } from '../memory/heap.ts';
import type { Format } from '../session/portal.ts';
import type { FormatContext } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import { type SqlType, TypeOid } from '../types/sql-type.ts';
import { type Batch, rowAt } from '../vectors/batch.ts';
import { valueReader } from '../vectors/values.ts';
import { isNullable, VARYING_SCALE, type Vector } from '../vectors/vector.ts';
import type { OutputBuffer } from './output-buffer.ts';

/** Appends a field: its length, or -1 for NULL, and its bytes. */
type FieldWriter = (output: OutputBuffer, row: number) => void;

/** Appends the message for the batch's row at `index`. */
export type RowWriter = (output: OutputBuffer, index: number) => void;

const [DATA_ROW, COPY_DATA] = Buffer.from('Dd');
const [MINUS, POINT, ZERO] = Buffer.from('-.0');
const LENGTH_SIZE = 4;

/** Up to this length, a loop beats a call into native code. */
const SHORT_FIELD = 64;

export function dataRowWriter(
  batch: Batch,
  columns: readonly ResultColumn[],
  formats: readonly Format[],
  context: FormatContext,
): RowWriter {
  const fields = columns.map(({ type }, position) =>
    fieldWriter(batch.vectors[position], type, formats.at(position) ?? 'text', context),
  );
  return (output, index) => {
    const row = rowAt(batch, index);
    const start = output.length;
    output.reserve(7);
    output.bytes[start] = DATA_ROW;
    output.bytes[start + 5] = fields.length >>> 8;
    output.bytes[start + 6] = fields.length;
    output.length += 7;
    for (const writeField of fields) writeField(output, row);
    putInt32(output.bytes, start + 1, output.length - start - 1);
  };
}

export function writeCopyData(output: OutputBuffer, line: string | Uint8Array): void {
  output.reserve(5);
  output.bytes[output.length++] = COPY_DATA;
  const start = output.length;
  if (typeof line === 'string') {
    writeString(output, line);
  } else {
    output.length += 4;
    output.append(line);
  }
  putInt32(output.bytes, start, output.length - start);
}

function fieldWriter(
  vector: Vector,
  type: SqlType,
  format: Format,
  context: FormatContext,
): FieldWriter {
  const write = vector.dictionary
    ? codedWriter(vector, fieldWriter(vector.dictionary.values, type, format, context))
    : plainWriter(vector, type, format, context);
  if (!isNullable(vector)) return write;
  const { nulls, nullStride } = vector;
  return (output, row) => {
    if (heapBytes[nulls + row * nullStride] === 0) write(output, row);
    else writeNull(output);
  };
}

function codedWriter({ data, stride, width }: Vector, writeEntry: FieldWriter): FieldWriter {
  return width === 1
    ? (output, row) => writeEntry(output, heapBytes[data + row * stride])
    : (output, row) => writeEntry(output, heapView.getUint16(data + row * stride, true));
}

function plainWriter(
  vector: Vector,
  type: SqlType,
  format: Format,
  context: FormatContext,
): FieldWriter {
  switch (type.oid) {
    case TypeOid.text:
    case TypeOid.varchar:
    case TypeOid.bpchar:
    case TypeOid.json:
      return textWriter(vector);
    case TypeOid.uuid:
      return format === 'text' ? textWriter(vector) : generalWriter(vector, type, format, context);
    case TypeOid.int2:
    case TypeOid.int4:
    case TypeOid.int8:
    case TypeOid.numeric: {
      const general = generalWriter(vector, type, format, context);
      const isScaled = format === 'text' && vector.scale !== VARYING_SCALE;
      return isScaled ? decimalWriter(vector, general) : general;
    }
    default:
      return generalWriter(vector, type, format, context);
  }
}

function generalWriter(
  vector: Vector,
  type: SqlType,
  format: Format,
  context: FormatContext,
): FieldWriter {
  const definition = definitionOf(type);
  const read = valueReader(vector, type);
  return (output, row) => {
    const value = read(row);
    if (value === null) writeNull(output);
    else if (format === 'text') writeString(output, definition.format(value, context));
    else writeBytes(output, definition.formatBinary(value));
  };
}

/** Text is the same bytes in both formats. */
function textWriter({ data, stride, bytes }: Vector): FieldWriter {
  return (output, row) => {
    const first = heapView.getUint32(data + row * stride, true);
    const second = heapView.getUint32(data + row * stride + 4, true);
    if (bytes === NULL_ADDRESS) writeFromHeap(output, second, first);
    else writeFromHeap(output, bytes + first, second - first);
  };
}

/** Integers, and numerics of one scale, as far as a double holds them exactly. */
function decimalWriter({ data, stride, width, scale }: Vector, general: FieldWriter): FieldWriter {
  return (output, row) => {
    const unscaled = readSigned(data + row * stride, width);
    if (Math.abs(unscaled) <= Number.MAX_SAFE_INTEGER) writeDecimal(output, unscaled, scale);
    else general(output, row);
  };
}

function readSigned(address: Address, width: number): number {
  if (width === 4) return heapView.getInt32(address, true);
  if (width === 2) return heapView.getInt16(address, true);
  if (width === 1) return heapView.getInt8(address);
  const high = heapView.getInt32(address + width - 4, true) >> (8 * (8 - width));
  return high * 2 ** 32 + heapView.getUint32(address, true);
}

function writeDecimal(output: OutputBuffer, unscaled: number, scale: number): void {
  let rest = Math.abs(unscaled);
  let digits = 1;
  for (let bound = 10; bound <= rest; bound *= 10) digits++;
  digits = Math.max(digits, scale + 1);
  const start = openField(output, digits + (scale > 0 ? 1 : 0) + (unscaled < 0 ? 1 : 0));
  const { bytes } = output;
  let offset = output.length;
  for (let place = 0; place < digits; place++) {
    if (place === scale && scale > 0) bytes[--offset] = POINT;
    const tens = Math.floor(rest / 10);
    bytes[--offset] = ZERO + (rest - tens * 10);
    rest = tens;
  }
  if (unscaled < 0) bytes[start] = MINUS;
}

function writeFromHeap(output: OutputBuffer, address: Address, length: number): void {
  if (length > SHORT_FIELD)
    return writeBytes(output, heapBytes.subarray(address, address + length));
  const start = openField(output, length);
  const { bytes } = output;
  for (let index = 0; index < length; index++) bytes[start + index] = heapBytes[address + index];
}

function writeString(output: OutputBuffer, text: string): void {
  if (text.length <= SHORT_FIELD && writeAscii(output, text)) return;
  const start = openField(output, Buffer.byteLength(text));
  output.bytes.write(text, start);
}

/** Writes nothing, and says so, when the text isn't ASCII. */
function writeAscii(output: OutputBuffer, text: string): boolean {
  const start = openField(output, text.length);
  const { bytes } = output;
  let seen = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    bytes[start + index] = code;
    seen |= code;
  }
  if (seen >= 0x80) output.length = start - LENGTH_SIZE;
  return seen < 0x80;
}

function writeBytes(output: OutputBuffer, bytes: Uint8Array): void {
  const start = openField(output, bytes.length);
  output.bytes.set(bytes, start);
}

function writeNull(output: OutputBuffer): void {
  const start = openField(output, 0);
  putInt32(output.bytes, start - LENGTH_SIZE, -1);
}

/** Appends a length and room for that many bytes, and gives the offset of the room. */
function openField(output: OutputBuffer, length: number): number {
  output.reserve(LENGTH_SIZE + length);
  putInt32(output.bytes, output.length, length);
  output.length += LENGTH_SIZE + length;
  return output.length - length;
}

/** `writeInt32BE` without its checks. */
function putInt32(bytes: Buffer, offset: number, value: number): void {
  bytes[offset] = value >>> 24;
  bytes[offset + 1] = value >>> 16;
  bytes[offset + 2] = value >>> 8;
  bytes[offset + 3] = value;
}
