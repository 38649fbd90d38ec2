import { checkedInterval, DAYS_PER_MONTH, isInt32, spanOf } from '../../types/datetime/interval.ts';
import { BIG_DAY, overflow, SECOND, SECONDS_PER_DAY } from '../../types/datetime/timeline.ts';
import { roundToEven } from '../../types/float-arithmetic.ts';
import { divisionByZero } from '../../types/numeric/arithmetic.ts';
import type { Interval } from '../../types/value.ts';

export function addIntervals(left: Interval, right: Interval): Interval {
  return checkedInterval(
    left.months + right.months,
    left.days + right.days,
    left.microseconds + right.microseconds,
  );
}

/** Unchecked, for a negation that is only a step of a subtraction. */
export function opposite({ months, days, microseconds }: Interval): Interval {
  return { months: -months, days: -days, microseconds: -microseconds };
}

export function negateInterval({ months, days, microseconds }: Interval): Interval {
  return checkedInterval(-months, -days, -microseconds);
}

/** Drops the float's noise, so that a third of a month is ten days and not just short of it. */
function toSixPlaces(value: number): number {
  return roundToEven(value * 1e6) / 1e6;
}

/** Fractions of months spill into days and those of days into time, but nothing carries upwards. */
function scaleInterval(interval: Interval, scale: (part: number) => number): Interval {
  const [months, days] = [scale(interval.months), scale(interval.days)];
  const spilledDays = toSixPlaces((months % 1) * DAYS_PER_MONTH);
  const dayFraction = (days % 1) + spilledDays - Math.trunc(spilledDays);
  const spilledSeconds = toSixPlaces(dayFraction * SECONDS_PER_DAY);
  const time = scale(Number(interval.microseconds)) + (spilledSeconds % SECONDS_PER_DAY) * SECOND;
  if (!Number.isFinite(time) || !isInt32(Math.trunc(days))) throw overflow('interval out of range');
  return checkedInterval(
    Math.trunc(months),
    Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(spilledSeconds / SECONDS_PER_DAY),
    BigInt(roundToEven(time)),
  );
}

export function multiplyInterval(interval: Interval, factor: number): Interval {
  return scaleInterval(interval, (part) => part * factor);
}

export function divideInterval(interval: Interval, divisor: number): Interval {
  if (divisor === 0) throw divisionByZero();
  return scaleInterval(interval, (part) => part / divisor);
}

export function justifyHours({ months, days, microseconds }: Interval): Interval {
  const total = BigInt(days) * BIG_DAY + microseconds;
  return checkedInterval(months, Number(total / BIG_DAY), total % BIG_DAY);
}

export function justifyDays({ months, days, microseconds }: Interval): Interval {
  const total = months * DAYS_PER_MONTH + days;
  return checkedInterval(Math.trunc(total / DAYS_PER_MONTH), total % DAYS_PER_MONTH, microseconds);
}

export function justifyInterval(interval: Interval): Interval {
  const span = spanOf(interval);
  return justifyDays({ months: 0, days: Number(span / BIG_DAY), microseconds: span % BIG_DAY });
}
