import { roundToEven } from '../float-arithmetic.ts';
import type { Interval } from '../value.ts';
import type { InputErrors } from './input-errors.ts';
import { checkedInterval, DAYS_PER_MONTH, isInt32, isInt64 } from './interval.ts';
import { DAY, HOUR, MINUTE, SECOND } from './timeline.ts';
import type { Unit } from './units.ts';

/** A number as it was written. Both parts have its sign, and the whole part loses no digit. */
export interface Amount {
  readonly whole: bigint;
  readonly fraction: number;
}

type Part = 'years' | 'months' | 'days' | 'microseconds';

const UNIT_SIZES: Partial<Record<Unit, readonly [Part, number]>> = {
  microsecond: ['microseconds', 1],
  millisecond: ['microseconds', 1000],
  second: ['microseconds', SECOND],
  minute: ['microseconds', MINUTE],
  hour: ['microseconds', HOUR],
  day: ['days', 1],
  week: ['days', 7],
  month: ['months', 1],
  year: ['years', 1],
  decade: ['years', 10],
  century: ['years', 100],
  millennium: ['years', 1000],
};

/** Adds up the quantities in an interval's text. Fractions spill into the smaller parts. */
export class IntervalSum {
  private readonly parts = { years: 0n, months: 0n, days: 0n, microseconds: 0n };

  constructor(private readonly errors: InputErrors) {}

  add({ whole, fraction }: Amount, unit: Unit): void {
    const sized = UNIT_SIZES[unit];
    if (!sized) throw this.errors.syntax();
    const [part, size] = sized;
    this.addWhole(part, whole * BigInt(size));
    if (fraction !== 0) this.addFraction(part, fraction * size);
  }

  negate(): void {
    for (const part of ['years', 'months', 'days', 'microseconds'] as const) {
      this.addWhole(part, -2n * this.parts[part]);
    }
  }

  total(): Interval {
    const { years, months, days, microseconds } = this.parts;
    return checkedInterval(Number(years * 12n + months), Number(days), microseconds);
  }

  private addWhole(part: Part, count: bigint): void {
    const sum = (this.parts[part] += count);
    const fits = part === 'microseconds' ? isInt64(sum) : isInt32(Number(sum));
    if (!fits) throw this.errors.fieldOverflow();
  }

  private addFraction(part: Part, count: number): void {
    const whole = Math.trunc(count);
    const rest = count - whole;
    switch (part) {
      case 'years':
        return this.addWhole('months', BigInt(roundToEven(count * 12)));
      case 'months':
        return this.addFraction('days', count * DAYS_PER_MONTH);
      case 'days':
        this.addWhole('days', BigInt(whole));
        return this.addFraction('microseconds', rest * DAY);
      case 'microseconds':
        return this.addWhole(part, BigInt(Math.abs(rest) > 0.5 ? whole + Math.sign(rest) : whole));
    }
  }
}
