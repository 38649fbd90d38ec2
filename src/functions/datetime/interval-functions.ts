import { intervalType } from '../../types/datetime/index.ts';
import { checkedInterval, ZERO_INTERVAL } from '../../types/datetime/interval.ts';
import type { Interval } from '../../types/value.ts';
import {
  type AggregateFunction,
  defineAggregate,
  type FunctionFamily,
  scalar,
} from '../declaration.ts';
import {
  divideInterval,
  justifyDays,
  justifyHours,
  justifyInterval,
} from './interval-arithmetic.ts';

interface Total extends Interval {
  readonly count: number;
}

function addToTotal(total: Total, addend: Interval, count: number): Total {
  return {
    months: total.months + addend.months,
    days: total.days + addend.days,
    microseconds: total.microseconds + addend.microseconds,
    count: total.count + count,
  };
}

/** Only the final sum must be in range, so that the order of the rows can't decide an overflow. */
function totalling(
  name: string,
  finish: (sum: Interval, count: number) => Interval,
): AggregateFunction {
  return defineAggregate({
    name,
    parameters: [intervalType],
    result: intervalType,
    start: (): Total => ({ ...ZERO_INTERVAL, count: 0 }),
    update: (total, [value]) => (value === null ? total : addToTotal(total, value, 1)),
    merge: (total, other) => addToTotal(total, other, other.count),
    finish: ({ months, days, microseconds, count }) =>
      count === 0 ? null : finish(checkedInterval(months, days, microseconds), count),
  });
}

export const intervalFamily: FunctionFamily = {
  functions: [
    scalar('justify_hours', [intervalType], intervalType, ([value]) => justifyHours(value)),
    scalar('justify_days', [intervalType], intervalType, ([value]) => justifyDays(value)),
    scalar('justify_interval', [intervalType], intervalType, ([value]) => justifyInterval(value)),
    totalling('sum', (sum) => sum),
    totalling('avg', divideInterval),
  ],
};
