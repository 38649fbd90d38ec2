/** `extract`, which is exact, and `date_part`, which gives the same fields as floats. */
import {
  calendarDate,
  dayOfYear,
  DAYS_FROM_1970_TO_EPOCH,
  isoWeek,
  isoWeekday,
  isoYear,
  JULIAN_DAY_OF_EPOCH,
  weekday,
} from '../../types/datetime/calendar.ts';
import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
  timetzType,
} from '../../types/datetime/index.ts';
import { DAYS_PER_MONTH, intervalFields } from '../../types/datetime/interval.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import {
  BIG_SECOND,
  type Clock,
  clockOf,
  DAY,
  dayOf,
  isFiniteDate,
  isFiniteTimestamp,
  SECOND,
  SECONDS_PER_DAY,
  timeOf,
  timestampAt,
} from '../../types/datetime/timeline.ts';
import { offsetAtInstant, shift, type Zone } from '../../types/datetime/zone.ts';
import { unpackZonedTime } from '../../types/datetime/zoned-time.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { float8Type } from '../../types/floats.ts';
import { addNumeric, divideNumeric } from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { INFINITY, NEGATIVE_INFINITY, wholeNumeric } from '../../types/numeric/digits.ts';
import { textType } from '../../types/text.ts';
import type { Datum, Interval, Numeric } from '../../types/value.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';
import { timestampOfDate } from './conversions.ts';
import { type Field, fieldNamed, unsupportedUnit } from './fields.ts';
import { STABLE } from './properties.ts';

/** The float is not the exact value rounded: it is summed from parts, as clients are used to. */
interface Fractional {
  readonly exact: Numeric;
  readonly float: number;
}

/** Null for a field of an infinity that cycles. Undefined for a field that the type doesn't have. */
type Part = number | Fractional | null | undefined;
type PartReader<T> = (field: Field, value: T, context: CallContext) => Part;

const GROWING_FIELDS: readonly Field[] = [
  'year',
  'decade',
  'century',
  'millennium',
  'julian',
  'isoyear',
  'epoch',
];
const UNIX_EPOCH = timestampAt(-DAYS_FROM_1970_TO_EPOCH, 0);
const SECONDS_PER_YEAR = 365.25 * SECONDS_PER_DAY;

function infinitePart(field: Field, positive: boolean): Part {
  if (!GROWING_FIELDS.includes(field)) return null;
  return positive
    ? { exact: INFINITY, float: Infinity }
    : { exact: NEGATIVE_INFINITY, float: -Infinity };
}

function inSeconds(microseconds: bigint, float = Number(microseconds) / SECOND): Fractional {
  return { exact: { unscaled: microseconds, scale: 6 }, float };
}

/** There is no year, century or millennium zero. */
function skippingZero(count: number): number {
  return count > 0 ? count : count - 1;
}

function calendarPart(field: Field, days: number): number | undefined {
  const { year, month, day } = calendarDate(days);
  switch (field) {
    case 'day':
      return day;
    case 'month':
      return month;
    case 'quarter':
      return Math.ceil(month / 3);
    case 'year':
      return skippingZero(year);
    case 'decade':
      return Math.floor(year / 10);
    case 'century':
      return skippingZero(Math.ceil(year / 100));
    case 'millennium':
      return skippingZero(Math.ceil(year / 1000));
    case 'week':
      return isoWeek(days);
    case 'isoyear':
      return skippingZero(isoYear(days));
    case 'dow':
      return weekday(days);
    case 'isodow':
      return isoWeekday(days);
    case 'doy':
      return dayOfYear(days);
    case 'julian':
      return days + JULIAN_DAY_OF_EPOCH;
    default:
      return undefined;
  }
}

function clockPart(field: Field, { hour, minute, second, microsecond }: Clock): Part {
  const microseconds = second * SECOND + microsecond;
  switch (field) {
    case 'hour':
      return hour;
    case 'minute':
      return minute;
    case 'second':
      return inSeconds(BigInt(microseconds), second + microsecond / SECOND);
    case 'millisecond':
      return {
        exact: { unscaled: BigInt(microseconds), scale: 3 },
        float: second * 1000 + microsecond / 1000,
      };
    case 'microsecond':
      return microseconds;
    default:
      return undefined;
  }
}

function offsetPart(field: Field, offset: number): Part {
  if (field === 'timezone') return offset;
  if (field === 'timezone_hour') return (offset / 3600) | 0;
  return field === 'timezone_minute' ? ((offset % 3600) / 60) | 0 : undefined;
}

function datePart(field: Field, days: number): Part {
  const part =
    field === 'epoch'
      ? (days + DAYS_FROM_1970_TO_EPOCH) * SECONDS_PER_DAY
      : calendarPart(field, days);
  return part === undefined || isFiniteDate(days) ? part : infinitePart(field, days > 0);
}

