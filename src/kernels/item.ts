/** Values inside generated code, and how they are read from and written to vectors. */
import { NULL_ADDRESS } from '../memory/heap.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Batch } from '../vectors/batch.ts';
import { DECIMAL_BITS } from '../vectors/decimal.ts';
import { isNullable, VARYING_SCALE, type Vector } from '../vectors/vector.ts';
import type { F64, I32, I64, Statement } from '../wasm/code.ts';
import type { FunctionBuilder } from '../wasm/function-builder.ts';
import { element, f64, i32, i64 } from '../wasm/instructions.ts';
import type { BatchInput, KernelBuilder } from './kernel.ts';

interface Typed {
  readonly type: SqlType;
  /** 0 or 1. Absent when the value can't be NULL. */
  readonly isNull?: I32;
}

export interface BooleanItem extends Typed {
  readonly form: 'boolean';
  readonly value: I32;
}

/** An integer of any layout, or a numeric whose scale is known when the code is generated. */
export interface ExactItem extends Typed {
  readonly form: 'exact';
  readonly value: I64;
  readonly scale: number;
  /** The value fits this many bits, sign included. An operation that stays in range needs no check. */
  readonly bits: number;
}

export interface PackedItem extends Typed {
  readonly form: 'packed';
  readonly value: I64;
}

export interface FloatItem extends Typed {
  readonly form: 'float';
  readonly value: F64;
}

export interface BytesItem extends Typed {
  readonly form: 'bytes';
  readonly address: I32;
  readonly length: I32;
}

/** Its parts are locals or constants, so using one twice costs nothing. */
export type Item = BooleanItem | ExactItem | PackedItem | FloatItem | BytesItem;

export type ItemReader = (row: I32) => Item;

/** For items that the types say have one form. */
export function hasForm<Form extends Item['form']>(
  item: Item,
  form: Form,
): item is Extract<Item, { form: Form }> {
  return item.form === form;
}

export function expectForm<Form extends Item['form']>(
  item: Item,
  form: Form,
): Extract<Item, { form: Form }> {
  if (hasForm(item, form)) return item;
  throw new Error(`a kernel expected a ${form} item but got a ${item.form} one`);
}

export function anyNull(code: FunctionBuilder, items: readonly Item[]): I32 | undefined {
  const flags = items.flatMap(({ isNull }) => isNull ?? []);
  return flags.length > 1 ? code.let(flags.reduce((left, right) => i32.or(left, right))) : flags[0];
}

export function unlessNull(code: FunctionBuilder, isNull: I32 | undefined, generate: () => void) {
  if (isNull) code.if(i32.isZero(isNull), generate);
  else generate();
}

/** Reads the vector at `position` of the input's batch. */
export function columnReader<Input extends BatchInput>(
  code: KernelBuilder<Input>,
  example: Batch,
  position: number,
  type: SqlType,
): ItemReader {
  return vectorReader(
    code,
    example.vectors[position],
    type,
    ({ batch }) => batch.vectors[position],
  );
}

/** Reads vectors of the shape of `example`, which `get` finds in each call's input. */
export function vectorReader<Input>(
  code: KernelBuilder<Input>,
  example: Vector,
  type: SqlType,
  get: (input: Input) => Vector,
): ItemReader {
  const readValue = valueReader(code, example, type, get);
  const nulls = isNullable(example) ? code.argument((input) => get(input).nulls) : undefined;
  const read: ItemReader = (row) => {
    const item = readValue(row);
    if (!nulls) return item;
    const flag = i32.load8Unsigned(element(nulls, row, example.nullStride));
    return { ...item, isNull: code.let(item.isNull ? i32.or(item.isNull, flag) : flag) };
  };
  if (example.stride !== 0) return read;
  const constant = code.hoist(() => read(i32.constant(0)));
  return () => constant;
}

function valueReader<Input>(
  code: KernelBuilder<Input>,
  example: Vector,
  type: SqlType,
  get: (input: Input) => Vector,
): ItemReader {
  const data = code.argument((input) => get(input).data);
  const addressOf = (row: I32) => element(data, row, example.stride);
  if (example.dictionary) {
    const entries = (input: Input) => get(input).dictionary?.values ?? example;
    const readEntry = vectorReader(code, example.dictionary.values, type, entries);
    return (row) => readEntry(code.let(loadCode(addressOf(row), example.width)));
  }
  if (example.bytes === NULL_ADDRESS) return (row) => loadItem(code, addressOf(row), example, type);
  const bytes = code.argument((input) => get(input).bytes);
  return (row) => {
    const offsets = code.let(addressOf(row));
    const start = code.let(i32.load(offsets));
    const length = code.let(i32.subtract(i32.load(offsets, 4), start));
    return { form: 'bytes', type, address: code.let(i32.add(bytes, start)), length };
  };
}

export function loadCode(address: I32, width: number): I32 {
  return width === 1 ? i32.load8Unsigned(address) : i32.load16Unsigned(address);
}

/** Reads one item that is neither a code nor an offset. */
export function loadItem(
  code: FunctionBuilder,
  address: I32,
  { layout, width, scale }: Pick<Vector, 'layout' | 'width' | 'scale'>,
  type: SqlType,
): Item {
  switch (layout) {
    case 'boolean':
      return { form: 'boolean', type, value: code.let(i32.load8Unsigned(address)) };
    case 'float64':
      return { form: 'float', type, value: code.let(f64.load(address)) };
    case 'text':
    case 'blob': {
      const reference = code.let(address);
      const length = code.let(i32.load(reference));
      return { form: 'bytes', type, address: code.let(i32.load(reference, 4)), length };
    }
    default: {
      const value = code.let(loadInteger(address, width));
      if (scale === VARYING_SCALE) return { form: 'packed', type, value };
      const bits = Math.min(8 * width, layout === 'numeric' ? DECIMAL_BITS : 64);
      return { form: 'exact', type, value, scale, bits };
    }
  }
}

export function loadInteger(address: I32, width: number): I64 {
  if (width === 7) return i64.shiftRight(i64.load(i32.subtract(address, 1)), 8);
  if (width === 8) return i64.load(address);
  return (width === 4 ? i64.load32 : width === 2 ? i64.load16 : i64.load8)(address);
}

export function storeInteger(address: I32, value: I64, width: number, offset = 0): Statement {
  const store = { 1: i64.store8, 2: i64.store16, 4: i64.store32 }[width] ?? i64.store;
  return store(address, value, offset);
}

/** Writes an item as it is, without its NULL flag. Bytes are referred to, not copied. */
export function storeItem(address: I32, item: Item, width: number, offset = 0): Statement {
  switch (item.form) {
    case 'boolean':
      return i32.store8(address, item.value, offset);
    case 'float':
      return f64.store(address, item.value, offset);
    case 'exact':
    case 'packed':
      return storeInteger(address, item.value, width, offset);
    case 'bytes': {
      const high = i64.shiftLeft(i64.extendUnsigned(item.address), 32);
      return i64.store(address, i64.or(high, i64.extendUnsigned(item.length)), offset);
    }
  }
}
