import { Random } from '../data/random.ts';
import {
  COLORS,
  CONTAINERS,
  FIRST_COUNTRY_CODE,
  METALS,
  NATIONS,
  PART_TYPES,
  REGIONS,
  SEGMENTS,
  SHIP_MODES,
  SOUGHT_ADJECTIVES,
  SOUGHT_NOUNS,
  TYPE_PREFIXES,
} from './domains.ts';

export type Substitutions = ReturnType<typeof drawSubstitutions>;

/** Each query's substitution parameters, drawn from the ranges that TPC-H defines. */
export function drawSubstitutions(scale: number, seed: number) {
  const random = new Random(seed, 'substitutions');
  const region = () => random.pick(REGIONS);
  const nation = () => random.pick(NATIONS).name;
  const brand = () => `Brand#${random.between(1, 5)}${random.between(1, 5)}`;
  const size = () => random.between(1, 50);
  const year = () => isoDate(random.between(1993, 1997), 1, 1);
  const month = (firstYear: number, firstMonth: number, months: number) =>
    isoDate(firstYear, firstMonth + random.between(0, months - 1), 1);
  const countryCode = () => String(FIRST_COUNTRY_CODE + random.between(0, NATIONS.length - 1));
  const competitor = random.pick(NATIONS);

  return {
    q1: { days: random.between(60, 120) },
    q2: { size: size(), metal: random.pick(METALS), region: region() },
    q3: { segment: random.pick(SEGMENTS), day: isoDate(1995, 3, random.between(1, 31)) },
    q4: { start: month(1993, 1, 58) },
    q5: { region: region(), start: year() },
    q6: { start: year(), discount: random.between(2, 9) / 100, quantity: random.between(24, 25) },
    q7: { nations: random.distinct(2, nation) },
    q8: {
      nation: competitor.name,
      region: REGIONS[competitor.region],
      type: random.pick(PART_TYPES),
    },
    q9: { color: random.pick(COLORS) },
    q10: { start: month(1993, 2, 24) },
    q11: { nation: nation(), fraction: (0.0001 / scale).toFixed(10) },
    q12: { modes: random.distinct(2, () => random.pick(SHIP_MODES)), start: year() },
    q13: { adjective: random.pick(SOUGHT_ADJECTIVES), noun: random.pick(SOUGHT_NOUNS) },
    q14: { start: month(1993, 1, 60) },
    q15: { start: month(1993, 1, 58) },
    q16: {
      brand: brand(),
      typePrefix: random.pick(TYPE_PREFIXES),
      sizes: random.distinct(8, size),
    },
    q17: { brand: brand(), container: random.pick(CONTAINERS) },
    q18: { quantity: random.between(312, 315) },
    q19: {
      small: { brand: brand(), quantity: random.between(1, 10) },
      medium: { brand: brand(), quantity: random.between(10, 20) },
      large: { brand: brand(), quantity: random.between(20, 30) },
    },
    q20: { color: random.pick(COLORS), start: year(), nation: nation() },
    q21: { nation: nation() },
    q22: { countryCodes: random.distinct(7, countryCode) },
  };
}

/** A month past 12 runs on into the following years. */
function isoDate(year: number, month: number, day: number): string {
  return new Date(Date.UTC(year, month - 1, day)).toISOString().slice(0, 10);
}
