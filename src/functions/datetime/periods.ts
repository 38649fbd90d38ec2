/** Functions on stretches of time: their length, their ends, their overlap and their steps. */
import { SqlError } from '../../errors/sql-error.ts';
import { boolType } from '../../types/boolean.ts';
import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
  timetzType,
} from '../../types/datetime/index.ts';
import { spanOf } from '../../types/datetime/interval.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import { isFiniteDate, isFiniteTimestamp } from '../../types/datetime/timeline.ts';
import type { Zone } from '../../types/datetime/zone.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import type { Interval } from '../../types/value.ts';
import {
  type CallContext,
  defineNullableFunction,
  defineTableFunction,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
  type TableFunction,
} from '../declaration.ts';
import { dateOfTimestamp, timestampOfDate } from './conversions.ts';
import { STABLE } from './properties.ts';
import { addInterval, addToTime, age } from './timestamp-arithmetic.ts';

type Moment = bigint | null;
type Adder = (start: bigint, length: Interval, context: CallContext) => bigint;

function zoneOf(type: TypeDefinition, context: CallContext): Zone | undefined {
  return type === timestamptzType ? sessionZone(context) : undefined;
}

function volatilityOf(type: TypeDefinition) {
  return type === timestamptzType ? 'stable' : 'immutable';
}

/** The earlier end first, and an unknown one last. */
function ordered(first: Moment, second: Moment): [Moment, Moment] {
  return first === null || (second !== null && second < first) ? [second, first] : [first, second];
}

/** Periods are half open. An unknown end matters only if the known ones don't settle the answer. */
function overlap(left: [Moment, Moment], right: [Moment, Moment]): boolean | null {
  const [[leftStart, leftEnd], [rightStart, rightEnd]] = [ordered(...left), ordered(...right)];
  if (leftStart === null || rightStart === null) return null;
  const bothEnd = leftEnd !== null && rightEnd !== null;
  if (leftStart === rightStart) return bothEnd || null;
  const [earlierEnd, laterStart] =
    leftStart < rightStart ? [leftEnd, rightStart] : [rightEnd, leftStart];
  if (earlierEnd !== null && laterStart < earlierEnd) return true;
  return bothEnd ? false : null;
}

/** With `add`, either period may be given by its start and its length. */
function overlapsOf(type: TypeDefinition<bigint>, add?: Adder): ScalarFunction[] {
  const ends: TypeDefinition<bigint | Interval>[] = add ? [type, intervalType] : [type];
  const period = (
    start: Moment,
    end: Moment | Interval,
    context: CallContext,
  ): [Moment, Moment] => {
    if (end === null || typeof end === 'bigint') return [start, end];
    return [start, start === null || !add ? null : add(start, end, context)];
  };
  return ends.flatMap((leftEnd) =>
    ends.map((rightEnd) =>
      defineNullableFunction({
        name: 'overlaps',
        parameters: [type, leftEnd, type, rightEnd],
        result: boolType,
        volatility: volatilityOf(type),
        call: (values, context) =>
          overlap(period(values[0], values[1], context), period(values[2], values[3], context)),
      }),
    ),
  );
}

/** Steps add up: by months from January 31, the days are the 31st, the 28th and again the 28th. */
function* series(start: bigint, stop: bigint, step: Interval, zone?: Zone): Iterable<bigint> {
  const span = spanOf(step);
  if (span === 0n) throw new SqlError('invalidParameterValue', 'step size cannot equal zero');
  for (
    let value = start;
    span > 0n ? value <= stop : value >= stop;
    value = addInterval(value, step, zone)
  ) {
    yield value;
  }
}

function seriesOf(type: TypeDefinition<bigint>): TableFunction {
  return defineTableFunction({
    name: 'generate_series',
    parameters: [type, type, intervalType],
    result: type,
    volatility: volatilityOf(type),
    rows: ([start, stop, step], context) => series(start, stop, step, zoneOf(type, context)),
    estimateRows([start, stop, step]) {
      const span = spanOf(step);
      return span === 0n ? 0 : Math.max(Number((stop - start) / span) + 1, 0);
    },
  });
}

function agesOf(type: TypeDefinition<bigint>): ScalarFunction[] {
  const sinceMidnight = (start: bigint, context: CallContext) => {
    const today = dateOfTimestamp(context.transactionStart, sessionZone(context));
    const zone = zoneOf(type, context);
    return age(timestampOfDate(today, zone), start, zone);
  };
  return [
    scalar(
      'age',
      [type, type],
      intervalType,
      ([end, start], context) => age(end, start, zoneOf(type, context)),
      { volatility: volatilityOf(type) },
    ),
    scalar(
      'age',
      [type],
      intervalType,
      ([start], context) => sinceMidnight(start, context),
      STABLE,
    ),
  ];
}

export const periodFamily: FunctionFamily = {
  functions: [
    ...[timestampType, timestamptzType].flatMap((type) => [
      ...agesOf(type),
      ...overlapsOf(type, (start, length, context) =>
        addInterval(start, length, zoneOf(type, context)),
      ),
      seriesOf(type),
      scalar('isfinite', [type], boolType, ([timestamp]) => isFiniteTimestamp(timestamp)),
    ]),
    ...overlapsOf(timeType, addToTime),
    ...overlapsOf(timetzType),
    scalar('isfinite', [dateType], boolType, ([days]) => isFiniteDate(days)),
    // PostgreSQL 15 has no infinite intervals.
    scalar('isfinite', [intervalType], boolType, () => true),
  ],
};
