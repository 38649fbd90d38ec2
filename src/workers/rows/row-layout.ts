/**
 * Rows, which is how hash tables, sorts and rivers keep data:
 *
 *     | header | each field at full width | a NULL byte for each field | padding to 4 bytes |
 *
 * A field of consecutive rows is a vector with a long stride, so reading them back copies nothing.
 */
import { copyToRegion } from '../../kernels/bytes.ts';
import { packedWord, retainWord } from '../../kernels/decimal.ts';
import { type Item, storeItem } from '../../kernels/item.ts';
import { type Address, alignUp, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Layout } from '../../types/definition.ts';
import { definitionOf, typeKey } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import {
  commonScale,
  createVector,
  FULL_WIDTHS,
  mayHoldNull,
  VARYING_SCALE,
  type Vector,
} from '../../vectors/vector.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32 } from '../../wasm/instructions.ts';

export interface Field {
  readonly type: SqlType;
  readonly layout: Layout;
  readonly offset: number;
  readonly nullOffset: number;
}

export interface RowLayout {
  readonly headerSize: number;
  readonly size: number;
  readonly fields: readonly Field[];
  /** For the keys of kernels. */
  readonly key: string;
}

export function rowLayout(types: readonly SqlType[], headerSize = 0): RowLayout {
  const layouts = types.map((type) => definitionOf(type).layout);
  const nulls = layouts.reduce((size, layout) => size + FULL_WIDTHS[layout], headerSize);
  let next = headerSize;
  const fields = layouts.map((layout, index) => {
    const offset = next;
    next += FULL_WIDTHS[layout];
    return { type: types[index], layout, offset, nullOffset: nulls + index };
  });
  const key = `${headerSize}:${types.map((type) => `${typeKey(type)}/${type.modifier}`).join()}`;
  return { headerSize, size: alignUp(Math.max(nulls + types.length, 1), 4), fields, key };
}

export function layoutOfColumns(columns: readonly { readonly type: SqlType }[]): RowLayout {
  return rowLayout(columns.map(({ type }) => type));
}

/** What is true of every value written to a field, so that its readers can be specialised. */
export interface FieldFacts {
  readonly nullable: boolean;
  /** Absent until a value is written. */
  readonly scale?: number;
}

export const NO_VALUES: FieldFacts = { nullable: false };

/** Gives `facts` itself when it already covers the other. */
export function mergeFacts(facts: FieldFacts, other: FieldFacts): FieldFacts {
  const nullable = facts.nullable || other.nullable;
  const agree =
    facts.scale === undefined || other.scale === undefined || facts.scale === other.scale;
  const scale = agree ? (facts.scale ?? other.scale) : VARYING_SCALE;
  return nullable === facts.nullable && scale === facts.scale ? facts : { nullable, scale };
}

export function factsOf(vector: Vector): FieldFacts {
  return { nullable: mayHoldNull(vector), scale: commonScale(vector) };
}

/** The field of the rows that lie `stride` apart from `first` on. */
export function fieldVector(
  field: Field,
  facts: FieldFacts,
  first: Address,
  stride: number,
): Vector {
  const { layout } = field;
  const { scale = VARYING_SCALE } = facts;
  const nulls = facts.nullable ? first + field.nullOffset : NULL_ADDRESS;
  const parts = { layout, data: first + field.offset, stride, nulls, nullStride: stride };
  const knownScale = layout === 'numeric' && scale !== VARYING_SCALE;
  return createVector(knownScale ? { ...parts, data: parts.data + 1, width: 7, scale } : parts);
}

/** Vectors in which a row's number is its address: for rows that are reached through pointers. */
export function pointedFields(fields: readonly Field[], facts: readonly FieldFacts[]): Vector[] {
  return fields.map((field, index) => fieldVector(field, facts[index], 0, 1));
}

/** Writes a field, and copies whatever it points to into the region with this handle. */
export function storeField(code: FunctionBuilder, row: I32, field: Field, item: Item, region: I32) {
  const stored = selfContained(code, item, field, region);
  code.emit(storeItem(row, stored, FULL_WIDTHS[field.layout], field.offset));
  code.emit(i32.store8(row, item.isNull ?? 0, field.nullOffset));
}

function selfContained(code: FunctionBuilder, item: Item, field: Field, region: I32): Item {
  if (item.form === 'bytes') {
    const address = code.let(code.call(copyToRegion, region, item.address, item.length));
    return { ...item, address };
  }
  if (item.form === 'packed') return { ...item, value: retainWord(code, item.value, region) };
  if (field.layout !== 'numeric') return item;
  return { form: 'packed', type: item.type, value: packedWord(code, item) };
}
