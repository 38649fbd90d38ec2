import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calendarDate, dayNumber } from '../../../src/types/datetime/calendar.ts';
import {
  datetimeTypes,
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timetzType,
} from '../../../src/types/datetime/index.ts';
import { packZonedTime } from '../../../src/types/datetime/zoned-time.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { roundTrip } from './outcome.ts';

const SEEDED = { seed: 20_000_101, numRuns: 300 };

const dates = fc.integer({ min: -2_451_545, max: 2_145_031_948 });
const timestamps = fc.bigInt({ min: -211_813_488_000_000_000n, max: 9_223_371_331_199_999_999n });
const zonedTimes = fc
  .record({
    time: fc.integer({ min: 0, max: 86_400_000_000 }),
    offset: fc.integer({ min: -57_599, max: 57_599 }),
  })
  .map(packZonedTime);
const intervals = fc
  .tuple(fc.integer(), fc.integer(), fc.bigInt({ min: 1n - 2n ** 63n, max: 2n ** 63n - 1n }))
  .map(([months, days, microseconds]) => ({ months, days, microseconds }));

describe('the calendar', () => {
  it("agrees with JavaScript's", () => {
    const agrees = (days) => {
      const date = new Date(Date.UTC(2000, 0, 1 + days));
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect(calendarDate(days)).toEqual({ year, month, day });
      expect(dayNumber(year, month, day)).toBe(days);
    };
    fc.assert(fc.property(fc.integer({ min: -2_451_545, max: 90_000_000 }), agrees), SEEDED);
  });

  it('numbers every day of a 400-year cycle', () => {
    const wrong = Array.from({ length: 146_097 }, (_, days) => days).filter((days) => {
      const { year, month, day } = calendarDate(days);
      const date = new Date(Date.UTC(2000, 0, 1 + days));
      return (
        year !== date.getUTCFullYear() ||
        month !== date.getUTCMonth() + 1 ||
        day !== date.getUTCDate()
      );
    });
    expect(wrong).toEqual([]);
  });
});

describe('values survive their text and binary forms', () => {
  it.each([
    ['date', dateType, dates, {}],
    ['German date', dateType, dates, { dateStyle: 'German', dateOrder: 'DMY' }],
    ['timestamp', timestampType, timestamps, { dateStyle: 'Postgres' }],
    ['timestamptz', timestamptzType, timestamps, { timeZone: 'America/St_Johns' }],
    ['timetz', timetzType, zonedTimes, {}],
    ['interval', intervalType, intervals, {}],
    ['standard interval', intervalType, intervals, { intervalStyle: 'sql_standard' }],
    ['ISO interval', intervalType, intervals, { intervalStyle: 'iso_8601' }],
  ])('%s', (_, type, values, settings) => {
    const context = { ...DEFAULT_FORMAT, ...settings };
    const survives = (value) => {
      expect(type.parse(type.format(value, context), context)).toEqual(value);
      expect(type.parseBinary(Buffer.from(type.formatBinary(value)))).toEqual(value);
    };
    fc.assert(fc.property(values, survives), SEEDED);
  });
});

describe('any text', () => {
  const pieces = fc.constantFrom(
    ...'2013 08 31 0 99999999999 - - : : . / + T Z P J jan pm bc day ago é'.split(' '),
    ' ',
  );

  it('gives a value that can be read back, or a data exception', () => {
    const isHandled = (type, text) => {
      const shown = roundTrip(type, text);
      if (shown.startsWith('ERROR')) expect(shown).toMatch(/^ERROR 22/);
      else expect(roundTrip(type, shown)).toBe(shown);
    };
    const property = fc.property(
      fc.constantFrom(...datetimeTypes),
      fc.string({ unit: pieces }),
      isHandled,
    );
    fc.assert(property, { ...SEEDED, numRuns: 3000 });
  });

  it('is read alike by the fast path and in full', () => {
    const digits = (max, width = 2) => fc.nat(max).map((value) => `${value}`.padStart(width, '0'));
    const endings = fc.constantFrom(
      '',
      '.',
      '.5',
      '.123456',
      '.1234567',
      'Z',
      '-07',
      '.25+05:45',
      '+16',
    );
    const parts = fc.tuple(
      digits(9999, 4),
      digits(13),
      digits(32),
      digits(25),
      digits(60),
      endings,
    );
    const readAlike = ([year, month, day, hour, second, ending]) => {
      const text = `${year}-${month}-${day} ${hour}:30:${second}${ending}`;
      expect(roundTrip(timestamptzType, text)).toBe(roundTrip(timestamptzType, ` ${text}`));
    };
    fc.assert(fc.property(parts, readAlike), SEEDED);
  });
});
