/** `make_date` and its kin, and `to_timestamp` of Unix time. */
import { SqlError } from '../../errors/sql-error.ts';
import { dayNumber, DAYS_FROM_1970_TO_EPOCH, daysInMonth } from '../../types/datetime/calendar.ts';
import { readOffset } from '../../types/datetime/datetime-reader.ts';
import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
} from '../../types/datetime/index.ts';
import { checkedInterval } from '../../types/datetime/interval.ts';
import { sessionZone, unknownZone, zoneNamed } from '../../types/datetime/time-zone.ts';
import {
  BIG_HOUR,
  BIG_MINUTE,
  isDateInRange,
  isTimestampInRange,
  isValidClock,
  overflow,
  SECOND,
  SECONDS_PER_DAY,
  timeOfClock,
  TIMESTAMP_INFINITY,
  TIMESTAMP_MINUS_INFINITY,
  timestampAt,
} from '../../types/datetime/timeline.ts';
import { fixedZone, twoDigits, type Zone } from '../../types/datetime/zone.ts';
import { isInfinite, roundToEven } from '../../types/float-arithmetic.ts';
import { float8Type } from '../../types/floats.ts';
import { int4Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import type { Interval, Value } from '../../types/value.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';
import { instantIn } from './conversions.ts';
import { STABLE } from './properties.ts';

const DATE_PARAMETERS = [int4Type, int4Type, int4Type] as const;
const TIME_PARAMETERS = [int4Type, int4Type, float8Type] as const;
const TIMESTAMP_PARAMETERS = [...DATE_PARAMETERS, ...TIME_PARAMETERS] as const;
const INTERVAL_PARAMETERS = [int4Type, ...TIMESTAMP_PARAMETERS] as const;

/** Six significant digits, as messages show floats. */
function brief(value: number): string {
  const rounded = Number(value.toPrecision(6));
  if (Math.abs(rounded) < 1e6 || !Number.isFinite(rounded)) return `${rounded}`;
  return rounded.toExponential().replace(/\+(\d)$/, '+0$1');
}

function describeDate([year, month, day]: readonly number[]): string {
  return `${year}-${`${month}`.padStart(2, '0')}-${`${day}`.padStart(2, '0')}`;
}

function describeTime([hour, minute, seconds]: readonly number[]): string {
  return `${hour}:${minute < 0 ? minute : twoDigits(minute)}:${brief(seconds).padStart(2, '0')}`;
}

/** A negative year is BC. */
function makeDate([writtenYear, month, day]: readonly number[]): number {
  const year = writtenYear < 0 ? writtenYear + 1 : writtenYear;
  if (writtenYear === 0 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) {
    throw overflow(`date field value out of range: ${describeDate([year, month, day])}`);
  }
  const days = dayNumber(year, month, day);
  if (!isDateInRange(days))
    throw overflow(`date out of range: ${describeDate([year, month, day])}`);
  return days;
}

function makeTime(fields: readonly number[]): number {
  const [hour, minute, seconds] = fields;
  const microsecond = roundToEven(seconds * SECOND);
  const clock = { hour, minute, second: 0, microsecond };
  if (microsecond > 60 * SECOND || !isValidClock(clock)) {
    throw overflow(`time field value out of range: ${describeTime(fields)}`);
  }
  return timeOfClock(clock);
}

function makeTimestamp(values: readonly Value[]): bigint {
  const [date, time] = [values.slice(0, 3).map(Number), values.slice(3, 6).map(Number)];
  const timestamp = timestampAt(makeDate(date), makeTime(time));
  if (isTimestampInRange(timestamp)) return timestamp;
  throw overflow(`timestamp out of range: ${describeDate(date)} ${describeTime(time)}`);
}

/** Unlike AT TIME ZONE, this counts a bare offset eastwards. */
function zoneOrOffset(name: string): Zone {
  if (/^\d/.test(name)) {
    const message = `invalid input syntax for type numeric time zone: "${name}"`;
    const hint = 'Numeric time zones must have "-" or "+" as first character.';
    throw new SqlError('invalidParameterValue', message, { hint });
  }
  if (!/^[-+][\d:]+$/.test(name)) return zoneNamed(name);
  const offsetOverflow = () =>
    new SqlError('invalidParameterValue', `numeric time zone "${name}" out of range`);
  return fixedZone(readOffset(name, { syntax: () => unknownZone(name), offsetOverflow }));
}

function makeInterval(values: readonly Value[]): Interval {
  const [years, months, weeks, days, hours, minutes, seconds] = values.map(Number);
  const microseconds = roundToEven(seconds * SECOND);
  if (!Number.isFinite(microseconds)) throw overflow('interval out of range');
  const time = BigInt(hours) * BIG_HOUR + BigInt(minutes) * BIG_MINUTE + BigInt(microseconds);
  return checkedInterval(years * 12 + months, weeks * 7 + days, time);
}

function fromUnixTime(seconds: number): bigint {
  if (Number.isNaN(seconds)) throw overflow('timestamp cannot be NaN');
  if (isInfinite(seconds)) return seconds > 0 ? TIMESTAMP_INFINITY : TIMESTAMP_MINUS_INFINITY;
  const microseconds = roundToEven((seconds - DAYS_FROM_1970_TO_EPOCH * SECONDS_PER_DAY) * SECOND);
  if (isInfinite(microseconds) || !isTimestampInRange(BigInt(microseconds))) {
    throw overflow(`timestamp out of range: "${brief(seconds)}"`);
  }
  return BigInt(microseconds);
}

const TIME_NAMES = ['hour', 'min', 'sec'];
const TIMESTAMP_NAMES = ['year', 'month', 'mday', ...TIME_NAMES];

export const constructorFamily: FunctionFamily = {
  functions: [
    scalar('make_date', DATE_PARAMETERS, dateType, (values) => makeDate(values.map(Number)), {
      parameterNames: ['year', 'month', 'day'],
    }),
    scalar(
      'make_time',
      TIME_PARAMETERS,
      timeType,
      (values) => BigInt(makeTime(values.map(Number))),
      { parameterNames: TIME_NAMES },
    ),
    scalar('make_timestamp', TIMESTAMP_PARAMETERS, timestampType, makeTimestamp, {
      parameterNames: TIMESTAMP_NAMES,
    }),
    scalar(
      'make_timestamptz',
      TIMESTAMP_PARAMETERS,
      timestamptzType,
      (values, context) => instantIn(sessionZone(context), makeTimestamp(values)),
      { ...STABLE, parameterNames: TIMESTAMP_NAMES },
    ),
    scalar(
      'make_timestamptz',
      [...TIMESTAMP_PARAMETERS, textType],
      timestamptzType,
      (values) => instantIn(zoneOrOffset(values[6]), makeTimestamp(values)),
      { ...STABLE, parameterNames: [...TIMESTAMP_NAMES, 'timezone'] },
    ),
    scalar('make_interval', INTERVAL_PARAMETERS, intervalType, makeInterval, {
      parameterNames: ['years', 'months', 'weeks', 'days', 'hours', 'mins', 'secs'],
      defaults: INTERVAL_PARAMETERS.map(() => 0),
    }),
    scalar('to_timestamp', [float8Type], timestamptzType, ([seconds]) => fromUnixTime(seconds)),
  ],
};
