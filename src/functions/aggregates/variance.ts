import type { TypeDefinition } from '../../types/definition.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import { int2Type, int4Type, int8Type } from '../../types/integers.ts';
import {
  addNumeric,
  divideNumeric,
  multiplyNumeric,
  subtractNumeric,
} from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { NOT_A_NUMBER, wholeNumeric, ZERO } from '../../types/numeric/digits.ts';
import { squareRootAt } from '../../types/numeric/powers.ts';
import type { Datum, Numeric } from '../../types/value.ts';
import {
  type AggregateFunction,
  defineAggregate,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import { addValue, mergeMoments, noMoments } from './moments.ts';

interface Spread {
  readonly name: string;
  /** Degrees of freedom that the mean takes: 1 of a sample, 0 of a population. */
  readonly lost: number;
  readonly isRoot: boolean;
}

const SPREADS: readonly Spread[] = [
  { name: 'var_pop', lost: 0, isRoot: false },
  { name: 'var_samp', lost: 1, isRoot: false },
  { name: 'variance', lost: 1, isRoot: false },
  { name: 'stddev_pop', lost: 0, isRoot: true },
  { name: 'stddev_samp', lost: 1, isRoot: true },
  { name: 'stddev', lost: 1, isRoot: true },
];

interface ExactSums {
  readonly count: number;
  readonly sum: Numeric;
  readonly squares: Numeric;
}

function addSums(left: ExactSums, right: ExactSums): ExactSums {
  return {
    count: left.count + right.count,
    sum: addNumeric(left.sum, right.sum),
    squares: addNumeric(left.squares, right.squares),
  };
}

function sumsOf(value: Numeric): ExactSums {
  return { count: 1, sum: value, squares: multiplyNumeric(value, value) };
}

function finishExact({ count, sum, squares }: ExactSums, { lost, isRoot }: Spread): Numeric | null {
  if (count <= lost) return null;
  if (sum.special) return NOT_A_NUMBER;
  const excess = subtractNumeric(
    multiplyNumeric(wholeNumeric(count), squares),
    multiplyNumeric(sum, sum),
  );
  if (excess.unscaled <= 0n) return ZERO;
  const variance = divideNumeric(excess, wholeNumeric(BigInt(count) * BigInt(count - lost)));
  return isRoot ? squareRootAt(variance, variance.scale) : variance;
}

function finisherOf(spread: Spread): ScalarFunction {
  return scalar(
    `${spread.name}_of_sums`,
    [int8Type, numericType, numericType],
    numericType,
    ([count, sum, squares]) => finishExact({ count: Number(count), sum, squares }, spread),
    { internal: true },
  );
}

function exactSpread<T extends Datum>(
  spread: Spread,
  fromPowerSums: ScalarFunction,
  type: TypeDefinition<T>,
  toNumeric: (value: NoInfer<T>) => Numeric,
): AggregateFunction {
  return defineAggregate({
    name: spread.name,
    parameters: [type],
    result: numericType,
    fromPowerSums,
    start: (): ExactSums => ({ count: 0, sum: ZERO, squares: ZERO }),
    update: (sums, [value]) => (value === null ? sums : addSums(sums, sumsOf(toNumeric(value)))),
    merge: addSums,
    finish: (sums) => finishExact(sums, spread),
  });
}

function floatSpread(
  { name, lost, isRoot }: Spread,
  type: TypeDefinition<number>,
): AggregateFunction {
  return defineAggregate({
    name,
    parameters: [type],
    result: float8Type,
    keepsMoments: true,
    start: noMoments,
    update: (moments, [value]) => (value === null ? moments : addValue(moments, value)),
    merge: mergeMoments,
    finish({ count, productsXX }) {
      if (count <= lost) return null;
      const variance = productsXX / (count - lost);
      return isRoot ? Math.sqrt(variance) : variance;
    },
  });
}

export const varianceFamily: FunctionFamily = {
  functions: SPREADS.flatMap((spread) => {
    const finisher = finisherOf(spread);
    return [
      finisher,
      exactSpread(spread, finisher, int2Type, wholeNumeric),
      exactSpread(spread, finisher, int4Type, wholeNumeric),
      exactSpread(spread, finisher, int8Type, wholeNumeric),
      exactSpread(spread, finisher, numericType, (value) => value),
      floatSpread(spread, float4Type),
      floatSpread(spread, float8Type),
    ];
  }),
};