function julianDate(days: number, time: number): Fractional {
  const whole = days + JULIAN_DAY_OF_EPOCH;
  const fraction = divideNumeric(wholeNumeric(time), wholeNumeric(DAY));
  return {
    exact: addNumeric(wholeNumeric(whole), fraction),
    float: whole + time / SECOND / SECONDS_PER_DAY,
  };
}

function timestampPart(field: Field, timestamp: bigint, zone?: Zone): Part {
  if (!isFiniteTimestamp(timestamp)) return infinitePart(field, timestamp > 0n);
  if (field === 'epoch') return inSeconds(timestamp - UNIX_EPOCH);
  const offset = zone ? offsetAtInstant(zone, timestamp) : 0;
  const local = shift(timestamp, offset);
  if (field === 'julian') return julianDate(dayOf(local), timeOf(local));
  return (
    clockPart(field, clockOf(timeOf(local))) ??
    calendarPart(field, dayOf(local)) ??
    (zone && offsetPart(field, offset))
  );
}

function timePart(field: Field, time: bigint): Part {
  return field === 'epoch' ? inSeconds(time) : clockPart(field, clockOf(Number(time)));
}

function zonedTimePart(field: Field, zoned: bigint): Part {
  const { time, offset } = unpackZonedTime(zoned);
  if (field === 'epoch') return inSeconds(shift(BigInt(time), -offset), time / SECOND - offset);
  return clockPart(field, clockOf(time)) ?? offsetPart(field, offset);
}

function intervalEpoch(interval: Interval): Fractional {
  const { year, month, day } = intervalFields(interval);
  const parts = [
    year * SECONDS_PER_YEAR,
    month * DAYS_PER_MONTH * SECONDS_PER_DAY,
    day * SECONDS_PER_DAY,
  ];
  return inSeconds(
    parts.reduce((sum, seconds) => sum + BigInt(seconds) * BIG_SECOND, interval.microseconds),
    parts.reduce((sum, seconds) => sum + seconds, Number(interval.microseconds) / SECOND),
  );
}

function intervalPart(field: Field, interval: Interval): Part {
  const fields = intervalFields(interval);
  switch (field) {
    case 'epoch':
      return intervalEpoch(interval);
    case 'day':
    case 'month':
    case 'year':
      return fields[field];
    case 'quarter':
      return Math.trunc(fields.month / 3) + 1;
    case 'decade':
      return (fields.year / 10) | 0;
    case 'century':
      return (fields.year / 100) | 0;
    case 'millennium':
      return (fields.year / 1000) | 0;
    default:
      return clockPart(field, fields);
  }
}

function readPart<T>(name: string, type: TypeDefinition, read: (field: Field) => T | undefined): T {
  const part = read(fieldNamed(name, type));
  if (part === undefined) throw unsupportedUnit(name, type);
  return part;
}

type Properties = Partial<Pick<ScalarFunction, 'kernel' | 'volatility'>>;

function defineExtract<T extends Datum>(
  type: TypeDefinition<T>,
  read: PartReader<NoInfer<T>>,
  properties?: Properties,
): ScalarFunction {
  return scalar(
    'extract',
    [textType, type],
    numericType,
    ([name, value], context) => {
      const part = readPart(name, type, (field) => read(field, value, context));
      return typeof part === 'number' ? wholeNumeric(part) : (part?.exact ?? null);
    },
    properties,
  );
}

function defineDatePart<T extends Datum>(
  type: TypeDefinition<T>,
  read: PartReader<NoInfer<T>>,
  properties?: Properties,
): ScalarFunction {
  // A date is read as a timestamp, which the errors then name.
  const named = type.oid === dateType.oid ? timestampType : type;
  return scalar(
    'date_part',
    [textType, type],
    float8Type,
    ([name, value], context) => {
      const part = readPart(name, named, (field) => read(field, value, context));
      return typeof part === 'number' ? part : (part?.float ?? null);
    },
    properties,
  );
}

const localPart: PartReader<bigint> = (field, local) => timestampPart(field, local);
const instantPart: PartReader<bigint> = (field, instant, context) =>
  timestampPart(field, instant, sessionZone(context));

export const extractFamily: FunctionFamily = {
  functions: [
    defineExtract(dateType, datePart, { kernel: 'extract' }),
    defineExtract(timestampType, localPart, { kernel: 'extract' }),
    defineExtract(timestamptzType, instantPart, STABLE),
    defineExtract(timeType, timePart),
    defineExtract(timetzType, zonedTimePart),
    defineExtract(intervalType, intervalPart),
    defineDatePart(dateType, (field, days) => timestampPart(field, timestampOfDate(days))),
    defineDatePart(timestampType, localPart),
    defineDatePart(timestamptzType, instantPart, STABLE),
    defineDatePart(timeType, timePart),
    defineDatePart(timetzType, zonedTimePart),
    defineDatePart(intervalType, intervalPart),
  ],
};
