/** The fast path for the forms that nearly all data has. Whatever it declines is read in full. */
import { dayNumber, daysInMonth } from './calendar.ts';
import { HOUR, MINUTE, SECOND, timestampAt } from './timeline.ts';
import { OFFSET_LIMIT } from './zone.ts';

export interface IsoTimestamp {
  readonly local: bigint;
  readonly offset: number | undefined;
}

const DATE_LENGTH = 'YYYY-MM-DD'.length;
const TIMESTAMP_LENGTH = 'YYYY-MM-DD HH:MM:SS'.length;

/** NaN unless all are digits, which then fails every test of a range. */
function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let index = start; index < start + count; index++) {
    const digit = text.charCodeAt(index) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
  }
  return value;
}

function leadingDate(text: string): number | undefined {
  if (text[4] !== '-' || text[7] !== '-') return undefined;
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 2);
  const day = digitsAt(text, 8, 2);
  const valid =
    year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return valid ? dayNumber(year, month, day) : undefined;
}

function timeAfterDate(text: string): number {
  if ((text[10] !== ' ' && text[10] !== 'T') || text[13] !== ':' || text[16] !== ':') return NaN;
  const hour = digitsAt(text, 11, 2);
  const minute = digitsAt(text, 14, 2);
  const second = digitsAt(text, 17, 2);
  const valid = hour < 24 && minute < 60 && second < 60;
  return valid ? hour * HOUR + minute * MINUTE + second * SECOND : NaN;
}

/** `Z`, `+HH` or `+HH:MM` up to the end of the text, or else NaN. */
function trailingOffset(text: string, start: number): number {
  const [sign, length] = [text[start], text.length - start];
  if (sign === 'Z' && length === 1) return 0;
  const hasMinutes = length === 6 && text[start + 3] === ':';
  if ((sign !== '+' && sign !== '-') || (length !== 3 && !hasMinutes)) return NaN;
  const minutes = hasMinutes ? digitsAt(text, start + 4, 2) : 0;
  const size = digitsAt(text, start + 1, 2) * 3600 + minutes * 60;
  if (minutes > 59 || size >= OFFSET_LIMIT) return NaN;
  return sign === '-' ? -size : size;
}

export function readIsoDate(text: string): number | undefined {
  return text.length === DATE_LENGTH ? leadingDate(text) : undefined;
}

export function readIsoTimestamp(text: string): IsoTimestamp | undefined {
  const days = leadingDate(text);
  if (days === undefined) return undefined;
  if (text.length === DATE_LENGTH) return { local: timestampAt(days, 0), offset: undefined };
  let time = timeAfterDate(text);
  let position = TIMESTAMP_LENGTH;
  if (text[position] === '.') {
    position++;
    for (let weight = SECOND / 10; weight >= 1 && digitsAt(text, position, 1) >= 0; weight /= 10) {
      time += digitsAt(text, position++, 1) * weight;
    }
  }
  const offset = position < text.length ? trailingOffset(text, position) : undefined;
  if (Number.isNaN(time) || Number.isNaN(offset)) return undefined;
  return { local: timestampAt(days, time), offset };
}
