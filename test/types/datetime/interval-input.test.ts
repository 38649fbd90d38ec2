import { describe, expect, it } from 'vitest';
import { intervalType } from '../../../src/types/datetime/index.ts';
import { roundTrip } from './outcome.ts';

describe('intervals', () => {
  it.each([
    ['90', '00:01:30'],
    ['@ 2 hours 5 mins ago', '-02:05:00'],
    ['3d4h', '3 days 04:00:00'],
    ['1.75 years', '1 year 9 mons'],
    ['1.25 mons', '1 mon 7 days 12:00:00'],
    ['2.5 weeks', '17 days 12:00:00'],
    ['3 4:05', '3 days 04:05:00'],
    ['4:05.5', '00:04:05.5'],
    ['2-7', '2 years 7 mons'],
    ['-2-7 +3 -4:05:06', '-2 years -7 mons +3 days -04:05:06'],
    ['1 millennium 2 centuries 3 decades', '1230 years'],
    ['5 ms 6 us', '00:00:00.005006'],
    ['P2Y3M4W5DT6H7M8.5S', '2 years 3 mons 33 days 06:07:08.5'],
    ['PT-1.5H', '-01:30:00'],
    ['P0002-03-04T05:06:07', '2 years 3 mons 4 days 05:06:07'],
    ['P00020304T050607', '2 years 3 mons 4 days 05:06:07'],
    ['9223372036854775807 us', '2562047788:00:54.775807'],
    ['9223372036854775808 us', 'ERROR 22015'],
    ['2147483648 days', 'ERROR 22015'],
    ['178956971 years', 'ERROR 22008'],
    ['2-12', 'ERROR 22015'],
    ['4:60', 'ERROR 22015'],
    ['1 day 2 days', 'ERROR 22007'],
    ['1 2', 'ERROR 22007'],
    ['5 ago', 'ERROR 22007'],
    ['3 fortnights', 'ERROR 22007'],
    ['P1X', 'ERROR 22007'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text)).toBe(expected);
  });
});

describe('the sign in the standard style', () => {
  it.each([
    ['-3 4:05:06', '-3 4:05:06'],
    ['-3 +4:05:06', '+0-0 -3 +4:05:06'],
  ])('%s gives %s', (text, expected) => {
    expect(roundTrip(intervalType, text, { intervalStyle: 'sql_standard' })).toBe(expected);
  });
});
