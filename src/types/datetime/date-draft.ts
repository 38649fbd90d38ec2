import type { FormatContext } from '../definition.ts';
import { calendarDate, dayNumber, daysInMonth } from './calendar.ts';
import { MONTHS_BY_NAME } from './datetime-tokens.ts';
import type { InputErrors } from './input-errors.ts';
import { isInt32 } from './interval.ts';

type Field = 'year' | 'month' | 'day';

const ORDER_HINT = 'Perhaps you need a different "datestyle" setting.';

/** A date whose fields arrive one by one. What a number means depends on what came before it. */
export class DateDraft {
  private readonly fields: Partial<Record<Field, number>> = {};
  private dayOfYear?: number;
  private hasNamedMonth = false;
  private hasShortYear = false;
  /** The year is already in the calendar's numbering, so no era applies to it. */
  private isAbsolute = false;

  constructor(
    private readonly order: FormatContext['dateOrder'],
    private readonly errors: InputErrors,
  ) {}

  get isEmpty(): boolean {
    return !this.has('year') && !this.has('month') && !this.has('day');
  }

  get hasMonthAndDay(): boolean {
    return this.has('month') && this.has('day');
  }

  get isComplete(): boolean {
    return this.has('year') && this.hasMonthAndDay;
  }

  setDay(days: number): void {
    if (!this.isEmpty) throw this.errors.syntax();
    Object.assign(this.fields, calendarDate(days));
    this.isAbsolute = true;
  }

  addNamedMonth(month: number): void {
    const taken = this.fields.month;
    if (taken !== undefined) {
      // In `8 January`, the number was the day after all.
      if (this.hasNamedMonth || this.has('day') || taken < 1 || taken > 31) {
        throw this.errors.syntax();
      }
      this.fields.day = taken;
    }
    this.fields.month = month;
    this.hasNamedMonth = true;
  }

  addNumber(digits: string): void {
    const value = Number(digits);
    if (!isInt32(value)) throw this.errors.fieldOverflow();
    const hasOnlyYear = this.has('year') && !this.has('month') && !this.has('day');
    if (hasOnlyYear && digits.length === 3 && value >= 1 && value <= 366) {
      this.dayOfYear = value;
      Object.assign(this.fields, { month: 1, day: 1 });
      return;
    }
    const isLong = digits.length > 2;
    if (isLong && this.hasNamedMonth && this.hasShortYear && !this.has('day')) {
      // In `08-Jan-1999`, the first number was the day even if the order puts years first.
      [this.fields.day, this.fields.year] = [this.fields.year, undefined];
    }
    const field = this.nextField(isLong);
    this.fields[field] = value;
    if (field === 'year') this.hasShortYear = !isLong;
  }

  /** `19990108` or `990108`. */
  addRunTogether(digits: string): void {
    if (!this.isEmpty) throw this.errors.syntax();
    this.fields.year = Number(digits.slice(0, -4));
    this.fields.month = Number(digits.slice(-4, -2));
    this.fields.day = Number(digits.slice(-2));
    this.hasShortYear = digits.length === 6;
  }

  /** Fields joined by punctuation, which must finish the date. */
  addCompound(text: string): void {
    const parts = text.match(/\d+|[a-z]+/g) ?? [];
    for (const word of parts.filter((part) => part >= 'a')) {
      const month = MONTHS_BY_NAME.get(word);
      if (month === undefined || this.has('month')) throw this.errors.syntax();
      this.addNamedMonth(month);
    }
    for (const digits of parts.filter((part) => part < 'a')) this.addNumber(digits);
    if (!this.isComplete) throw this.errors.syntax();
  }

  /** The day's number, or undefined if no field was given. */
  finish(beforeChrist: boolean): number | undefined {
    if (this.isEmpty) return undefined;
    const year = this.calendarYear(beforeChrist);
    const { month = 1, day = 1 } = this.fields;
    if (month < 1 || month > 12 || day < 1 || day > 31) throw this.errors.fieldOverflow(ORDER_HINT);
    if (year === undefined || !this.isComplete) throw this.errors.syntax();
    if (day > daysInMonth(year, month)) throw this.errors.fieldOverflow();
    return dayNumber(year, month, this.dayOfYear ?? day);
  }

  private has(field: Field): boolean {
    return this.fields[field] !== undefined;
  }

  private nextField(isLong: boolean): Field {
    const prefersYear = isLong || this.order === 'YMD';
    if (this.isComplete) throw this.errors.syntax();
    if (this.isEmpty && prefersYear) return 'year';
    if (this.isEmpty && this.order === 'DMY') return 'day';
    if (!this.has('month')) return 'month';
    if (this.has('day')) return 'year';
    return this.hasNamedMonth && !this.has('year') && prefersYear ? 'year' : 'day';
  }

  private calendarYear(beforeChrist: boolean): number | undefined {
    const { year } = this.fields;
    if (this.isAbsolute && beforeChrist) throw this.errors.syntax();
    if (year === undefined || this.isAbsolute) return year;
    if (this.hasShortYear && !beforeChrist) return year + (year < 70 ? 2000 : 1900);
    if (year === 0 || !isInt32(year)) throw this.errors.fieldOverflow();
    return beforeChrist ? 1 - year : year;
  }
}
