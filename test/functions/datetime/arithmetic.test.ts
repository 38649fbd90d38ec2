import { describe, expect, it } from 'vitest';
import { call } from './call.ts';

describe('date_pli(date,int4)', () => {
  it.each([
    [['2012-02-28', '2'], '2012-03-01'],
    [['infinity', '-5'], 'infinity'],
    [['5874897-12-31', '1'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_pli(date,int4)', values)).toBe(expected);
  });
});

describe('date_mi(date,date)', () => {
  it.each([
    [['2013-01-01', '2012-01-01'], '366'],
    [['infinity', '2012-01-01'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_mi(date,date)', values)).toBe(expected);
  });
});

describe('date_mi_interval(date,interval)', () => {
  it.each([
    [['2012-03-31', '1 mon'], '2012-02-29 00:00:00'],
    [['2012-03-01', '90 days'], '2011-12-02 00:00:00'],
    [['300000-01-01', '1 day'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_mi_interval(date,interval)', values)).toBe(expected);
  });
});

describe('timestamptz_pl_interval(timestamptz,interval)', () => {
  it.each([
    [['2013-03-09 12:00', '1 day'], '2013-03-10 12:00:00-05'],
    [['2013-03-09 12:00', '24 hours'], '2013-03-10 13:00:00-05'],
    [['2013-02-10 02:30', '1 mon 1 day'], '2013-03-11 03:30:00-05'],
    [['294276-12-01', '1 year'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('timestamptz_pl_interval(timestamptz,interval)', values)).toBe(expected);
  });
});

describe('timestamp_mi(timestamp,timestamp)', () => {
  it.each([
    [['2013-01-01', '2013-03-01 06:00'], '-59 days -06:00:00'],
    [['infinity', '2013-01-01'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('timestamp_mi(timestamp,timestamp)', values)).toBe(expected);
  });
});

describe('time_mi_interval(time,interval)', () => {
  it.each([
    [['01:00', '3 hours'], '22:00:00'],
    [['01:00', '1 day'], '01:00:00'],
  ])('%j gives %s', (values, expected) => {
    expect(call('time_mi_interval(time,interval)', values)).toBe(expected);
  });
});

describe('interval_mul(interval,float8)', () => {
  it.each([
    [['1 mon 1 day 1 hour', '1.5'], '1 mon 16 days 13:30:00'],
    [['1 mon', '-0.7'], '-21 days'],
    [['1 day', 'NaN'], 'ERROR 22008'],
    [['1000 years', '1e9'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('interval_mul(interval,float8)', values)).toBe(expected);
  });
});

describe('interval_div(interval,float8)', () => {
  it.each([
    [['1 mon', '3'], '10 days'],
    [['4 mons 4 days', '7'], '17 days 17:08:34.273371'],
    [['1 day', '0'], 'ERROR 22012'],
  ])('%j gives %s', (values, expected) => {
    expect(call('interval_div(interval,float8)', values)).toBe(expected);
  });
});

describe('age(timestamp,timestamp)', () => {
  it.each([
    [['2013-03-01', '2012-01-31 12:00'], '1 year 1 mon 12:00:00'],
    [['2012-01-31 12:00', '2013-03-01'], '-1 years -1 mons -12:00:00'],
  ])('%j gives %s', (values, expected) => {
    expect(call('age(timestamp,timestamp)', values)).toBe(expected);
  });
});

describe('justify_interval(interval)', () => {
  it.each([
    [['1 mon -1 hour'], '29 days 23:00:00'],
    [['-50 days -30 hours'], '-1 mons -21 days -06:00:00'],
  ])('%j gives %s', (values, expected) => {
    expect(call('justify_interval(interval)', values)).toBe(expected);
  });
});

describe('date(timestamptz)', () => {
  it.each([
    [['2013-01-01 03:00Z'], '2012-12-31'],
    [['-infinity'], '-infinity'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date(timestamptz)', values)).toBe(expected);
  });
});

describe('date_lt_timestamptz(date,timestamptz)', () => {
  it.each([
    [['2013-01-01', '2013-01-01 05:59Z'], 'f'],
    [['2013-01-01', '2013-01-01 06:01Z'], 't'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_lt_timestamptz(date,timestamptz)', values)).toBe(expected);
  });
});

describe('overlaps(timestamp,timestamp,timestamp,interval)', () => {
  it.each([
    [['2013-01-01', '2013-01-05', '2013-01-05', '1 day'], 'f'],
    [['2013-01-05', '2013-01-01', '2013-01-04', null], 't'],
    [['2013-01-01', null, '2013-01-04', '1 day'], null],
  ])('%j gives %s', (values, expected) => {
    expect(call('overlaps(timestamp,timestamp,timestamp,interval)', values)).toBe(expected);
  });
});
