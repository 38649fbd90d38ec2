/** The text of dates, times and timestamps under each DateStyle. */
import type { FormatContext } from '../definition.ts';
import {
  type CalendarDate,
  calendarDate,
  MONTH_NAMES,
  weekday,
  WEEKDAY_NAMES,
  yearOfEra,
} from './calendar.ts';
import { sessionZone } from './time-zone.ts';
import { clockOf, dayOf, isFiniteDate, isFiniteTimestamp, timeOf } from './timeline.ts';
import { formatOffset, offsetAtInstant, secondsOf, shift, twoDigits } from './zone.ts';
import { unpackZonedTime } from './zoned-time.ts';

type Style = Pick<FormatContext, 'dateStyle' | 'dateOrder'>;

function formatYear(year: number): string {
  return year >= 1000 ? `${year}` : `${yearOfEra(year)}`.padStart(4, '0');
}

function formatCalendarDate(date: CalendarDate, { dateStyle, dateOrder }: Style): string {
  const year = formatYear(date.year);
  const month = twoDigits(date.month);
  const day = twoDigits(date.day);
  if (dateStyle === 'ISO') return `${year}-${month}-${day}`;
  if (dateStyle === 'German') return `${day}.${month}.${year}`;
  const fields = dateOrder === 'DMY' ? [day, month, year] : [month, day, year];
  return fields.join(dateStyle === 'SQL' ? '/' : '-');
}

function withEra(text: string, { year }: CalendarDate): string {
  return year > 0 ? text : `${text} BC`;
}

function formatInfinity(value: number | bigint): string {
  return value > 0 ? 'infinity' : '-infinity';
}

export function formatDate(days: number, style: Style): string {
  if (!isFiniteDate(days)) return formatInfinity(days);
  const date = calendarDate(days);
  return withEra(formatCalendarDate(date, style), date);
}

/** The point and the digits after it, without trailing zeros. Nothing for a whole second. */
export function formatFraction(microsecond: number): string {
  return microsecond === 0 ? '' : `.${`${microsecond}`.padStart(6, '0').replace(/0+$/, '')}`;
}

export function formatTime(time: number): string {
  const { hour, minute, second, microsecond } = clockOf(time);
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${formatFraction(microsecond)}`;
}

export function formatZonedTime(packed: bigint): string {
  const { time, offset } = unpackZonedTime(packed);
  return formatTime(time) + formatOffset(offset);
}

function formatLocal(local: bigint, style: Style, zone: string): string {
  const days = dayOf(local);
  const date = calendarDate(days);
  const time = formatTime(timeOf(local));
  if (style.dateStyle !== 'Postgres') {
    return withEra(`${formatCalendarDate(date, style)} ${time}${zone}`, date);
  }
  const [day, month] = [twoDigits(date.day), MONTH_NAMES[date.month - 1].slice(0, 3)];
  const dayAndMonth = style.dateOrder === 'DMY' ? `${day} ${month}` : `${month} ${day}`;
  const dayName = WEEKDAY_NAMES[weekday(days)].slice(0, 3);
  return withEra(`${dayName} ${dayAndMonth} ${time} ${formatYear(date.year)}${zone}`, date);
}

export function formatTimestamp(timestamp: bigint, style: Style): string {
  if (!isFiniteTimestamp(timestamp)) return formatInfinity(timestamp);
  return formatLocal(timestamp, style, '');
}

export function formatInstant(instant: bigint, context: FormatContext): string {
  if (!isFiniteTimestamp(instant)) return formatInfinity(instant);
  const zone = sessionZone(context);
  const offset = offsetAtInstant(zone, instant);
  const suffix =
    context.dateStyle === 'ISO'
      ? formatOffset(offset)
      : ` ${zone.abbreviationAt(secondsOf(instant))}`;
  return formatLocal(shift(instant, offset), context, suffix);
}
