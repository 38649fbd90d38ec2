/** Operands as plain arrays in the order of the rows, which the common aggregates run through. */
import { type Address, heapBytes, heapView, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Expression } from '../../plan/expression.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import { VARYING_SCALE, type Vector } from '../../vectors/vector.ts';
import type { StoredOperand } from '../sort/stored-operand.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import type { WindowInput } from './window-input.ts';

export interface Numbers {
  /** Integers and floats as they are, and a numeric's digits. */
  readonly values: Float64Array;
  /** 1 where the value counts. Elsewhere it is negative zero, which changes no sum. */
  readonly present: Uint8Array;
  /** Of the absolute values. Both are NaN if one of them is. */
  readonly largest: number;
  readonly total: number;
}

export function* inSteps(count: number, work: (from: number, to: number) => void): Resumable {
  for (let from = 0; from < count; from += BATCH_SIZE) {
    work(from, Math.min(count, from + BATCH_SIZE));
    yield PAUSE;
  }
}

/** 1 for each row that passes the filter and has a value. */
export function* loadPresence(
  operand: StoredOperand | undefined,
  filter: Expression | undefined,
  input: WindowInput,
): Resumable<Uint8Array> {
  const { addresses, count } = input.rows;
  const present = input.array(Uint8Array);
  const { nulls = NULL_ADDRESS, nullStride = 0 } = operand?.vector ?? {};
  const passes = filter && input.operand(filter).read;
  yield* inSteps(count, (from, to) => {
    for (let row = from; row < to; row++) {
      const isNull = nulls !== NULL_ADDRESS && heapBytes[nulls + addresses[row] * nullStride] !== 0;
      present[row] = isNull || (passes && passes(addresses[row]) !== true) ? 0 : 1;
    }
  });
  return present;
}

/** Gives nothing for values that aren't numbers of one scale. */
export function* loadNumbers(
  operand: StoredOperand,
  filter: Expression | undefined,
  input: WindowInput,
): Resumable<Numbers | undefined> {
  const { vector } = operand;
  const { layout, data, stride } = vector;
  if (layout === 'text' || layout === 'blob' || vector.scale === VARYING_SCALE) return undefined;
  const { addresses, count } = input.rows;
  const present = yield* loadPresence(operand, filter, input);
  const values = input.array(Float64Array);
  const numbers = { values, present, largest: 0, total: 0 };
  yield* inSteps(count, (from, to) => {
    let { largest, total } = numbers;
    for (let row = from; row < to; row++) {
      const value = present[row] ? readNumber(layout, data + addresses[row] * stride) : -0;
      values[row] = value;
      largest = Math.max(largest, Math.abs(value));
      total += Math.abs(value);
    }
    Object.assign(numbers, { largest, total });
  });
  return numbers;
}

function readNumber(layout: Vector['layout'], item: Address): number {
  switch (layout) {
    case 'int32':
      return heapView.getInt32(item, true);
    case 'int64':
      return heapView.getInt32(item + 4, true) * 2 ** 32 + heapView.getUint32(item, true);
    case 'numeric':
      return (
        heapView.getInt32(item + 3, true) * 2 ** 24 + (heapView.getUint32(item - 1, true) >>> 8)
      );
    case 'float64':
      return heapView.getFloat64(item, true);
    default:
      return heapBytes[item];
  }
}
