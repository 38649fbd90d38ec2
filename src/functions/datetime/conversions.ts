/** Moves values between the date and time types. Infinities stay infinite. */
import {
  DATE_INFINITY,
  DATE_MINUS_INFINITY,
  checkedTimestamp,
  dayOf,
  isFiniteDate,
  isFiniteTimestamp,
  isTimestampInRange,
  overflow,
  TIMESTAMP_INFINITY,
  TIMESTAMP_MINUS_INFINITY,
  timestampAt,
} from '../../types/datetime/timeline.ts';
import { toInstant, toLocal, type Zone } from '../../types/datetime/zone.ts';

/** With a zone, the instant at which its clocks show that day and time. */
export function timestampOfDate(days: number, zone?: Zone, time = 0): bigint {
  if (!isFiniteDate(days)) return days > 0 ? TIMESTAMP_INFINITY : TIMESTAMP_MINUS_INFINITY;
  const local = timestampAt(days, time);
  const timestamp = zone ? toInstant(local, zone) : local;
  if (!isTimestampInRange(timestamp)) throw overflow('date out of range for timestamp');
  return timestamp;
}

export function dateOfTimestamp(timestamp: bigint, zone?: Zone): number {
  if (!isFiniteTimestamp(timestamp)) return timestamp > 0n ? DATE_INFINITY : DATE_MINUS_INFINITY;
  return dayOf(zone ? toLocal(timestamp, zone) : timestamp);
}

export function localIn(zone: Zone, instant: bigint): bigint {
  return isFiniteTimestamp(instant) ? checkedTimestamp(toLocal(instant, zone)) : instant;
}

export function instantIn(zone: Zone, local: bigint): bigint {
  return isFiniteTimestamp(local) ? checkedTimestamp(toInstant(local, zone)) : local;
}
