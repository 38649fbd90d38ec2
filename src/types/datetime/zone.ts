import { BIG_SECOND, floorDivide, SECONDS_PER_DAY } from './timeline.ts';

/** A time zone's rules. Instants are seconds from 2000-01-01 UTC; offsets are seconds east of UTC. */
export interface Zone {
  /** Set when the offset never changes. */
  readonly fixedOffset?: number;
  /** It is an abbreviation whose meaning has changed, and so skips no wall-clock time. */
  readonly isAbbreviation?: boolean;
  offsetAt(instant: number): number;
  abbreviationAt(instant: number): string;
}

/** Offsets that a value may carry are smaller than this. */
export const OFFSET_LIMIT = 16 * 3600;

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/** `+05`, `+05:30` or `+05:30:15`. */
export function formatOffset(offset: number, withMinutes = false): string {
  const size = Math.abs(offset);
  let text = (offset < 0 ? '-' : '+') + twoDigits(Math.floor(size / 3600));
  if (withMinutes || size % 3600 !== 0) text += `:${twoDigits(Math.floor(size / 60) % 60)}`;
  return size % 60 === 0 ? text : `${text}:${twoDigits(size % 60)}`;
}

export function fixedZone(offset: number, abbreviation = formatOffset(offset)): Zone {
  return { fixedOffset: offset, offsetAt: () => offset, abbreviationAt: () => abbreviation };
}

export function secondsOf(timestamp: bigint): number {
  return Number(floorDivide(timestamp, BIG_SECOND));
}

export function offsetAtInstant(zone: Zone, instant: bigint): number {
  return zone.fixedOffset ?? zone.offsetAt(secondsOf(instant));
}

/**
 * The offset with which to read a wall-clock time. One that a change of offset skips is read with
 * the offset before the change, and one that it repeats with the offset after.
 */
export function offsetAtLocal(zone: Zone, local: bigint): number {
  if (zone.fixedOffset !== undefined) return zone.fixedOffset;
  const seconds = secondsOf(local);
  const before = zone.offsetAt(seconds - SECONDS_PER_DAY);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  if (before === after || zone.offsetAt(seconds - after) === after) return after;
  return zone.isAbbreviation ? zone.offsetAt(seconds - before) : before;
}

export function shift(timestamp: bigint, seconds: number): bigint {
  return seconds === 0 ? timestamp : timestamp + BigInt(seconds) * BIG_SECOND;
}

/** The wall-clock time of a finite instant. It may lie just outside the range of timestamps. */
export function toLocal(instant: bigint, zone: Zone): bigint {
  return shift(instant, offsetAtInstant(zone, instant));
}

export function toInstant(local: bigint, zone: Zone): bigint {
  return shift(local, -offsetAtLocal(zone, local));
}
