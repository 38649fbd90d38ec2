/**
 * Plain data as bytes: a tag, and then the contents. It holds rows, the catalog and images alike, so
 * a new kind of object or an optional field needs no new format. Tags never change their meaning.
 *
 * V8's serialiser writes what an older Node can't read. MessagePack and JSON lose `Map`, `bigint`
 * or minus zero.
 */
import { type ByteReader, type ByteWriter, MalformedData } from './bytes.ts';

const Tag = {
  null: 0,
  undefined: 1,
  false: 2,
  true: 3,
  natural: 4,
  negative: 5,
  float: 6,
  bigNatural: 7,
  bigNegative: 8,
  bigDigits: 9,
  text: 10,
  bytes: 11,
  numeric: 12,
  array: 13,
  object: 14,
  map: 15,
  set: 16,
  float64Array: 17,
  uint32Array: 18,
} as const;

export type PlainObject = Record<string, unknown>;

export function isPlainObject(value: unknown): value is PlainObject {
  if (typeof value !== 'object' || value === null) return false;
  return Object.getPrototypeOf(value) === Object.prototype;
}

export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map;
}

export function writeData(writer: ByteWriter, value: unknown): void {
  if (typeof value === 'number') return writeNumber(writer, value);
  if (typeof value === 'bigint') return writeBigint(writer, value);
  if (typeof value === 'boolean') return writer.byte(value ? Tag.true : Tag.false);
  if (value === null) return writer.byte(Tag.null);
  if (value === undefined) return writer.byte(Tag.undefined);
  if (typeof value !== 'string') return writeCompound(writer, value);
  writer.byte(Tag.text);
  writer.text(value);
}

function writeNumber(writer: ByteWriter, value: number): void {
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) {
    writer.byte(value < 0 ? Tag.negative : Tag.natural);
    writer.count(Math.abs(value));
  } else {
    writer.byte(Tag.float);
    writer.float(value);
  }
}

function writeBigint(writer: ByteWriter, value: bigint): void {
  const number = Number(value);
  if (Number.isSafeInteger(number)) {
    writer.byte(number < 0 ? Tag.bigNegative : Tag.bigNatural);
    writer.count(Math.abs(number));
  } else {
    writer.byte(Tag.bigDigits);
    writer.text(value.toString());
  }
}

function writeCompound(writer: ByteWriter, value: unknown): void {
  if (isPlainObject(value)) return writeObject(writer, value);
  if (Array.isArray(value)) return writeItems(writer, Tag.array, value.length, value);
  if (isMap(value)) return writeItems(writer, Tag.map, value.size, [...value].flat());
  if (value instanceof Set) return writeItems(writer, Tag.set, value.size, value);
  if (value instanceof Float64Array) {
    return writeItems(writer, Tag.float64Array, value.length, value);
  }
  if (value instanceof Uint32Array) return writeItems(writer, Tag.uint32Array, value.length, value);
  if (!(value instanceof Uint8Array)) throw new Error('only plain data can be stored');
  writer.byte(Tag.bytes);
  writer.bytes(value);
}

function writeItems(writer: ByteWriter, tag: number, count: number, items: Iterable<unknown>) {
  writer.byte(tag);
  writer.count(count);
  for (const item of items) writeData(writer, item);
}

function writeObject(writer: ByteWriter, object: PlainObject): void {
  const names = Object.keys(object);
  if (names.length === 2 && names[0] === 'unscaled' && names[1] === 'scale') {
    writer.byte(Tag.numeric);
    writeData(writer, object.unscaled);
    return writeData(writer, object.scale);
  }
  writer.byte(Tag.object);
  writer.count(names.length);
  for (const name of names) {
    writer.text(name);
    writeData(writer, object[name]);
  }
}

export function readData(reader: ByteReader): unknown {
  const tag = reader.byte();
  switch (tag) {
    case Tag.null:
      return null;
    case Tag.undefined:
      return undefined;
    case Tag.false:
    case Tag.true:
      return tag === Tag.true;
    case Tag.natural:
      return reader.count();
    case Tag.negative:
      return -reader.count();
    case Tag.float:
      return reader.float();
    case Tag.bigNatural:
      return BigInt(reader.count());
    case Tag.bigNegative:
      return -BigInt(reader.count());
    case Tag.bigDigits:
      return readDigits(reader);
    case Tag.text:
      return reader.text();
    case Tag.bytes:
      return reader.bytes();
    case Tag.numeric:
      return { unscaled: readData(reader), scale: readData(reader) };
    default:
      return readCompound(reader, tag);
  }
}

function readDigits(reader: ByteReader): bigint {
  const digits = reader.text();
  if (!/^-?\d+$/.test(digits)) throw new MalformedData('a number has no digits');
  return BigInt(digits);
}

function readCompound(reader: ByteReader, tag: number): unknown {
  const item = () => readData(reader);
  switch (tag) {
    case Tag.array:
      return reader.list(item);
    case Tag.object:
      return Object.fromEntries(reader.list(() => [reader.text(), item()] as const));
    case Tag.map:
      return new Map(reader.list(() => [item(), item()] as const));
    case Tag.set:
      return new Set(reader.list(item));
    case Tag.float64Array:
      return Float64Array.from(reader.list(item), Number);
    case Tag.uint32Array:
      return Uint32Array.from(reader.list(item), Number);
    default:
      throw new MalformedData(`it has a value of the unknown kind ${tag}`);
  }
}

/** Checks only which fields there are: the file's checksum vouches for what is in them. */
export function expectFields<Shape>(
  value: unknown,
  names: readonly (keyof Shape & string)[],
): Shape {
  const fits = (candidate: unknown): candidate is Shape =>
    isPlainObject(candidate) && names.every((name) => name in candidate);
  if (fits(value)) return value;
  throw new MalformedData(`it lacks one of the fields ${names.join(', ')}`);
}
