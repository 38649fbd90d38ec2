import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
  timetzType,
} from '../../types/datetime/index.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import {
  checkedDate,
  checkedTimestamp,
  isFiniteDate,
  overflow,
} from '../../types/datetime/timeline.ts';
import { fixedZone } from '../../types/datetime/zone.ts';
import { packZonedTime, unpackZonedTime } from '../../types/datetime/zoned-time.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { float8Type } from '../../types/floats.ts';
import { int4Type } from '../../types/integers.ts';
import type { Datum, Interval } from '../../types/value.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
  type Volatility,
} from '../declaration.ts';
import { timestampOfDate } from './conversions.ts';
import {
  addIntervals,
  divideInterval,
  multiplyInterval,
  negateInterval,
  opposite,
} from './interval-arithmetic.ts';
import { STABLE } from './properties.ts';
import { addInterval, addToTime, subtractTimestamps } from './timestamp-arithmetic.ts';

const PLUS = { operator: '+' };
const MINUS = { operator: '-' };
const TIMES = { operator: '*' };

function addDays(date: number, days: number): number {
  return isFiniteDate(date) ? checkedDate(date + days) : date;
}

function subtractDates(left: number, right: number): number {
  if (!isFiniteDate(left) || !isFiniteDate(right)) throw overflow('cannot subtract infinite dates');
  return left - right;
}

function atTime(date: number, time: bigint): bigint {
  const midnight = timestampOfDate(date);
  return isFiniteDate(date) ? checkedTimestamp(midnight + time) : midnight;
}

function atZonedTime(date: number, zoned: bigint): bigint {
  const { time, offset } = unpackZonedTime(zoned);
  return timestampOfDate(date, fixedZone(offset), time);
}

function addToZonedTime(zoned: bigint, interval: Interval): bigint {
  const { time, offset } = unpackZonedTime(zoned);
  return packZonedTime({ time: Number(addToTime(BigInt(time), interval)), offset });
}

/** `x + interval`, `interval + x` and `x - interval`. */
function intervalOperators<T extends Datum>(
  type: TypeDefinition<T>,
  result: TypeDefinition<bigint>,
  add: (value: NoInfer<T>, interval: Interval, context: CallContext) => bigint,
  volatility: Volatility = 'immutable',
): ScalarFunction[] {
  const [plus, minus] = [
    { ...PLUS, volatility },
    { ...MINUS, volatility },
  ];
  return [
    scalar(
      `${type.name}_pl_interval`,
      [type, intervalType],
      result,
      ([value, interval], context) => add(value, interval, context),
      plus,
    ),
    scalar(
      `interval_pl_${type.name}`,
      [intervalType, type],
      result,
      ([interval, value], context) => add(value, interval, context),
      plus,
    ),
    scalar(
      `${type.name}_mi_interval`,
      [type, intervalType],
      result,
      ([value, interval], context) => add(value, opposite(interval), context),
      minus,
    ),
  ];
}

const onDates = [
  scalar('date_pli', [dateType, int4Type], dateType, ([date, days]) => addDays(date, days), {
    ...PLUS,
    kernel: 'add',
  }),
  scalar(
    'integer_pl_date',
    [int4Type, dateType],
    dateType,
    ([days, date]) => addDays(date, days),
    PLUS,
  ),
  scalar('date_mii', [dateType, int4Type], dateType, ([date, days]) => addDays(date, -days), {
    ...MINUS,
    kernel: 'subtract',
  }),
  scalar('date_mi', [dateType, dateType], int4Type, ([left, right]) => subtractDates(left, right), {
    ...MINUS,
    kernel: 'subtract',
  }),
];

const datesWithTimes = [
  scalar(
    'datetime_pl',
    [dateType, timeType],
    timestampType,
    ([date, time]) => atTime(date, time),
    PLUS,
  ),
  scalar(
    'timedate_pl',
    [timeType, dateType],
    timestampType,
    ([time, date]) => atTime(date, time),
    PLUS,
  ),
  scalar(
    'datetimetz_pl',
    [dateType, timetzType],
    timestamptzType,
    ([date, time]) => atZonedTime(date, time),
    PLUS,
  ),
  scalar(
    'timetzdate_pl',
    [timetzType, dateType],
    timestamptzType,
    ([time, date]) => atZonedTime(date, time),
    PLUS,
  ),
  scalar('timestamp', [dateType, timeType], timestampType, ([date, time]) => atTime(date, time)),
  scalar('timestamptz', [dateType, timetzType], timestamptzType, ([date, time]) =>
    atZonedTime(date, time),
  ),
  scalar(
    'timestamptz',
    [dateType, timeType],
    timestamptzType,
    ([date, time], context) => timestampOfDate(date, sessionZone(context), Number(time)),
    STABLE,
  ),
];

const differences = [
  ...[timestampType, timestamptzType].map((type) =>
    scalar(
      `${type.name}_mi`,
      [type, type],
      intervalType,
      ([left, right]) => subtractTimestamps(left, right),
      MINUS,
    ),
  ),
  scalar(
    'time_mi_time',
    [timeType, timeType],
    intervalType,
    ([left, right]) => ({ months: 0, days: 0, microseconds: left - right }),
    MINUS,
  ),
];

const onIntervals = [
  scalar('interval_um', [intervalType], intervalType, ([value]) => negateInterval(value), MINUS),
  scalar(
    'interval_pl',
    [intervalType, intervalType],
    intervalType,
    ([left, right]) => addIntervals(left, right),
    PLUS,
  ),
  scalar(
    'interval_mi',
    [intervalType, intervalType],
    intervalType,
    ([left, right]) => addIntervals(left, opposite(right)),
    MINUS,
  ),
  scalar(
    'interval_mul',
    [intervalType, float8Type],
    intervalType,
    ([interval, factor]) => multiplyInterval(interval, factor),
    TIMES,
  ),
  scalar(
    'mul_d_interval',
    [float8Type, intervalType],
    intervalType,
    ([factor, interval]) => multiplyInterval(interval, factor),
    TIMES,
  ),
  scalar(
    'interval_div',
    [intervalType, float8Type],
    intervalType,
    ([interval, divisor]) => divideInterval(interval, divisor),
    { operator: '/' },
  ),
];

export const operatorFamily: FunctionFamily = {
  functions: [
    ...onDates,
    ...datesWithTimes,
    ...differences,
    ...onIntervals,
    ...intervalOperators(dateType, timestampType, (date, interval) =>
      addInterval(timestampOfDate(date), interval),
    ),
    ...intervalOperators(timestampType, timestampType, (local, interval) =>
      addInterval(local, interval),
    ),
    ...intervalOperators(
      timestamptzType,
      timestamptzType,
      (instant, interval, context) => addInterval(instant, interval, sessionZone(context)),
      'stable',
    ),
    ...intervalOperators(timeType, timeType, addToTime),
    ...intervalOperators(timetzType, timetzType, addToZonedTime),
  ],
};
