/** How an aggregate's results are spread over the groups, which is what HAVING asks. */
import { aggregateFunction, scalarFunction } from '../../functions/registry.ts';
import type { AggregateCall, Call, Expression } from '../../plan/expression.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { Datum } from '../../types/value.ts';
import type { ColumnEstimates } from './columns.ts';
import { type Distribution, magnitude } from './histogram.ts';

/** So great a `share` of the groups have about `size` rows each. */
interface GroupClass {
  readonly share: number;
  readonly size: number;
}

export interface Grouping {
  readonly keys: readonly Expression[];
  readonly inputRows: number;
  readonly groups: number;
}

/** Sizes differ by chance, and by about this part of their mean for reasons of their own. */
const SIZE_VARIATION = 0.25;
/** Real tails are longer than the bell curve's. */
const THINNEST_TAIL = 0.0005;

type Below = (size: number, value: Datum, orEqual: boolean) => number;

/** With `asMean`, of a sum that is divided by its group's size. */
export function distributionOfResults(
  call: AggregateCall,
  grouping: Grouping,
  estimates: ColumnEstimates,
  asMean: boolean,
): Distribution | undefined {
  if (call.distinct || call.filter) return undefined;
  const below = asMean ? belowInMean(call, estimates) : belowInGroup(call, estimates);
  if (!below) return undefined;
  const classes = groupClasses(grouping, estimates);
  const fractionBelow = (value: Datum, orEqual: boolean) => {
    const shares = classes.map(({ share, size }) => share * below(size, value, orEqual));
    const fraction = shares.reduce((sum, share) => sum + share, 0);
    return Math.min(1 - THINNEST_TAIL, Math.max(THINNEST_TAIL, fraction));
  };
  const fractionEqual = (value: Datum) =>
    Math.max(1 / grouping.groups, fractionBelow(value, true) - fractionBelow(value, false));
  return { fractionBelow, fractionEqual };
}

/** The chance that the result of a group of some size is below a value. */
function belowInGroup(call: AggregateCall, estimates: ColumnEstimates): Below | undefined {
  const { kernel } = aggregateFunction(call.function);
  if (kernel === 'count') return belowInSum(1, 0, true);
  const operand = kernel && estimates.histogramOf(call.operands[0]);
  if (!operand) return undefined;
  if (kernel === 'sum') {
    return belowInSum(operand.mean, operand.variance, call.column.type.oid === TypeOid.int8);
  }
  return (size, value, orEqual) => {
    const below = operand.fractionBelow(value, orEqual);
    return kernel === 'max' ? below ** size : 1 - (1 - below) ** size;
  };
}

function belowInMean(call: AggregateCall, estimates: ColumnEstimates): Below | undefined {
  const isSum = aggregateFunction(call.function).kernel === 'sum';
  const operand = isSum ? estimates.histogramOf(call.operands[0]) : undefined;
  if (!operand) return undefined;
  const { mean, variance } = operand;
  return (size, value) => normalBelow((magnitude(value) - mean) / Math.sqrt(variance / size));
}

/** The dividend and the divisor of an average, as the rewrite leaves it. */
export function asQuotient(expression: Expression): readonly Expression[] | undefined {
  if (expression.kind !== 'call' || kernelOf(expression) !== 'divide') return undefined;
  return expression.operands.map(withoutConversion);
}

function withoutConversion(expression: Expression): Expression {
  if (expression.kind !== 'call') return expression;
  const [first, second] = expression.operands;
  const addsZero =
    kernelOf(expression) === 'add' && second.kind === 'constant' && second.value === 0;
  return addsZero || kernelOf(expression) === 'convert' ? withoutConversion(first) : expression;
}

function kernelOf(call: Call) {
  return scalarFunction(call.function).kernel;
}

/** A sum of a varying number of varying terms is taken to follow a bell curve. */
function belowInSum(mean: number, variance: number, isWhole: boolean): Below {
  return (size, value, orEqual) => {
    const further = Math.max(0, size - 1);
    const sizeVariance = further + (SIZE_VARIATION * further) ** 2;
    const deviation = Math.sqrt(size * variance + sizeVariance * mean ** 2);
    const limit = magnitude(value) + (isWhole ? (orEqual ? 0.5 : -0.5) : 0);
    return normalBelow((limit - size * mean) / deviation);
  };
}

/** A logistic curve that is within 0.0002 of the standard normal distribution. */
function normalBelow(deviations: number): number {
  return 1 / (1 + Math.exp(-1.5976 * deviations - 0.070566 * deviations ** 3));
}

/** Each frequent value of a single key makes a large group, and leaves the others smaller. */
function groupClasses({ keys, inputRows, groups }: Grouping, estimates: ColumnEstimates) {
  const isWhole = keys.length === 1 && !estimates.isNarrowed(keys[0]);
  const frequent = (isWhole && estimates.histogramOf(keys[0])?.frequent) || [];
  if (frequent.length >= groups) return [{ share: 1, size: inputRows / groups }];
  const large = frequent.map(({ fraction }): GroupClass => {
    return { share: 1 / groups, size: fraction * inputRows };
  });
  const rows = large.reduce((left, { size }) => left - size, inputRows);
  const others = groups - large.length;
  return [...large, { share: others / groups, size: Math.max(1, rows / others) }];
}
