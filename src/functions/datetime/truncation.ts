/** `date_trunc` and `date_bin`. */
import { SqlError } from '../../errors/sql-error.ts';
import { calendarDate, dayNumber, mondayOf } from '../../types/datetime/calendar.ts';
import { intervalType, timestampType, timestamptzType } from '../../types/datetime/index.ts';
import { isInt64, spanOf } from '../../types/datetime/interval.ts';
import { sessionZone, zoneNamed } from '../../types/datetime/time-zone.ts';
import {
  checkedTimestamp,
  dayOf,
  floorDivide,
  HOUR,
  isFiniteTimestamp,
  MINUTE,
  overflow,
  SECOND,
  timeOf,
  timestampAt,
} from '../../types/datetime/timeline.ts';
import type { Unit } from '../../types/datetime/units.ts';
import { toInstant, toLocal, type Zone } from '../../types/datetime/zone.ts';
import { textType } from '../../types/text.ts';
import type { Interval } from '../../types/value.ts';
import { type FunctionFamily, scalar } from '../declaration.ts';
import { unitNamed, unsupportedUnit } from './fields.ts';
import { STABLE } from './properties.ts';

type Sizes = Readonly<Partial<Record<Unit, number>>>;

const MICROSECONDS_IN: Sizes = {
  microsecond: 1,
  millisecond: 1000,
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
};
const MONTHS_IN: Sizes = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12_000,
};

function firstDayOf(unit: Unit, days: number): number | undefined {
  if (unit === 'day') return days;
  if (unit === 'week') return mondayOf(days);
  const size = MONTHS_IN[unit];
  if (size === undefined) return undefined;
  const { year, month } = calendarDate(days);
  if (size <= 12) return dayNumber(year, month - ((month - 1) % size), 1);
  // Decades start in years that end in 0, centuries and millennia in those that end in 1.
  const [years, origin] = [size / 12, unit === 'decade' ? 0 : 1];
  return dayNumber(Math.floor((year - origin) / years) * years + origin, 1, 1);
}

/** Within a day the offset stays, so that an hour that repeats is cut to its own start. */
function truncateTimestamp(name: string, timestamp: bigint, zone?: Zone): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  const type = zone ? timestamptzType : timestampType;
  const unit = unitNamed(name, type);
  const local = zone ? toLocal(timestamp, zone) : timestamp;
  const size = MICROSECONDS_IN[unit];
  if (size !== undefined) return checkedTimestamp(timestamp - BigInt(timeOf(local) % size));
  const day = firstDayOf(unit, dayOf(local));
  if (day === undefined) throw unsupportedUnit(name, type);
  const midnight = timestampAt(day, 0);
  return checkedTimestamp(zone ? toInstant(midnight, zone) : midnight);
}

function truncateInterval(name: string, { months, days, microseconds }: Interval): Interval {
  const unit = unitNamed(name, intervalType);
  const [time, calendar] = [MICROSECONDS_IN[unit], MONTHS_IN[unit]];
  if (time) return { months, days, microseconds: microseconds - (microseconds % BigInt(time)) };
  if (calendar) return { months: months - (months % calendar), days: 0, microseconds: 0n };
  if (unit === 'day') return { months, days, microseconds: 0n };
  const detail = unit === 'week' ? 'Months usually have fractional weeks.' : undefined;
  throw unsupportedUnit(name, intervalType, detail);
}

function startOfBin(stride: Interval, timestamp: bigint, origin: bigint): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  if (!isFiniteTimestamp(origin)) throw overflow('origin out of range');
  if (stride.months !== 0) {
    const message = 'timestamps cannot be binned into intervals containing months or years';
    throw new SqlError('featureNotSupported', message);
  }
  const width = spanOf(stride);
  if (width <= 0n) throw overflow('stride must be greater than zero');
  if (!isInt64(width) || !isInt64(timestamp - origin)) throw overflow('interval out of range');
  return checkedTimestamp(origin + floorDivide(timestamp - origin, width) * width);
}

export const truncationFamily: FunctionFamily = {
  functions: [
    scalar('date_trunc', [textType, timestampType], timestampType, ([unit, local]) =>
      truncateTimestamp(unit, local),
    ),
    scalar(
      'date_trunc',
      [textType, timestamptzType],
      timestamptzType,
      ([unit, instant], context) => truncateTimestamp(unit, instant, sessionZone(context)),
      STABLE,
    ),
    scalar(
      'date_trunc',
      [textType, timestamptzType, textType],
      timestamptzType,
      ([unit, instant, zone]) => truncateTimestamp(unit, instant, zoneNamed(zone)),
      STABLE,
    ),
    scalar('date_trunc', [textType, intervalType], intervalType, ([unit, interval]) =>
      truncateInterval(unit, interval),
    ),
    ...[timestampType, timestamptzType].map((type) =>
      scalar('date_bin', [intervalType, type, type], type, ([stride, timestamp, origin]) =>
        startOfBin(stride, timestamp, origin),
      ),
    ),
  ],
};
