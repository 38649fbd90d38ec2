import { describe, expect, it } from 'vitest';
import { call } from './call.ts';

describe('to_char(timestamptz,text)', () => {
  it.each([
    [
      ['2013-08-02 19:08:09.0456', 'YYYY-MM-DD HH12:MI:SS.MS pm TZ OF'],
      '2013-08-02 07:08:09.045 pm CDT -05',
    ],
    [['2013-08-02', 'Day, Month DDth'], 'Friday   , August    02nd'],
    [['2013-08-12', 'FMDAY FMmonth FMDDTH'], 'MONDAY august 12TH'],
    [['2016-01-02', 'IYYY-IW-ID IDDD WW W Q J'], '2015-53-6 370 01 1 1 2457390'],
    [['0044-03-15 BC', 'Y,YYY B.C. CC RM'], '0,044 B.C. -01 III '],
    [['2013-08-02', '"Year" YY \\"x\\"'], 'Year 13 "x"'],
    [['infinity', 'YYYY'], null],
  ])('%j gives %s', (values, expected) => {
    expect(call('to_char(timestamptz,text)', values)).toBe(expected);
  });
});

describe('to_char(interval,text)', () => {
  it.each([
    [['50:04:05', 'HH24:MI:SS HH'], '50:04:05 02'],
    [['-14 mons -3 min', 'YYYY MM MI'], '-0001 -02 -03'],
    [['1 day', 'Day'], 'ERROR 22007'],
  ])('%j gives %s', (values, expected) => {
    expect(call('to_char(interval,text)', values)).toBe(expected);
  });
});

describe('to_date(text,text)', () => {
  it.each([
    [['27 AUG 2013', 'DD Mon YYYY'], '2013-08-27'],
    [['20130827', 'YYYYMMDD'], '2013-08-27'],
    [['2013/8/7', 'YYYY-MM-DD'], '2013-08-07'],
    [['13 239', 'YY DDD'], '2013-08-27'],
    [['2015-53-6', 'IYYY-IW-ID'], '2016-01-02'],
    [['19 05', 'CC YY'], '1805-01-01'],
    [['viii 2013', 'RM YYYY'], '2013-08-01'],
    [['2013-02-29', 'YYYY-MM-DD'], 'ERROR 22008'],
    [['2013 5', 'IYYY MM'], 'ERROR 22007'],
    [['201', 'YYYYMM'], 'ERROR 22007'],
    [['2013  AUG', 'FXYYYY MON'], 'ERROR 22007'],
  ])('%j gives %s', (values, expected) => {
    expect(call('to_date(text,text)', values)).toBe(expected);
  });
});

describe('to_timestamp(text,text)', () => {
  it.each([
    [['2013-08-27 7:08 PM', 'YYYY-MM-DD HH:MI AM'], '2013-08-27 19:08:00-05'],
    [['2013 9.5', 'YYYY SS.MS'], '2013-01-01 00:00:09.5-06'],
    [['2013 9.126', 'YYYY SS.FF2'], '2013-01-01 00:00:09.13-06'],
    [['2013 -03:30', 'YYYY TZH:TZM'], '2012-12-31 21:30:00-06'],
    [['2013 19', 'YYYY HH'], 'ERROR 22007'],
    [['2013 CET', 'YYYY TZ'], 'ERROR 0A000'],
  ])('%j gives %s', (values, expected) => {
    expect(call('to_timestamp(text,text)', values)).toBe(expected);
  });
});
