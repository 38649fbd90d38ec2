/** Reads an array's blob (`types/arrays/codec.ts`) where it lies. */
import { DIMENSION_BITS, HAS_BOUNDS, HAS_NULLS } from '../types/arrays/codec.ts';
import type { Layout } from '../types/definition.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import { FULL_WIDTHS } from '../vectors/vector.ts';
import type { I32 } from '../wasm/code.ts';
import type { FunctionBuilder, Local } from '../wasm/function-builder.ts';
import { element, i32 } from '../wasm/instructions.ts';
import { smaller } from './bytes.ts';
import { expectForm, type Item, loadItem, unlessNull } from './item.ts';

export interface ArrayView {
  readonly dimensionCount: I32;
  /** Of the last dimension. */
  readonly lower: I32;
  readonly size: I32;
  readonly hasNulls: I32;
  readonly nulls: I32;
  /** The address of the elements. */
  readonly data: I32;
}

type Cursor = Local<'i32'>;

/** The packed form of these is the one that vectors have, or a count and the bytes. */
const READABLE: readonly Layout[] = ['boolean', 'int32', 'int64', 'float64', 'text'];

export function canReadElements(type: SqlType): boolean {
  return READABLE.includes(definitionOf(type).layout);
}

export function takeCount(code: FunctionBuilder, cursor: Cursor): I32 {
  const [count, shift] = [code.let(i32.constant(0)), code.let(i32.constant(0))];
  code.loop((done) => {
    const byte = code.let(i32.load8Unsigned(cursor));
    code.increment(cursor);
    code.set(count, i32.or(count, i32.shiftLeft(i32.and(byte, 0x7f), shift)));
    code.jump(done, i32.lessUnsigned(byte, 0x80));
    code.increment(shift, 7);
  });
  return count;
}

/** What lies under a NULL reads as an empty array. */
export function viewArray(code: FunctionBuilder, array: Item): ArrayView {
  const { address, isNull } = expectForm(array, 'bytes');
  const header = code.let(i32.constant(0));
  unlessNull(code, isNull, () => code.set(header, i32.load8Unsigned(address)));
  const dimensionCount = code.let(i32.and(header, DIMENSION_BITS));
  const cursor = code.let(i32.add(address, 1));
  const size = code.let(i32.notEqual(dimensionCount, 0));
  const lower = code.let(i32.constant(1));
  code.for(0, dimensionCount, () => {
    const length = takeCount(code, cursor);
    code.set(size, i32.multiply(size, length));
    code.if(i32.and(header, HAS_BOUNDS), () => {
      code.set(lower, i32.load(cursor));
      code.increment(cursor, 4);
    });
  });
  const hasNulls = code.let(i32.notEqual(i32.and(header, HAS_NULLS), 0));
  const bitmapSize = i32.select(hasNulls, i32.shiftRightUnsigned(i32.add(size, 7), 3), 0);
  const data = code.let(i32.add(cursor, bitmapSize));
  return { dimensionCount, lower, size, hasNulls, nulls: cursor, data };
}

function isNullAt(code: FunctionBuilder, { hasNulls, nulls }: ArrayView, index: I32): I32 {
  const byte = i32.load8Unsigned(i32.add(nulls, i32.shiftRightUnsigned(index, 3)));
  return code.let(i32.and(hasNulls, i32.shiftRightUnsigned(byte, i32.and(index, 7))));
}

/** Reads the element at the cursor, and moves past it. A NULL takes no bytes. */
function takeElement(code: FunctionBuilder, cursor: Cursor, isNull: I32, type: SqlType): Item {
  const { layout } = definitionOf(type);
  if (layout !== 'text') {
    const width = FULL_WIDTHS[layout];
    const item = loadItem(code, cursor, { layout, width, scale: 0 }, type);
    code.increment(cursor, i32.select(isNull, 0, width));
    // Under a NULL lies the next element's first byte, which need not be a boolean.
    if (item.form !== 'boolean') return { ...item, isNull };
    return { ...item, value: code.let(i32.and(item.value, 1)), isNull };
  }
  const length = code.let(i32.constant(0));
  unlessNull(code, isNull, () => code.set(length, takeCount(code, cursor)));
  const address = code.let(cursor);
  code.increment(cursor, length);
  return { form: 'bytes', type, address, length, isNull };
}

/** Goes through two arrays in step, as far as the shorter one reaches. */
export function forEachPair(
  code: FunctionBuilder,
  views: readonly ArrayView[],
  type: SqlType,
  generate: (items: readonly Item[]) => void,
): void {
  const cursors = views.map(({ data }) => code.let(data));
  code.for(0, code.let(smaller(views[0].size, views[1].size)), (index) =>
    generate(
      views.map((view, at) => takeElement(code, cursors[at], isNullAt(code, view, index), type)),
    ),
  );
}

export function forEachElement(
  code: FunctionBuilder,
  view: ArrayView,
  type: SqlType,
  generate: (item: Item) => void,
): void {
  const cursor = code.let(view.data);
  code.for(0, view.size, (index) =>
    generate(takeElement(code, cursor, isNullAt(code, view, index), type)),
  );
}

/** Whether `elementAt` has to step over all the elements before the one that it reads. */
export function mustStep({ hasNulls }: ArrayView, type: SqlType): I32 {
  return definitionOf(type).layout === 'text' ? i32.constant(1) : hasNulls;
}

/** The element at an offset from 0, or NULL if there is none. */
export function elementAt(
  code: FunctionBuilder,
  view: ArrayView,
  offset: I32,
  type: SqlType,
): Item {
  const isOutside = code.let(i32.atLeastUnsigned(offset, view.size));
  const index = code.let(i32.select(isOutside, 0, offset));
  const cursor = code.let(view.data);
  code.if(
    mustStep(view, type),
    () => code.for(0, index, (at) => takeElement(code, cursor, isNullAt(code, view, at), type)),
    () => code.set(cursor, element(cursor, index, FULL_WIDTHS[definitionOf(type).layout])),
  );
  return takeElement(code, cursor, code.let(i32.or(isOutside, isNullAt(code, view, index))), type);
}
