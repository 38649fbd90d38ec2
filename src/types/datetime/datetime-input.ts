/** Text input of each type: what it needs of a reading, and the range that it allows. */
import type { FormatContext } from '../definition.ts';
import { DAYS_FROM_1970_TO_EPOCH } from './calendar.ts';
import { readDatetime } from './datetime-reader.ts';
import { InputErrors } from './input-errors.ts';
import { readIsoDate, readIsoTimestamp } from './iso-input.ts';
import { sessionZone } from './time-zone.ts';
import {
  DATE_INFINITY,
  DATE_MINUS_INFINITY,
  dayOf,
  isDateInRange,
  isTimestampInRange,
  overflow,
  TIMESTAMP_INFINITY,
  TIMESTAMP_MINUS_INFINITY,
  timestampAt,
} from './timeline.ts';
import { offsetAtLocal, shift, toInstant, toLocal } from './zone.ts';
import { packZonedTime } from './zoned-time.ts';

const SPECIAL_DATES = {
  epoch: -DAYS_FROM_1970_TO_EPOCH,
  infinity: DATE_INFINITY,
  '-infinity': DATE_MINUS_INFINITY,
};

const SPECIAL_TIMESTAMPS = {
  epoch: timestampAt(-DAYS_FROM_1970_TO_EPOCH, 0),
  infinity: TIMESTAMP_INFINITY,
  '-infinity': TIMESTAMP_MINUS_INFINITY,
};

export function parseDate(text: string, context: FormatContext): number {
  const iso = readIsoDate(text);
  if (iso !== undefined) return iso;
  const errors = new InputErrors('date', text);
  const { special, days } = readDatetime(text, 'date', context, errors);
  if (special) return SPECIAL_DATES[special];
  if (days === undefined) throw errors.syntax();
  if (!isDateInRange(days)) throw overflow(`date out of range: "${text}"`);
  return days;
}

function readTimestamp(text: string, context: FormatContext, withZone: boolean): bigint {
  const errors = new InputErrors(withZone ? 'timestamp with time zone' : 'timestamp', text);
  const { special, days, time = 0, zone } = readDatetime(text, 'date', context, errors);
  if (special) return SPECIAL_TIMESTAMPS[special];
  if (days === undefined) throw errors.syntax();
  const local = timestampAt(days, time);
  const timestamp = withZone ? toInstant(local, zone ?? sessionZone(context)) : local;
  if (!isTimestampInRange(timestamp)) throw overflow(`timestamp out of range: "${text}"`);
  return timestamp;
}

export function parseTimestamp(text: string, context: FormatContext): bigint {
  return readIsoTimestamp(text)?.local ?? readTimestamp(text, context, false);
}

export function parseInstant(text: string, context: FormatContext): bigint {
  const iso = readIsoTimestamp(text);
  if (!iso) return readTimestamp(text, context, true);
  const { local, offset } = iso;
  return offset === undefined ? toInstant(local, sessionZone(context)) : shift(local, -offset);
}

function readTime(text: string, typeName: string, context: FormatContext) {
  const errors = new InputErrors(typeName, text);
  const { days, time, zone } = readDatetime(text, 'time', context, errors);
  if (time === undefined) throw errors.syntax();
  return { days, time, zone };
}

export function parseTime(text: string, context: FormatContext): bigint {
  return BigInt(readTime(text, 'time', context).time);
}

export function parseZonedTime(text: string, context: FormatContext): bigint {
  const { days, time, zone } = readTime(text, 'time with time zone', context);
  const session = sessionZone(context);
  const local = timestampAt(days ?? dayOf(toLocal(context.transactionStart, session)), time);
  return packZonedTime({ time, offset: offsetAtLocal(zone ?? session, local) });
}
