import type { TypeDefinition } from '../../types/definition.ts';
import type { Datum } from '../../types/value.ts';
import { type AggregateFunction, defineAggregate } from '../declaration.ts';

interface Fold<Input extends Datum, Result extends Datum> {
  readonly name: string;
  readonly input: TypeDefinition<Input>;
  readonly result: TypeDefinition<Result>;
  readonly kernel?: AggregateFunction['kernel'];
  /** The result for one row. */
  readonly lift: (value: NoInfer<Input>) => NoInfer<Result>;
  readonly combine: (left: NoInfer<Result>, right: NoInfer<Result>) => NoInfer<Result>;
}

/** An aggregate whose state is its result so far, and NULL before the first row. */
export function defineFold<Input extends Datum, Result extends Datum>(
  fold: Fold<Input, Result>,
): AggregateFunction {
  const { name, input, result, kernel, lift, combine } = fold;
  const merge = (state: Result | null, other: Result | null) =>
    state === null || other === null ? (state ?? other) : combine(state, other);
  return defineAggregate({
    name,
    parameters: [input],
    result,
    kernel,
    start: (): Result | null => null,
    update: (state, [value]) => (value === null ? state : merge(state, lift(value))),
    merge,
    finish: (state) => state,
  });
}

/** A fold whose result has the type of its input. */
export function defineReduction<T extends Datum>(
  name: string,
  type: TypeDefinition<T>,
  combine: (left: NoInfer<T>, right: NoInfer<T>) => NoInfer<T>,
  kernel?: AggregateFunction['kernel'],
): AggregateFunction {
  return defineFold({ name, input: type, result: type, kernel, lift: (value) => value, combine });
}
