/** What must be known about a column's rows before they can be laid out. */
import { isIndirect, scaleOf } from '../../kernels/decimal.ts';
import { expectForm, type Item, unlessNull } from '../../kernels/item.ts';
import { forEachRow } from '../../kernels/kernel.ts';
import { INDIRECT_TAG, RECORD_LENGTH, RECORD_TEXT } from '../../vectors/decimal.ts';
import {
  commonScale,
  createVector,
  mayHoldNull,
  VARYING_SCALE,
  type Vector,
} from '../../vectors/vector.ts';
import type { I32, I64 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32, i64 } from '../../wasm/instructions.ts';
import { columnKernel, type ColumnRows } from './column-kernel.ts';

const sumNulls = columnKernel((code, read, { batch }) => {
  const total = code.let(i32.constant(0));
  forEachRow(code, batch, (row) => code.increment(total, read(row).isNull ?? 0));
  code.return(total);
});

export function countNulls(rows: ColumnRows): number {
  return mayHoldNull(rows.batch.vectors[0]) ? sumNulls(rows) : 0;
}

export interface Span {
  readonly address: I32;
  readonly length: I32;
}

function recordOf(code: FunctionBuilder, word: I64): Span {
  const address = code.let(i32.wrap(i64.shiftRightUnsigned(word, 32)));
  return { address, length: code.let(i32.add(i32.load(address, RECORD_LENGTH), RECORD_TEXT)) };
}

/** Generates code for the bytes that an item points to, if it does: text, or a long numeric. */
export function withPayload(code: FunctionBuilder, item: Item, use: (payload: Span) => void): void {
  unlessNull(code, item.isNull, () => {
    if (item.form === 'bytes') use(item);
    if (item.form !== 'packed') return;
    code.if(isIndirect(item.value), () => use(recordOf(code, item.value)));
  });
}

/** More than can ever be allocated, so a larger sum needn't be exact. */
const TOO_MANY_BYTES = 2 ** 32 - 1;

const sumPayloads = columnKernel((code, read, { batch }) => {
  const total = code.let(i64.constant(0));
  const add = ({ length }: Span) => code.set(total, i64.add(total, i64.extendUnsigned(length)));
  forEachRow(code, batch, (row) => withPayload(code, read(row), add));
  code.return(i32.wrap(i64.select(i64.less(total, TOO_MANY_BYTES), total, TOO_MANY_BYTES)));
});

export function holdsBytes({ layout }: Pick<Vector, 'layout'>): boolean {
  return layout === 'text' || layout === 'blob';
}

export function payloadBytes(rows: ColumnRows): number {
  const [vector] = rows.batch.vectors;
  const hasPayloads = holdsBytes(vector) || commonScale(vector) === VARYING_SCALE;
  return hasPayloads ? sumPayloads(rows) >>> 0 : 0;
}

/** The scale of rows that are all NULL, which agrees with any other. */
export const ANY_SCALE = -2;

const findScale = columnKernel((code, read, { batch }) => {
  const shared = code.let(i32.constant(ANY_SCALE));
  forEachRow(code, batch, (row) => {
    const item = expectForm(read(row), 'packed');
    const scale = code.let(scaleOf(item.value));
    const adopt = () => {
      const varies = i32.or(i32.notEqual(shared, ANY_SCALE), i32.equal(scale, INDIRECT_TAG));
      code.if(varies, () => code.return(i32.constant(VARYING_SCALE)));
      code.set(shared, scale);
    };
    unlessNull(code, item.isNull, () => code.if(i32.notEqual(scale, shared), adopt));
  });
  code.return(shared);
});

/** The one scale of some numerics, `VARYING_SCALE` or `ANY_SCALE`. Zero for other types. */
export function sharedScale(rows: ColumnRows): number {
  const declared = commonScale(rows.batch.vectors[0]);
  return declared === VARYING_SCALE ? findScale(rows) : declared;
}

export function mergeScales(left: number, right: number): number {
  if (left === ANY_SCALE) return right;
  return right === ANY_SCALE || right === left ? left : VARYING_SCALE;
}

/** Packed numerics of one scale, read as the scaled integers in their top seven bytes. */
export function withScale(vector: Vector, scale: number): Vector {
  if (vector.scale !== VARYING_SCALE || scale === VARYING_SCALE) return vector;
  return createVector({ ...vector, data: vector.data + 1, width: 7, scale: Math.max(scale, 0) });
}
