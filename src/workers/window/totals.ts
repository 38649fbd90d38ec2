/** Counts, sums and means over frames, in constant time for each row. */
import type { AggregateFunction } from '../../functions/declaration.ts';
import type { WindowCall } from '../../plan/window.ts';
import type { Resumable } from '../stream.ts';
import { Cursor } from './cursor.ts';
import { inSteps, loadNumbers, loadPresence, type Numbers } from './numbers.ts';
import type { Evaluator, WindowInput } from './window-input.ts';

/** A frame of up to this many rows is added up from its first row on, and so rounds in one way. */
export const NARROW_FRAME = 128;

/** Gives nothing for another aggregate, or when a sum might not be exact as a float, or overflow. */
export function* slidingTotal(
  { kernel, isExactMean, isFloatMean }: AggregateFunction,
  call: WindowCall,
  input: WindowInput,
): Resumable<Evaluator | undefined> {
  if (kernel === 'count') return yield* slidingCount(call, input);
  if (kernel !== 'sum' && !isExactMean && !isFloatMean) return undefined;
  const operand = input.operand(call.operands[0]);
  const { layout, scale } = operand.vector;
  const isFloat = layout === 'float64';
  if (isFloat && call.frame.exclusion) return undefined;
  const numbers = yield* loadNumbers(operand, call.filter, input);
  if (!numbers || !(numbers.total < (isFloat ? Number.MAX_VALUE / 2 : 2 ** 53))) return undefined;

  const cursor = yield* Cursor.withFrame(call, input);
  const counts = yield* runningTotals(numbers.present, input.array(Float64Array));
  const sums = isFloat
    ? new FloatSums(numbers, input)
    : yield* runningTotals(numbers.values, numbers.values);
  const results = input.resultsOf(call, isExactMean ? undefined : scale);
  const addTotal = () => {
    const rows = inFrame(counts, cursor);
    if (rows === 0) return results.addNull();
    const sum = sums instanceof FloatSums ? sums.over(cursor) : inFrame(sums, cursor);
    if (!isExactMean) results.addNumber(isFloatMean ? (0 + sum) / rows : sum);
    else results.addMean(sum, scale, rows);
  };
  const fill = (count: number) => {
    while (results.length < count) {
      cursor.advance();
      if (cursor.isUnchanged && results.length > 0) results.addSame();
      else addTotal();
    }
  };
  return { results, fill };
}

function* slidingCount(call: WindowCall, input: WindowInput): Resumable<Evaluator> {
  const operand = call.operands.length > 0 ? input.operand(call.operands[0]) : undefined;
  const present =
    operand || call.filter ? yield* loadPresence(operand, call.filter, input) : undefined;
  const counts = present && (yield* runningTotals(present, input.array(Float64Array)));
  const cursor = yield* Cursor.withFrame(call, input);
  const results = input.resultsOf(call);
  const fill = (count: number) => {
    while (results.length < count) {
      cursor.advance();
      results.addNumber(counts ? inFrame(counts, cursor) : cursor.frameSize());
    }
  };
  return { results, fill };
}

/** For each row, the total of those before it. The two arrays may be one. */
function* runningTotals(
  values: Float64Array | Uint8Array,
  totals: Float64Array,
): Resumable<Float64Array> {
  yield* inSteps(values.length - 1, (from, to) => {
    let total = from === 0 ? 0 : totals[values.length - 1];
    for (let row = from; row < to; row++) {
      const value = values[row];
      totals[row] = total;
      total += value;
    }
    totals[values.length - 1] = total;
  });
  return totals;
}

function inFrame(totals: Float64Array, cursor: Cursor): number {
  const { start, end, gapStart, gapEnd, row } = cursor;
  const kept = cursor.keepsRow ? totals[row + 1] - totals[row] : 0;
  return totals[gapStart] - totals[start] + (totals[end] - totals[gapEnd]) + kept;
}

/**
 * Floats are never subtracted, since a large one that leaves the frame would take the digits of the
 * small ones with it. The frame is split at `pivot`: the part after it is a running sum, and the
 * sums up to it from each row before are worked out whenever the frame's start has passed it.
 */
class FloatSums {
  private readonly values: Float64Array;
  private heads: Float64Array | undefined;
  private pivot = 0;
  private tail = -0;
  private end = 0;

  constructor(
    { values }: Numbers,
    private readonly input: WindowInput,
  ) {
    this.values = values;
  }

  over({ start, end, partitionStart }: Cursor): number {
    if (start !== this.pivot && (start === partitionStart || end - start <= NARROW_FRAME)) {
      this.restartAt(start);
    } else if (start > this.pivot) this.splitAt(start, end);
    let { tail } = this;
    for (let row = this.end; row < end; row++) tail += this.values[row];
    this.tail = tail;
    this.end = end;
    return this.heads && start < this.pivot ? this.heads[start] + tail : tail;
  }

  private restartAt(row: number): void {
    this.pivot = this.end = row;
    this.tail = -0;
  }

  private splitAt(start: number, end: number): void {
    const heads = (this.heads ??= this.input.array(Float64Array));
    let sum = -0;
    for (let row = end - 1; row >= start; row--) heads[row] = sum += this.values[row];
    this.restartAt(end);
  }
}
