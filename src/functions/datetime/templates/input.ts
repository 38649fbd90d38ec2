/** `to_date` and `to_timestamp`: makes one moment of the fields that a template found. */
import {
  type CalendarDate,
  calendarDate,
  dayNumber,
  daysInMonth,
  isoYearStart,
  JULIAN_DAY_OF_EPOCH,
} from '../../../types/datetime/calendar.ts';
import { InputErrors } from '../../../types/datetime/input-errors.ts';
import {
  checkedTimestamp,
  clockOf,
  isDateInRange,
  overflow,
  roundToPrecision,
  SECOND,
  timeOfClock,
  timestampAt,
} from '../../../types/datetime/timeline.ts';
import { fixedZone, toInstant, type Zone } from '../../../types/datetime/zone.ts';
import { badFormat, scanByTemplate, type ScannedFields } from './scanner.ts';

/** A century counts only beside a year of one or two digits, or alone. */
function resolveYear({ year, century, beforeChrist, yearDigits = 0 }: ScannedFields): number {
  const sign = beforeChrist ? -1 : 1;
  if (!century || (year && yearDigits > 2)) {
    const signed = (year ?? 0) * sign;
    return signed < 0 ? signed + 1 : signed;
  }
  const isBeforeChrist = century * sign < 0;
  const withinCentury = year ? year % 100 || 100 : isBeforeChrist ? 100 : 1;
  const ofEra = (Math.abs(century) - 1) * 100 + withinCentury;
  return isBeforeChrist ? 1 - ofEra : ofEra;
}

/** The date that the year, the Julian day and the ISO week give, before months and days count. */
function baseDate(fields: ScannedFields): CalendarDate {
  const { julianDay, weekOfYear, weekday, convention } = fields;
  const date = julianDay
    ? calendarDate(julianDay - JULIAN_DAY_OF_EPOCH)
    : { year: resolveYear(fields), month: 1, day: 1 };
  if (convention !== 'iso' || !weekOfYear) return date;
  const sinceMonday = weekday ? (weekday + 5) % 7 : 0;
  return calendarDate(isoYearStart(date.year) + (weekOfYear - 1) * 7 + sinceMonday);
}

function dateInYear(
  year: number,
  dayOfYear: number,
  fields: ScannedFields,
  errors: InputErrors,
): CalendarDate {
  if (year === 0 && !fields.beforeChrist) {
    throw badFormat('cannot calculate day of year without year information');
  }
  if (fields.convention === 'iso') return calendarDate(isoYearStart(year) + dayOfYear - 1);
  const date = calendarDate(dayNumber(year, 1, dayOfYear));
  if (date.year !== year) throw errors.fieldOverflow();
  return date;
}

function resolveDate(fields: ScannedFields, errors: InputErrors): number {
  const { weekOfMonth, weekOfYear, convention } = fields;
  const base = baseDate(fields);
  let { year } = base;
  let month = fields.month || base.month;
  let day = weekOfMonth ? (weekOfMonth - 1) * 7 + 1 : fields.day || base.day;
  const dayOfYear =
    weekOfYear && convention !== 'iso' ? (weekOfYear - 1) * 7 + 1 : fields.dayOfYear;
  if (dayOfYear && (month <= 1 || day <= 1)) {
    const found = dateInYear(year, dayOfYear, fields, errors);
    [year, month, day] = [found.year, month > 1 ? month : found.month, day > 1 ? day : found.day];
  }
  if (month < 1 || month > 12 || day < 1) throw errors.fieldOverflow();
  if (day > (fields.year || fields.century ? daysInMonth(year, month) : 31))
    throw errors.fieldOverflow();
  return dayNumber(year, month, day);
}

function resolveHour(hour: number, { twelveHourClock, afternoon }: ScannedFields): number {
  if (!twelveHourClock) return hour;
  if (hour < 1 || hour > 12) {
    const hint = 'Use the 24-hour clock, or give an hour between 1 and 12.';
    throw badFormat(`hour "${hour}" is invalid for the 12-hour clock`, { hint });
  }
  return (hour % 12) + (afternoon ? 12 : 0);
}

function resolveTime(fields: ScannedFields, errors: InputErrors): number {
  const base = clockOf((fields.secondOfDay ?? 0) * SECOND);
  const hour = resolveHour(fields.hour || base.hour, fields);
  const [minute, second] = [fields.minute || base.minute, fields.second || base.second];
  const microsecond = (fields.millisecond ?? 0) * 1000 + (fields.microsecond ?? 0);
  const tooLarge = hour > 23 || minute > 59 || second > 59 || microsecond >= SECOND;
  if (tooLarge || Math.min(hour, minute, second, microsecond) < 0) throw errors.fieldOverflow();
  return timeOfClock({ hour, minute, second, microsecond });
}

function resolveZone(fields: ScannedFields, errors: InputErrors): Zone | undefined {
  if (fields.offsetHour === undefined && fields.offsetMinute === undefined) return undefined;
  const { offsetHour = 0, offsetMinute = 0, westOfUtc } = fields;
  if (offsetHour < 0 || offsetHour > 15 || offsetMinute < 0 || offsetMinute > 59)
    throw errors.offsetOverflow();
  return fixedZone((offsetHour * 3600 + offsetMinute * 60) * (westOfUtc ? -1 : 1));
}

function readByTemplate(text: string, template: string) {
  const fields = scanByTemplate(text, template);
  const errors = new InputErrors('timestamp', text);
  const time = resolveTime(fields, errors);
  const days = resolveDate(fields, errors);
  return { days, time, zone: resolveZone(fields, errors), precision: fields.precision ?? 6 };
}

export function dateByTemplate(text: string, template: string): number {
  const { days } = readByTemplate(text, template);
  if (!isDateInRange(days)) throw overflow(`date out of range: "${text}"`);
  return days;
}

export function instantByTemplate(text: string, template: string, defaultZone: Zone): bigint {
  const { days, time, zone = defaultZone, precision } = readByTemplate(text, template);
  return roundToPrecision(checkedTimestamp(toInstant(timestampAt(days, time), zone)), precision);
}
