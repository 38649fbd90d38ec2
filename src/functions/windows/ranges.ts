/**
 * What a RANGE frame with an offset asks of its sort key. `in_range(value, base, offset, subtracts,
 * atMost)` compares the value with `base + offset` or `base - offset`, which may lie outside the type.
 */
import { SqlError } from '../../errors/sql-error.ts';
import { boolType } from '../../types/boolean.ts';
import {
  dateType,
  intervalType,
  timestampType,
  timestamptzType,
  timeType,
  timetzType,
} from '../../types/datetime/index.ts';
import { ZERO_INTERVAL } from '../../types/datetime/interval.ts';
import { DAY } from '../../types/datetime/timeline.ts';
import { sessionZone } from '../../types/datetime/time-zone.ts';
import { packZonedTime, unpackZonedTime } from '../../types/datetime/zoned-time.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import { int2Type, int4Type, int8Type } from '../../types/integers.ts';
import { addNumeric, negateNumeric } from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { powerOfTen } from '../../types/numeric/digits.ts';
import { TypeOid } from '../../types/sql-type.ts';
import { type Datum, type Interval, isNumeric, type Numeric } from '../../types/value.ts';
import { timestampOfDate } from '../datetime/conversions.ts';
import { addIntervals, negateInterval } from '../datetime/interval-arithmetic.ts';
import { addInterval } from '../datetime/timestamp-arithmetic.ts';
import {
  type CallContext,
  type FunctionFamily,
  scalar,
  type ScalarFunction,
} from '../declaration.ts';

interface Distance<Key, Offset> {
  isNegative(offset: Offset): boolean;
  /** The sign of `value - (base + sign * offset)`. */
  compare(value: Key, base: Key, offset: Offset, sign: 1 | -1, context: CallContext): number;
}

function inRange<Key extends Datum, Offset extends Datum>(
  keyType: TypeDefinition<Key>,
  offsetType: TypeDefinition<Offset>,
  distance: Distance<NoInfer<Key>, NoInfer<Offset>>,
): ScalarFunction {
  const volatility = keyType.oid === TypeOid.timestamptz ? 'stable' : 'immutable';
  return scalar(
    'in_range',
    [keyType, keyType, offsetType, boolType, boolType],
    boolType,
    ([value, base, offset, subtracts, atMost], context) => {
      if (distance.isNegative(offset)) {
        const message = 'invalid preceding or following size in window function';
        throw new SqlError('invalidPrecedingOrFollowingSize', message);
      }
      const order = distance.compare(value, base, offset, subtracts ? -1 : 1, context);
      return atMost ? order <= 0 : order >= 0;
    },
    { volatility },
  );
}

const orderOf = <T extends Datum>(type: TypeDefinition<T>, left: T, right: T) =>
  type.compare?.(left, right) ?? 0;

const wholeDistance: Distance<number | bigint, number | bigint> = {
  isNegative: (offset) => offset < 0,
  compare: (value, base, offset, sign) =>
    Number(BigInt(value) - BigInt(base) - BigInt(sign) * BigInt(offset)),
};

// An infinite offset from the opposite infinity reaches every number, but not NaN.
const floatDistance: Distance<number, number> = {
  isNegative: (offset) => !(offset >= 0),
  compare(value, base, offset, sign) {
    const bound = base + sign * offset;
    const reachesAll = Number.isNaN(bound) && !Number.isNaN(base);
    return reachesAll ? Number(Number.isNaN(value)) : orderOf(float8Type, value, bound);
  },
};

const isNotANumber = ({ special }: Numeric) => special === 'NaN';

const numericDistance: Distance<Numeric, Numeric> = {
  isNegative: ({ unscaled, special }) => unscaled < 0n || (special ?? 'Infinity') !== 'Infinity',
  compare(value, base, offset, sign) {
    const bound = addNumeric(base, sign < 0 ? negateNumeric(offset) : offset);
    const reachesAll = isNotANumber(bound) && !isNotANumber(base);
    return reachesAll ? Number(isNotANumber(value)) : orderOf(numericType, value, bound);
  },
};

