/** Zones spelled out as POSIX does, such as `UTC+3` or `CET-1CEST,M3.5.0,M10.5.0/3`. */
import {
  calendarDate,
  dayNumber,
  daysInMonth,
  floorModulo,
  isLeapYear,
  weekday,
} from './calendar.ts';
import { SECONDS_PER_DAY } from './timeline.ts';
import { fixedZone, type Zone } from './zone.ts';

/** The wall-clock second at which the offset changes in a year. */
type ChangeRule = (year: number) => number;

const NAME = String.raw`<[^>]*>|[^-+,\d<]`;
const TIME = String.raw`[-+]?\d+(?::\d+){0,2}`;
const SPECIFICATION = new RegExp(
  `^(${NAME}*)(${TIME})(?:(${NAME}+)(${TIME})?(?:,([^,]+),([^,]+))?)?$`,
);
const RULE = new RegExp(String.raw`^(?:M(\d+)\.([1-5])\.([0-6])|(J?)(\d+))(?:/(${TIME}))?$`);

function readSeconds(text: string): number | undefined {
  const [hours, minutes = 0, seconds = 0] = text.replace(/^[-+]/, '').split(':').map(Number);
  if (hours >= 7 * 24 || minutes > 59 || seconds > 60) return undefined;
  const size = hours * 3600 + minutes * 60 + seconds;
  return text.startsWith('-') ? 0 - size : size;
}

/** Week 5 is the month's last. */
function nthWeekday(year: number, month: number, week: number, wanted: number): number {
  const first = dayNumber(year, month, 1);
  const elapsed = floorModulo(wanted - weekday(first), 7) + 7 * (week - 1);
  return first + (elapsed < daysInMonth(year, month) ? elapsed : elapsed - 7);
}

function readRule(text: string): ChangeRule | undefined {
  const match = RULE.exec(text);
  const time = readSeconds(match?.[6] ?? '2');
  if (!match || time === undefined) return undefined;
  const [, month, week, wanted, , day] = match.map(Number);
  if (month < 1 || month > 12 || day > 365) return undefined;
  const dayIn = (year: number) => {
    if (match[1]) return nthWeekday(year, month, week, wanted);
    // `J60` is always the first of March, while a bare number counts every day from zero.
    const skipsLeapDay = match[4] !== '' && (day < 60 || !isLeapYear(year));
    return dayNumber(year, 1, skipsLeapDay ? day : day + 1);
  };
  return (year) => dayIn(year) * SECONDS_PER_DAY + time;
}

/** POSIX counts offsets westwards. */
function readFixedZone(name: string, offset: string): Zone | undefined {
  const west = readSeconds(offset);
  return west === undefined ? undefined : fixedZone(0 - west, name.replace(/^<|>$/g, ''));
}

function seasonalZone(standard: Zone, daylight: Zone, start: ChangeRule, end: ChangeRule): Zone {
  const seasonAt = (instant: number) => {
    const { year } = calendarDate(Math.floor(instant / SECONDS_PER_DAY));
    const starts = start(year) - standard.offsetAt(instant);
    const ends = end(year) - daylight.offsetAt(instant);
    const [started, ended] = [instant >= starts, instant >= ends];
    return (starts < ends ? started && !ended : started || !ended) ? daylight : standard;
  };
  return {
    offsetAt: (instant) => seasonAt(instant).offsetAt(instant),
    abbreviationAt: (instant) => seasonAt(instant).abbreviationAt(instant),
  };
}

export function readPosixZone(text: string): Zone | undefined {
  const match = SPECIFICATION.exec(text.toUpperCase());
  if (!match) return undefined;
  // Daylight time that names no rules follows those of the United States.
  const [, name, offset, daylightName, daylightOffset, from = 'M3.2.0', to = 'M11.1.0'] = match;
  const standard = readFixedZone(name, offset);
  if (!standard || !daylightName) return standard;
  const daylight = daylightOffset
    ? readFixedZone(daylightName, daylightOffset)
    : fixedZone(standard.offsetAt(0) + 3600, daylightName.replace(/^<|>$/g, ''));
  const [start, end] = [readRule(from), readRule(to)];
  return daylight && start && end && seasonalZone(standard, daylight, start, end);
}
