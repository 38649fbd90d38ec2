/** The text of an interval under each IntervalStyle. */
import type { FormatContext } from '../definition.ts';
import type { Interval } from '../value.ts';
import { formatFraction } from './datetime-output.ts';
import { type IntervalFields, intervalFields } from './interval.ts';
import { SECOND } from './timeline.ts';
import { twoDigits } from './zone.ts';

function secondsIn({ second, microsecond }: IntervalFields): number {
  return (second * SECOND + microsecond) / SECOND;
}

function signOfTime({ hour, minute, second, microsecond }: IntervalFields): number {
  return Math.sign(hour || minute || second || microsecond);
}

function unsignedClock({ hour, minute, second, microsecond }: IntervalFields): string {
  const whole = [Math.abs(hour), twoDigits(Math.abs(minute)), twoDigits(Math.abs(second))];
  return whole.join(':') + formatFraction(Math.abs(microsecond));
}

function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`;
}

function dateCounts({ year, month, day }: IntervalFields): [count: number, unit: string][] {
  return [
    [year, 'year'],
    [month, 'mon'],
    [day, 'day'],
  ];
}

/** A positive field after a negative one shows its sign. */
function postgresStyle(fields: IntervalFields): string {
  const parts: string[] = [];
  let plus = '';
  for (const [count, unit] of dateCounts(fields)) {
    if (count === 0) continue;
    parts.push((count > 0 ? plus : '') + counted(count, unit));
    plus = count < 0 ? '+' : '';
  }
  const sign = signOfTime(fields);
  if (sign !== 0 || parts.length === 0) {
    const padding = Math.abs(fields.hour) < 10 ? '0' : '';
    parts.push((sign < 0 ? '-' : plus) + padding + unsignedClock(fields));
  }
  return parts.join(' ');
}

/** A negative first field becomes `ago`, which turns every sign. */
function verboseStyle(fields: IntervalFields): string {
  const counts = dateCounts(fields);
  counts.push([fields.hour, 'hour'], [fields.minute, 'min'], [secondsIn(fields), 'sec']);
  const present = counts.filter(([count]) => count !== 0);
  if (present.length === 0) return '@ 0';
  const sign = Math.sign(present[0][0]);
  const parts = present.map(([count, unit]) =>
    unit === 'sec' && count * sign === -1 ? '-1 sec' : counted(count * sign, unit),
  );
  return `@ ${parts.join(' ')}${sign < 0 ? ' ago' : ''}`;
}

/** The standard has one sign, and either years and months or days and time. All else is spelled out. */
function standardStyle(fields: IntervalFields): string {
  const { year, month, day } = fields;
  const signs = [Math.sign(year || month), Math.sign(day), signOfTime(fields)];
  const parts = [`${Math.abs(year)}-${Math.abs(month)}`, `${Math.abs(day)}`, unsignedClock(fields)];
  const [hasMonths, hasDays, hasTime] = signs.map((sign) => sign !== 0);
  if ((hasMonths && (hasDays || hasTime)) || signs[1] * signs[2] < 0) {
    return parts.map((part, index) => (signs[index] < 0 ? '-' : '+') + part).join(' ');
  }
  const sign = signs.includes(-1) ? '-' : '';
  if (hasMonths) return sign + parts[0];
  if (hasDays) return `${sign}${parts[1]} ${parts[2]}`;
  return hasTime ? sign + parts[2] : '0';
}

function isoStyle(fields: IntervalFields): string {
  const designate = (counts: number[], letters: string) =>
    counts.map((count, index) => (count === 0 ? '' : `${count}${letters[index]}`)).join('');
  const date = designate([fields.year, fields.month, fields.day], 'YMD');
  const time = designate([fields.hour, fields.minute, secondsIn(fields)], 'HMS');
  if (time) return `P${date}T${time}`;
  return date ? `P${date}` : 'PT0S';
}

const STYLES = {
  postgres: postgresStyle,
  postgres_verbose: verboseStyle,
  sql_standard: standardStyle,
  iso_8601: isoStyle,
};

export function formatInterval(interval: Interval, { intervalStyle }: FormatContext): string {
  return STYLES[intervalStyle](intervalFields(interval));
}
