/** ISO 8601 durations: `P1Y2M3DT4H5M6S`, `P0001-02-03T04:05:06` and `P00010203T040506`. */
import type { Interval } from '../value.ts';
import type { InputErrors } from './input-errors.ts';
import { type Amount, IntervalSum } from './interval-sum.ts';
import type { Unit } from './units.ts';

/** The notation of the date or of the time. */
interface Half {
  readonly designators: Readonly<Partial<Record<string, Unit>>>;
  readonly positions: readonly Unit[];
  readonly separated: RegExp;
  readonly runTogether: RegExp;
}

const NUMBER = String.raw`-?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?`;
const DESIGNATED = new RegExp(`(${NUMBER})([A-Z])`, 'gy');

function separatedBy(separator: string): RegExp {
  return new RegExp(`^(${NUMBER})(?:${separator}(${NUMBER})(?:${separator}(${NUMBER}))?)?$`);
}

const DATE: Half = {
  designators: { Y: 'year', M: 'month', W: 'week', D: 'day' },
  positions: ['year', 'month', 'day'],
  separated: separatedBy('-'),
  runTogether: /^(-?)(\d{4})(\d\d)(\d\d(?:\.\d*)?)$/,
};

const TIME: Half = {
  designators: { H: 'hour', M: 'minute', S: 'second' },
  positions: ['hour', 'minute', 'second'],
  separated: separatedBy(':'),
  runTogether: /^(-?)(\d\d)(\d\d)(\d\d(?:\.\d*)?)$/,
};

function readAmount(text: string, errors: InputErrors): Amount {
  const value = Number(text);
  if (!Number.isFinite(value)) throw errors.syntax();
  if (Math.abs(value) > 1e15) throw errors.fieldOverflow();
  return { whole: BigInt(Math.trunc(value)), fraction: value % 1 };
}

function positionalNumbers(text: string, half: Half): string[] | undefined {
  const joined = half.runTogether.exec(text);
  if (joined) return joined.slice(2).map((digits) => joined[1] + digits);
  return half.separated.exec(text)?.slice(1).filter(Boolean);
}

function readHalf(text: string, half: Half, errors: InputErrors): [string, Unit][] {
  const numbers = positionalNumbers(text, half);
  if (numbers) return numbers.map((number, index) => [number, half.positions[index]]);
  if (text.replace(DESIGNATED, '') !== '') throw errors.syntax();
  return [...text.matchAll(DESIGNATED)].map(([, number, letter]) => {
    const unit = half.designators[letter];
    if (!unit) throw errors.syntax();
    return [number, unit];
  });
}

export function parseIsoInterval(text: string, errors: InputErrors): Interval {
  const [date, ...times] = text.slice(1).split('T');
  if (text.length < 2) throw errors.syntax();
  const quantities = [
    ...readHalf(date, DATE, errors),
    ...times.flatMap((time) => readHalf(time, TIME, errors)),
  ];
  const sum = new IntervalSum(errors);
  for (const [number, unit] of quantities) sum.add(readAmount(number, errors), unit);
  return sum.total();
}
