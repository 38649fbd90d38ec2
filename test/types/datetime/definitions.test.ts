import { describe, expect, it } from 'vitest';
import {
  dateType,
  intervalType,
  timestampType,
  timeType,
  timetzType,
} from '../../../src/types/datetime/index.ts';
import { canonicalTimeZone } from '../../../src/types/datetime/time-zone.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { outcome, roundTrip } from './outcome.ts';

const [MONTH, YEAR, DAY, HOUR, MINUTE, SECOND] = [2, 4, 8, 1024, 2048, 4096];
const read = (type, text) => type.parse(text, DEFAULT_FORMAT);

describe('modifiers', () => {
  it.each([
    ['interval day', '90', '90 days', intervalType, [DAY]],
    ['interval year', '30 mons 5 days', '2 years', intervalType, [YEAR]],
    ['interval year to month', '14', '1 year 2 mons', intervalType, [YEAR | MONTH]],
    ['interval day to hour', '3 4', '3 days 04:00:00', intervalType, [DAY | HOUR]],
    ['interval minute to second', '4:05', '00:04:05', intervalType, [MINUTE | SECOND]],
    ['interval second(1)', '-1.25', '-00:00:01.3', intervalType, [SECOND, 1]],
    ['time(0) without time zone', '23:59:59.5', '24:00:00', timeType, [0]],
    ['time(1) with time zone', '01:02:03.45+02', '01:02:03.5+02', timetzType, [1]],
    ['timestamp(0) without time zone', 'infinity', 'infinity', timestampType, [0]],
  ])('%s reads %s as %s', (name, text, expected, type, numbers) => {
    const modifier = type.modifiers.encode(numbers);
    const value = type.modifiers.apply(type.parse(text, DEFAULT_FORMAT, modifier), modifier, false);
    expect(type.modifiers.describe(modifier)).toBe(name);
    expect(type.format(value, DEFAULT_FORMAT)).toBe(expected);
  });

  it('refuses a negative precision and fields that are no range', () => {
    expect(outcome(() => timeType.modifiers.encode([-1]))).toBe('ERROR 22023');
    expect(outcome(() => intervalType.modifiers.encode([YEAR | DAY]))).toBe('ERROR 22023');
  });
});

describe('binary forms', () => {
  it.each([
    ['1999-12-31', 'ffffffff', dateType],
    ['2000-01-01 00:00:01', '00000000000f4240', timestampType],
    ['00:00:01+01', '00000000000f4240fffff1f0', timetzType],
    ['3 mons 2 days 1 us', '00000000000000010000000200000003', intervalType],
  ])('%s is %s', (text, hex, type) => {
    expect(Buffer.from(type.formatBinary(read(type, text))).toString('hex')).toBe(hex);
  });

  it.each([
    ['7ffffffe', '22008', dateType],
    ['ffffffffffffffff', '22008', timeType],
    ['0000', '08P01', dateType],
    ['0000000000', '22P03', dateType],
  ])('%s fails with %s', (hex, code, type) => {
    expect(outcome(() => type.parseBinary(Buffer.from(hex, 'hex')))).toBe(`ERROR ${code}`);
  });
});

describe('order', () => {
  it('makes intervals of one length equal, with one hash', () => {
    const [month, hours] = ['1 mon', '29 days 24:00'].map((text) => read(intervalType, text));
    expect(intervalType.compare(month, hours)).toBe(0);
    expect(intervalType.blob.hash(month)).toBe(intervalType.blob.hash(hours));
  });

  it('sorts zoned times by UTC, then from east to west', () => {
    const sorted = ['01:00+05', '12:00+01', '11:00+00', '10:00-01', '23:00-05'].map((text) =>
      read(timetzType, text),
    );
    expect(sorted.toReversed().sort(timetzType.compare)).toEqual(sorted);
  });
});

describe('words for the present', () => {
  const settings = {
    timeZone: 'Asia/Tokyo',
    transactionStart: read(timestampType, '2013-08-27 20:00'),
  };

  it.each([
    ['now', '2013-08-28 05:00:00'],
    ['today', '2013-08-28 00:00:00'],
    ['yesterday 7:30', '2013-08-27 07:30:00'],
  ])('%s is %s', (text, expected) => {
    expect(roundTrip(timestampType, text, settings)).toBe(expected);
  });
});

describe('the TimeZone setting', () => {
  it.each([
    ['utc', 'UTC'],
    ['america/new_york', 'America/New_York'],
    ['asia/kolkata', 'Asia/Kolkata'],
    ['us/pacific', 'US/Pacific'],
    ['-7', '<-07>+07'],
    ['5.5', '<+05:30>-05:30'],
    ['gmt+3', 'GMT+3'],
    ['PST', undefined],
    ['Moon/Base', undefined],
  ])('%s is %s', (name, expected) => {
    expect(canonicalTimeZone(name)).toBe(expected);
  });
});
