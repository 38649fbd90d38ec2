import type { AggregateFunction } from '../../functions/declaration.ts';
import type { WindowCall } from '../../plan/window.ts';
import type { Resumable } from '../stream.ts';
import { Cursor } from './cursor.ts';
import { loadNumbers } from './numbers.ts';
import type { Evaluator, WindowInput } from './window-input.ts';

/**
 * `min` and `max` of numbers. A queue holds the frame's rows that no later one equals or beats, so
 * its first is the answer. Gives nothing for another aggregate, or for values that floats can't order.
 */
export function* slidingExtreme(
  { kernel }: AggregateFunction,
  call: WindowCall,
  input: WindowInput,
): Resumable<Evaluator | undefined> {
  if ((kernel !== 'min' && kernel !== 'max') || call.frame.exclusion) return undefined;
  const operand = input.operand(call.operands[0]);
  const { vector } = operand;
  const numbers = yield* loadNumbers(operand, call.filter, input);
  const limit = vector.layout === 'float64' ? Infinity : Number.MAX_SAFE_INTEGER;
  if (!numbers || !(numbers.largest <= limit)) return undefined;

  const { values, present } = numbers;
  const sign = kernel === 'min' ? 1 : -1;
  const cursor = yield* Cursor.withFrame(call, input);
  const results = input.resultsOf(call, vector.scale);
  const queue = input.array(Int32Array);
  let [head, tail, next] = [0, 0, 0];
  const fill = (count: number) => {
    while (results.length < count) {
      cursor.advance();
      for (; next < cursor.end; next++) {
        if (present[next] === 0) continue;
        while (tail > head && sign * values[next] <= sign * values[queue[tail - 1]]) tail--;
        queue[tail++] = next;
      }
      while (head < tail && queue[head] < cursor.start) head++;
      if (head === tail) results.addNull();
      else results.addItem(vector, input.rows.addresses[queue[head]]);
    }
  };
  return { results, fill };
}
