import { describe, expect, it } from 'vitest';
import { intervalType, timestamptzType } from '../../../src/types/datetime/index.ts';
import { roundTrip } from './outcome.ts';

describe('DateStyle SQL, MDY', () => {
  it.each([
    ['2013-08-07 12:00:00.5Z', '08/07/2013 06:00:00.5 MDT'],
    ['1960-01-07 12:00Z', '01/07/1960 05:00:00 MST'],
    ['0044-03-15 12:00Z BC', '03/15/0044 05:00:04 LMT BC'],
  ])('%s gives %s', (text, expected) => {
    expect(
      roundTrip(timestamptzType, text, {
        dateStyle: 'SQL',
        dateOrder: 'MDY',
        timeZone: 'America/Denver',
      }),
    ).toBe(expected);
  });
});

describe('DateStyle SQL, DMY', () => {
  it.each([
    ['2013-08-07 12:00:00.5Z', '07/08/2013 06:00:00.5 MDT'],
    ['1960-01-07 12:00Z', '07/01/1960 05:00:00 MST'],
    ['0044-03-15 12:00Z BC', '15/03/0044 05:00:04 LMT BC'],
  ])('%s gives %s', (text, expected) => {
    expect(
      roundTrip(timestamptzType, text, {
        dateStyle: 'SQL',
        dateOrder: 'DMY',
        timeZone: 'America/Denver',
      }),
    ).toBe(expected);
  });
});

describe('DateStyle Postgres, MDY', () => {
  it.each([
    ['2013-08-07 12:00:00.5Z', 'Wed Aug 07 06:00:00.5 2013 MDT'],
    ['1960-01-07 12:00Z', 'Thu Jan 07 05:00:00 1960 MST'],
    ['0044-03-15 12:00Z BC', 'Fri Mar 15 05:00:04 0044 LMT BC'],
  ])('%s gives %s', (text, expected) => {
    expect(
      roundTrip(timestamptzType, text, {
        dateStyle: 'Postgres',
        dateOrder: 'MDY',
        timeZone: 'America/Denver',
      }),
    ).toBe(expected);
  });
});

describe('DateStyle Postgres, DMY', () => {
  it.each([
    ['2013-08-07 12:00:00.5Z', 'Wed 07 Aug 06:00:00.5 2013 MDT'],
    ['1960-01-07 12:00Z', 'Thu 07 Jan 05:00:00 1960 MST'],
    ['0044-03-15 12:00Z BC', 'Fri 15 Mar 05:00:04 0044 LMT BC'],
  ])('%s gives %s', (text, expected) => {
    expect(
      roundTrip(timestamptzType, text, {
        dateStyle: 'Postgres',
        dateOrder: 'DMY',
        timeZone: 'America/Denver',
      }),
    ).toBe(expected);
  });
});

describe('DateStyle German, DMY', () => {
  it.each([
    ['2013-08-07 12:00:00.5Z', '07.08.2013 06:00:00.5 MDT'],
    ['1960-01-07 12:00Z', '07.01.1960 05:00:00 MST'],
    ['0044-03-15 12:00Z BC', '15.03.0044 05:00:04 LMT BC'],
  ])('%s gives %s', (text, expected) => {
    expect(
      roundTrip(timestamptzType, text, {
        dateStyle: 'German',
        dateOrder: 'DMY',
        timeZone: 'America/Denver',
      }),
    ).toBe(expected);
  });
});

describe('IntervalStyle postgres', () => {
  it.each([
    ['0', '00:00:00'],
    ['1 year 2 mons 3 days 4:05:06.5', '1 year 2 mons 3 days 04:05:06.5'],
    ['-14 mons', '-1 years -2 mons'],
    ['-3 days -4 hours', '-3 days -04:00:00'],
    ['1 mon -1 day +1 sec', '1 mon -1 days +00:00:01'],
    ['-0.25 sec', '-00:00:00.25'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text, { intervalStyle: 'postgres' })).toBe(expected);
  });
});

describe('IntervalStyle postgres_verbose', () => {
  it.each([
    ['0', '@ 0'],
    ['1 year 2 mons 3 days 4:05:06.5', '@ 1 year 2 mons 3 days 4 hours 5 mins 6.5 secs'],
    ['-14 mons', '@ 1 year 2 mons ago'],
    ['-3 days -4 hours', '@ 3 days 4 hours ago'],
    ['1 mon -1 day +1 sec', '@ 1 mon -1 days 1 sec'],
    ['-0.25 sec', '@ 0.25 secs ago'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text, { intervalStyle: 'postgres_verbose' })).toBe(expected);
  });
});

describe('IntervalStyle sql_standard', () => {
  it.each([
    ['0', '0'],
    ['1 year 2 mons 3 days 4:05:06.5', '+1-2 +3 +4:05:06.5'],
    ['-14 mons', '-1-2'],
    ['-3 days -4 hours', '-3 4:00:00'],
    ['1 mon -1 day +1 sec', '+0-1 -1 +0:00:01'],
    ['-0.25 sec', '-0:00:00.25'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text, { intervalStyle: 'sql_standard' })).toBe(expected);
  });
});

describe('IntervalStyle iso_8601', () => {
  it.each([
    ['0', 'PT0S'],
    ['1 year 2 mons 3 days 4:05:06.5', 'P1Y2M3DT4H5M6.5S'],
    ['-14 mons', 'P-1Y-2M'],
    ['-3 days -4 hours', 'P-3DT-4H'],
    ['1 mon -1 day +1 sec', 'P1M-1DT1S'],
    ['-0.25 sec', 'PT-0.25S'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text, { intervalStyle: 'iso_8601' })).toBe(expected);
  });
});
