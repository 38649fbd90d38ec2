/** The settings that decide how values are read and written as text. */
import { unsupported } from '../errors/sql-error.ts';
import { canonicalTimeZone } from '../types/datetime/time-zone.ts';
import type { FormatContext } from '../types/definition.ts';
import {
  choiceSetting,
  integerSetting,
  invalidValue,
  type Setting,
  textSetting,
} from './declaration.ts';
import { parseIdentifierList } from './identifier-list.ts';

type DateFormat = Pick<FormatContext, 'dateStyle' | 'dateOrder'>;

const DEFAULT_DATE_FORMAT: DateFormat = { dateStyle: 'ISO', dateOrder: 'MDY' };

const DATE_WORDS: readonly (readonly [RegExp, Partial<DateFormat>])[] = [
  [/^iso$/i, { dateStyle: 'ISO' }],
  [/^sql$/i, { dateStyle: 'SQL' }],
  [/^postgres/i, { dateStyle: 'Postgres' }],
  [/^german$/i, { dateStyle: 'German' }],
  [/^ymd$/i, { dateOrder: 'YMD' }],
  [/^(dmy$|euro)/i, { dateOrder: 'DMY' }],
  [/^(mdy$|us$|noneuro)/i, { dateOrder: 'MDY' }],
  [/^default$/i, {}],
];

/** The parts of the date format that the text names. */
function parseDateFormat(text: string): Partial<DateFormat> {
  const invalid = (detail: string) => invalidValue('DateStyle', text, { detail });
  const words = parseIdentifierList(text);
  if (!words) throw invalid('List syntax is invalid.');
  let named: Partial<DateFormat> = {};
  for (const word of words) {
    const part = DATE_WORDS.find(([pattern]) => pattern.test(word))?.[1];
    if (!part) throw invalid(`Unrecognized key word: "${word}".`);
    const earlier = { ...part, ...named };
    named = { ...named, ...part };
    if (earlier.dateStyle !== named.dateStyle || earlier.dateOrder !== named.dateOrder) {
      throw invalid('Conflicting "datestyle" specifications.');
    }
  }
  if (named.dateStyle === 'German') named = { dateOrder: 'DMY', ...named };
  return words.includes('default') ? { ...DEFAULT_DATE_FORMAT, ...named } : named;
}

export const dateStyle: Setting<DateFormat> = {
  name: 'DateStyle',
  description: 'How dates are written, and the order in which ambiguous ones are read.',
  initial: 'ISO, MDY',
  reported: true,
  list: 'words',
  check(text, { current }) {
    const format = { ...parseDateFormat(current), ...parseDateFormat(text) };
    return `${format.dateStyle}, ${format.dateOrder}`;
  },
  read: (text) => ({ ...DEFAULT_DATE_FORMAT, ...parseDateFormat(text) }),
};

export const intervalStyle = choiceSetting({
  name: 'IntervalStyle',
  description: 'How intervals are written.',
  initial: 'postgres',
  reported: true,
  choices: ['postgres', 'postgres_verbose', 'sql_standard', 'iso_8601'],
});

/** A bare number counts hours east of Greenwich, which a POSIX zone gives the other sign. */
function zoneAtOffset(hours: number): string {
  const seconds = Math.round(Math.abs(hours) * 3600);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => String(Math.floor(part)).padStart(2, '0'))
    .join(':')
    .replace(/(:00)+$/, '');
  return hours < 0 ? `<-${clock}>+${clock}` : `<+${clock}>-${clock}`;
}

export const timeZone = textSetting({
  name: 'TimeZone',
  description: 'The zone in which timestamps with time zone are read and written.',
  initial: 'UTC',
  reported: true,
  check(text) {
    const isNumber = /^[+-]?\d+(\.\d+)?$/.test(text);
    const name = canonicalTimeZone(isNumber ? zoneAtOffset(Number(text)) : text);
    if (name === undefined) throw invalidValue('TimeZone', text);
    return name;
  },
});

export const extraFloatDigits = integerSetting({
  name: 'extra_float_digits',
  description: 'Above 0, floats are written exactly; otherwise, with this many digits fewer.',
  initial: '1',
  minimum: -15,
  maximum: 3,
});

export const byteaOutput = choiceSetting({
  name: 'bytea_output',
  description: 'How bytea values are written.',
  initial: 'hex',
  choices: ['escape', 'hex'],
});

const OTHER_ENCODINGS =
  /^(latin\d+|iso8859\d+|win(dows)?\d+|euc\w+|koi8[ru]?|s(hift)?jis(2004)?|big5|gbk|gb18030|uhc|johab|muleinternal)$/;

const clientEncoding = textSetting({
  name: 'client_encoding',
  description: 'The encoding of the text that the client sends and gets.',
  initial: 'UTF8',
  reported: true,
  check(text) {
    const name = text.toLowerCase().replace(/[^a-z0-9]/g, '');
    if (name === 'utf8' || name === 'unicode') return 'UTF8';
    // This one asks for the server's bytes as they are.
    if (name === 'sqlascii') return 'SQL_ASCII';
    if (OTHER_ENCODINGS.test(name)) throw unsupported(`client encoding "${text}"`);
    throw invalidValue('client_encoding', text);
  },
});

export const formatSettings: readonly Setting[] = [
  dateStyle,
  intervalStyle,
  timeZone,
  extraFloatDigits,
  byteaOutput,
  clientEncoding,
];