const isNegativeInterval = (offset: Interval) => orderOf(intervalType, offset, ZERO_INTERVAL) < 0;
const signed = (offset: Interval, sign: number) => (sign < 0 ? negateInterval(offset) : offset);

function calendarDistance<Key>(
  toTimestamp: (key: Key) => bigint,
  isZoned = false,
): Distance<Key, Interval> {
  return {
    isNegative: isNegativeInterval,
    compare(value, base, offset, sign, context) {
      const zone = isZoned ? sessionZone(context) : undefined;
      return Number(
        toTimestamp(value) - addInterval(toTimestamp(base), signed(offset, sign), zone),
      );
    },
  };
}

const intervalDistance: Distance<Interval, Interval> = {
  isNegative: isNegativeInterval,
  compare: (value, base, offset, sign) =>
    orderOf(intervalType, value, addIntervals(base, signed(offset, sign))),
};

// A time of day ignores months and days, and doesn't wrap around midnight here.
const timeDistance: Distance<bigint, Interval> = {
  isNegative: ({ microseconds }) => microseconds < 0n,
  compare: (value, base, { microseconds }, sign) =>
    Number(value - base - BigInt(sign) * microseconds),
};

const zonedTimeDistance: Distance<bigint, Interval> = {
  ...timeDistance,
  compare(value, base, { microseconds }, sign) {
    const { time, offset } = unpackZonedTime(base);
    return Number(value - packZonedTime({ time: time + sign * Number(microseconds), offset }));
  },
};

const RANGE_TESTS: readonly ScalarFunction[] = [
  ...[int2Type, int4Type].flatMap((keyType) => [
    inRange(keyType, int2Type, wholeDistance),
    inRange(keyType, int4Type, wholeDistance),
    inRange(keyType, int8Type, wholeDistance),
  ]),
  inRange(int8Type, int8Type, wholeDistance),
  inRange(float4Type, float8Type, floatDistance),
  inRange(float8Type, float8Type, floatDistance),
  inRange(numericType, numericType, numericDistance),
  inRange(dateType, intervalType, calendarDistance<number>(timestampOfDate)),
  inRange(timestampType, intervalType, calendarDistance<bigint>(BigInt)),
  inRange(timestamptzType, intervalType, calendarDistance<bigint>(BigInt, true)),
  inRange(intervalType, intervalType, intervalDistance),
  inRange(timeType, intervalType, timeDistance),
  inRange(timetzType, intervalType, zonedTimeDistance),
];

export const rangeFamily: FunctionFamily = { functions: RANGE_TESTS };

/** The third parameter of each is a type that an offset may have. */
export function rangeTestsFor(keyOid: number): ScalarFunction[] {
  return RANGE_TESTS.filter(({ parameters }) => parameters[0].oid === keyOid);
}

/**
 * The offset in the units in which keys of this type and scale are stored, if it is a plain
 * distance of that kind, and neither negative nor so long that it could lose a digit.
 */
export function plainDistance(keyOid: number, scale: number, offset: Datum, timeZone: string) {
  const distance = unitsOf(keyOid, scale, offset, timeZone);
  const isWhole = Number.isInteger(distance) || typeof offset === 'number';
  return isWhole && distance >= 0 && distance <= 2 ** 51 ? distance : undefined;
}

function unitsOf(keyOid: number, scale: number, offset: Datum, timeZone: string): number {
  if (typeof offset === 'number' || typeof offset === 'bigint') return Number(offset);
  if (isNumeric(offset)) {
    const fits = !offset.special && offset.scale <= scale;
    return fits ? Number(offset.unscaled * powerOfTen(scale - offset.scale)) : NaN;
  }
  if (typeof offset !== 'object' || !('months' in offset) || offset.months !== 0) return NaN;
  const { days, microseconds } = offset;
  if (keyOid === TypeOid.date) return microseconds === 0n && days < 2 ** 20 ? days : NaN;
  const hasEvenDays =
    keyOid === TypeOid.timestamp || (keyOid === TypeOid.timestamptz && timeZone === 'UTC');
  if (keyOid === TypeOid.timetz || (days !== 0 && !hasEvenDays)) return NaN;
  return Number(BigInt(days) * BigInt(DAY) + microseconds);
}
