/** The proleptic Gregorian calendar. Days count from 2000-01-01, and the year before 1 is 0. */

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export const MONTH_NAMES: readonly string[] =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
export const WEEKDAY_NAMES: readonly string[] =
  'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export const JULIAN_DAY_OF_EPOCH = 2_451_545;
export const DAYS_FROM_1970_TO_EPOCH = 10_957;

const DAYS_PER_400_YEARS = 146_097;
/** Years are reckoned from March, which puts the leap day last. This is 0000-03-01. */
const FIRST_OF_MARCH_IN_YEAR_ZERO = -730_425;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  return month === 2 && isLeapYear(year) ? 29 : MONTH_LENGTHS[month - 1];
}

function daysBeforeMarchYear(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);
}

/** From March on, every five months hold 153 days. */
function daysBeforeMarchMonth(month: number): number {
  return Math.floor((153 * month + 2) / 5);
}

/** A day past the month's end runs on into the following months. */
export function dayNumber(year: number, month: number, day: number): number {
  const years = daysBeforeMarchYear(month > 2 ? year : year - 1);
  const months = daysBeforeMarchMonth((month + 9) % 12);
  return FIRST_OF_MARCH_IN_YEAR_ZERO + years + months + day - 1;
}

export function calendarDate(days: number): CalendarDate {
  const elapsed = days - FIRST_OF_MARCH_IN_YEAR_ZERO;
  // The mean length of a year gives the right year or the one after it.
  let year = Math.floor(((elapsed + 2) * 400) / DAYS_PER_400_YEARS);
  if (daysBeforeMarchYear(year) > elapsed) year--;
  const inYear = elapsed - daysBeforeMarchYear(year);
  const month = Math.floor((5 * inYear + 2) / 153);
  const day = inYear - daysBeforeMarchMonth(month) + 1;
  return month < 10 ? { year, month: month + 3, day } : { year: year + 1, month: month - 9, day };
}

/** The remainder that takes the divisor's sign. */
export function floorModulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** 0 for Sunday to 6 for Saturday. */
export function weekday(days: number): number {
  return floorModulo(days + 6, 7);
}

/** 1 for Monday to 7 for Sunday. */
export function isoWeekday(days: number): number {
  return weekday(days) || 7;
}

export function dayOfYear(days: number): number {
  return days - dayNumber(calendarDate(days).year, 1, 1) + 1;
}

export function mondayOf(days: number): number {
  return days - isoWeekday(days) + 1;
}

export function isoYearStart(year: number): number {
  return mondayOf(dayNumber(year, 1, 4));
}

/** A week belongs to the year that holds its Thursday. */
export function isoYear(days: number): number {
  return calendarDate(mondayOf(days) + 3).year;
}

export function isoWeek(days: number): number {
  return Math.floor((days - isoYearStart(isoYear(days))) / 7) + 1;
}

/** The year as it is written, with or without BC. */
export function yearOfEra(year: number): number {
  return year > 0 ? year : 1 - year;
}

/** The day of the month stays, or becomes the last of a shorter month. */
export function addMonths(days: number, months: number): number {
  const start = calendarDate(days);
  const total = start.year * 12 + start.month - 1 + months;
  const [year, month] = [Math.floor(total / 12), floorModulo(total, 12) + 1];
  return dayNumber(year, month, Math.min(start.day, daysInMonth(year, month)));
}
