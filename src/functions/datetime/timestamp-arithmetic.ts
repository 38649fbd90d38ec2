import { addMonths, calendarDate, daysInMonth } from '../../types/datetime/calendar.ts';
import { checkedInterval } from '../../types/datetime/interval.ts';
import {
  checkedTimestamp,
  DAY,
  dayOf,
  isFiniteTimestamp,
  overflow,
  timeOf,
  timestampAt,
} from '../../types/datetime/timeline.ts';
import { toInstant, toLocal, type Zone } from '../../types/datetime/zone.ts';
import type { Interval } from '../../types/value.ts';
import { justifyHours, negateInterval } from './interval-arithmetic.ts';

/** Moves to another day and keeps the wall-clock time. */
function moveDay(
  timestamp: bigint,
  zone: Zone | undefined,
  move: (days: number) => number,
): bigint {
  const local = zone ? toLocal(timestamp, zone) : timestamp;
  const moved = timestampAt(move(dayOf(local)), timeOf(local));
  return checkedTimestamp(zone ? toInstant(moved, zone) : moved);
}

/** Months first, then days, both on the zone's calendar; then the time, as it really passes. */
export function addInterval(timestamp: bigint, interval: Interval, zone?: Zone): bigint {
  if (!isFiniteTimestamp(timestamp)) return timestamp;
  const { months, days, microseconds } = interval;
  let result = timestamp;
  if (months !== 0) result = moveDay(result, zone, (day) => addMonths(day, months));
  if (days !== 0) result = moveDay(result, zone, (day) => day + days);
  return checkedTimestamp(result + microseconds);
}

export function subtractTimestamps(left: bigint, right: bigint): Interval {
  if (!isFiniteTimestamp(left) || !isFiniteTimestamp(right)) {
    throw overflow('cannot subtract infinite timestamps');
  }
  return justifyHours(checkedInterval(0, 0, left - right));
}

/** Subtracts field by field. A borrowed month is as long as the earlier time's. */
function calendarDistance(earlier: bigint, later: bigint): Interval {
  const [start, end] = [calendarDate(dayOf(earlier)), calendarDate(dayOf(later))];
  let months = (end.year - start.year) * 12 + end.month - start.month;
  let days = end.day - start.day;
  let time = timeOf(later) - timeOf(earlier);
  if (time < 0) [days, time] = [days - 1, time + DAY];
  if (days < 0) [months, days] = [months - 1, days + daysInMonth(start.year, start.month)];
  return { months, days, microseconds: BigInt(time) };
}

export function age(end: bigint, start: bigint, zone?: Zone): Interval {
  const [to, from] = [end, start].map((timestamp) => {
    checkedTimestamp(timestamp);
    return zone ? toLocal(timestamp, zone) : timestamp;
  });
  return end < start ? negateInterval(calendarDistance(to, from)) : calendarDistance(from, to);
}

/** Wraps around midnight. Months and days don't change a time of day. */
export function addToTime(time: bigint, { microseconds }: Interval): bigint {
  return BigInt(timeOf(time + microseconds));
}
