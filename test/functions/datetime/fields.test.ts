import { describe, expect, it } from 'vitest';
import { call } from './call.ts';

describe('extract(text,date)', () => {
  it.each([
    [['year', '0001-06-01 BC'], '-1'],
    [['century', '2000-12-31'], '20'],
    [['century', '2001-01-01'], '21'],
    [['decade', '0012-01-01 BC'], '-2'],
    [['week', '2016-01-02'], '53'],
    [['isoyear', '2016-01-02'], '2015'],
    [['dow', '2016-01-03'], '0'],
    [['isodow', '2016-01-03'], '7'],
    [['doy', '2016-12-31'], '366'],
    [['epoch', '1969-12-31'], '-86400'],
    [['year', 'infinity'], 'Infinity'],
    [['month', 'infinity'], null],
    [['hour', '2016-01-01'], 'ERROR 0A000'],
    [['age', '2016-01-01'], 'ERROR 22023'],
  ])('%j gives %s', (values, expected) => {
    expect(call('extract(text,date)', values)).toBe(expected);
  });
});

describe('extract(text,timestamptz)', () => {
  it.each([
    [['second', '2013-08-27 07:08:09.5'], '9.500000'],
    [['milliseconds', '2013-08-27 07:08:09.5'], '9500.000'],
    [['epoch', '2013-08-27 07:08:09.5'], '1377605289.500000'],
    [['julian', '2013-08-27 08:00'], '2456532.33333333333333333333'],
    [['timezone_hour', '2013-08-27'], '-5'],
  ])('%j gives %s', (values, expected) => {
    expect(call('extract(text,timestamptz)', values)).toBe(expected);
  });
});

describe('extract(text,interval)', () => {
  it.each([
    [['epoch', '1 year 1 mon 1 day 1.5 sec'], '34236001.500000'],
    [['hour', '-50:30'], '-50'],
    [['month', '27 mons'], '3'],
    [['dow', '1 day'], 'ERROR 0A000'],
  ])('%j gives %s', (values, expected) => {
    expect(call('extract(text,interval)', values)).toBe(expected);
  });
});

describe('date_part(text,date)', () => {
  it.each([
    [['hour', '2016-01-01'], '0'],
    [['QUARTER', '2016-08-01'], '3'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_part(text,date)', values)).toBe(expected);
  });
});

describe('date_trunc(text,timestamptz)', () => {
  it.each([
    [['week', '2013-09-01 10:00'], '2013-08-26 00:00:00-05'],
    [['quarter', '2013-05-05'], '2013-04-01 00:00:00-05'],
    [['century', '2000-05-05'], '1901-01-01 00:00:00-06'],
    [['decade', '0005-05-05 BC'], '0011-01-01 00:00:00-05:50:36 BC'],
    [['hour', '2013-11-03 01:30-05'], '2013-11-03 01:00:00-05'],
    [['timezone', '2013-01-01'], 'ERROR 0A000'],
    [['epoch', '2013-01-01'], 'ERROR 22023'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_trunc(text,timestamptz)', values)).toBe(expected);
  });
});

describe('date_trunc(text,interval)', () => {
  it.each([
    [['year', '-27 mons 3 days'], '-2 years'],
    [['minute', '-1 day -01:02:03'], '-1 days -01:02:00'],
    [['week', '9 days'], 'ERROR 0A000'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_trunc(text,interval)', values)).toBe(expected);
  });
});

describe('date_bin(interval,timestamp,timestamp)', () => {
  it.each([
    [['20 min', '2013-08-27 07:08', '2020-01-01 00:05'], '2013-08-27 07:05:00'],
    [['1 mon', '2013-08-27', '2013-01-01'], 'ERROR 0A000'],
    [['0', '2013-08-27', '2013-01-01'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('date_bin(interval,timestamp,timestamp)', values)).toBe(expected);
  });
});

describe('timezone(text,timestamptz)', () => {
  it.each([
    [['Asia/Kathmandu', '2013-08-27 12:00Z'], '2013-08-27 17:45:00'],
    [['CET', '2013-08-27 12:00Z'], '2013-08-27 13:00:00'],
    [['+02', '2013-08-27 12:00Z'], '2013-08-27 10:00:00'],
    [['AAA3BBB,M10.1.0,M2.3.0', '2013-12-27 12:00Z'], '2013-12-27 10:00:00'],
    [['nowhere', '2013-08-27'], 'ERROR 22023'],
  ])('%j gives %s', (values, expected) => {
    expect(call('timezone(text,timestamptz)', values)).toBe(expected);
  });
});

describe('timezone(interval,timestamp)', () => {
  it.each([
    [['2 hours', '2013-08-27 12:00'], '2013-08-27 05:00:00-05'],
    [['1 day', '2013-08-27'], 'ERROR 22023'],
  ])('%j gives %s', (values, expected) => {
    expect(call('timezone(interval,timestamp)', values)).toBe(expected);
  });
});

describe('make_date(int4,int4,int4)', () => {
  it.each([
    [['-5', '2', '29'], '0005-02-29 BC'],
    [['2013', '2', '29'], 'ERROR 22008'],
    [['0', '1', '1'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('make_date(int4,int4,int4)', values)).toBe(expected);
  });
});

describe('make_timestamptz(int4,int4,int4,int4,int4,float8,text)', () => {
  it.each([
    [['2013', '8', '27', '7', '8', '9.5', '+02'], '2013-08-27 00:08:09.5-05'],
    [['2013', '8', '27', '7', '8', '9.5', '2'], 'ERROR 22023'],
    [['2013', '8', '27', '7', '8', '61', 'UTC'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('make_timestamptz(int4,int4,int4,int4,int4,float8,text)', values)).toBe(expected);
  });
});

describe('make_interval', () => {
  it.each([
    [['1', '2', '3', '4', '5'], '1 year 2 mons 25 days 05:00:00'],
    [['0', '0', '0', '0', '-30'], '-30:00:00'],
  ])('%j gives %s', (values, expected) => {
    const id = 'make_interval(int4,int4,int4,int4,int4,int4,float8)';
    expect(call(id, [...values, '0', '0'])).toBe(expected);
  });
});

describe('to_timestamp(float8)', () => {
  it.each([
    [['1377587289.25'], '2013-08-27 02:08:09.25-05'],
    [['-Infinity'], '-infinity'],
    [['NaN'], 'ERROR 22008'],
    [['1e18'], 'ERROR 22008'],
  ])('%j gives %s', (values, expected) => {
    expect(call('to_timestamp(float8)', values)).toBe(expected);
  });
});
