import { compareItems, equalItems } from '../../kernels/compare.ts';
import type { Item, ItemReader } from '../../kernels/item.ts';
import type { InList } from '../../plan/expression.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { i32 } from '../../wasm/instructions.ts';
import type { Generation } from './generation.ts';

/** A longer list is searched by halving. */
export const SHORT_LIST = 8;

/**
 * In a kernel's expression the list has become further operands: each value of a short list, or
 * for a long one the sorted values as one input, and then their number.
 */
export function generateMembership(generation: Generation, expression: InList): Item {
  const { code } = generation;
  const [operand, ...list] = expression.operands;
  const item = generation.generate(operand);
  const [sorted, length] = list;
  const found = code.let(
    sorted?.kind === 'column' && length?.kind === 'constant'
      ? search(code, item, generation.readers[sorted.id], Number(length.value))
      : list.reduce(
          (soFar, value) => i32.or(soFar, equalItems(code, item, generation.generate(value))),
          i32.constant(0),
        ),
  );
  const isNull = expression.hasNull
    ? code.let(i32.or(item.isNull ?? 0, i32.isZero(found)))
    : item.isNull;
  return { form: 'boolean', type: expression.type, value: found, isNull };
}

function search(code: FunctionBuilder, item: Item, read: ItemReader, length: number): I32 {
  const first = code.let(i32.constant(0));
  const remaining = code.let(i32.constant(length));
  code.while(i32.greater(remaining, 1), () => {
    const half = code.let(i32.shiftRight(remaining, 1));
    const middle = code.let(i32.add(first, half));
    const isBefore = i32.less(compareItems(code, item, read(middle)), 0);
    code.set(first, i32.select(isBefore, first, middle));
    code.set(remaining, i32.subtract(remaining, half));
  });
  return equalItems(code, item, read(first));
}
