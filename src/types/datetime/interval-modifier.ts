/** An interval's modifier: a mask of its fields in the high 16 bits, its precision in the low. */
import { SqlError } from '../../errors/sql-error.ts';
import type { ModifierRules } from '../definition.ts';
import { NO_MODIFIER } from '../sql-type.ts';
import type { Interval } from '../value.ts';
import { checkedInterval } from './interval.ts';
import { BIG_HOUR, BIG_MINUTE, roundToPrecision } from './timeline.ts';

/** The bits are those that the parser gives. */
const FIELD_BITS = {
  year: 1 << 2,
  month: 1 << 1,
  day: 1 << 3,
  hour: 1 << 10,
  minute: 1 << 11,
  second: 1 << 12,
};
type Field = keyof typeof FIELD_BITS;

const ALL_FIELDS = 0x7fff;
const FULL_PRECISION = 0xffff;

const RANGES: readonly (readonly Field[])[] = [
  ['year'],
  ['month'],
  ['day'],
  ['hour'],
  ['minute'],
  ['second'],
  ['year', 'month'],
  ['day', 'hour'],
  ['day', 'hour', 'minute'],
  ['day', 'hour', 'minute', 'second'],
  ['hour', 'minute'],
  ['hour', 'minute', 'second'],
  ['minute', 'second'],
];

const RANGES_BY_MASK = new Map(
  RANGES.map((fields) => [fields.reduce((mask, field) => mask | FIELD_BITS[field], 0), fields]),
);

/** The fields that a modifier names, largest first. None if it leaves them open. */
export function fieldsOf(modifier: number): readonly Field[] {
  return RANGES_BY_MASK.get(modifier >> 16) ?? [];
}

function encode(numbers: readonly number[]): number {
  const [mask, precision] = numbers;
  if (numbers.length > 2 || (mask !== ALL_FIELDS && !RANGES_BY_MASK.has(mask))) {
    throw new SqlError('invalidParameterValue', 'invalid INTERVAL type modifier');
  }
  if (numbers.length === 1)
    return mask === ALL_FIELDS ? NO_MODIFIER : (mask << 16) | FULL_PRECISION;
  if (precision < 0) {
    const message = `INTERVAL(${precision}) precision must not be negative`;
    throw new SqlError('invalidParameterValue', message);
  }
  return (mask << 16) | Math.min(precision, 6);
}

function describe(modifier: number): string {
  const fields = fieldsOf(modifier);
  const range = fields.length > 1 ? [fields[0], 'to', ...fields.slice(-1)] : fields;
  const precision = modifier & FULL_PRECISION;
  return ['interval', ...range].join(' ') + (precision === FULL_PRECISION ? '' : `(${precision})`);
}

/** What lies below the last field is dropped. What lies above the first is kept. */
function apply({ months, days, microseconds }: Interval, modifier: number): Interval {
  switch (fieldsOf(modifier).at(-1)) {
    case 'year':
      return { months: months - (months % 12), days: 0, microseconds: 0n };
    case 'month':
      return { months, days: 0, microseconds: 0n };
    case 'day':
      return { months, days, microseconds: 0n };
    case 'hour':
      return { months, days, microseconds: microseconds - (microseconds % BIG_HOUR) };
    case 'minute':
      return { months, days, microseconds: microseconds - (microseconds % BIG_MINUTE) };
    default:
      return checkedInterval(
        months,
        days,
        roundToPrecision(microseconds, modifier & FULL_PRECISION),
      );
  }
}

export const intervalModifiers: ModifierRules<Interval> = { encode, describe, apply };
