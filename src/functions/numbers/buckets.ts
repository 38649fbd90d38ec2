import { SqlError } from '../../errors/sql-error.ts';
import { float8Type } from '../../types/floats.ts';
import { checkInt4, int4Type } from '../../types/integers.ts';
import {
  classOf,
  compareNumeric,
  divideWholeNumeric,
  multiplyNumeric,
  subtractNumeric,
} from '../../types/numeric/arithmetic.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { wholeNumeric } from '../../types/numeric/digits.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { compareFloats } from '../../types/float-arithmetic.ts';
import type { Datum, Numeric } from '../../types/value.ts';
import { type FunctionFamily, scalar, type ScalarFunction } from '../declaration.ts';

interface Axis<T extends Datum> {
  readonly type: TypeDefinition<T>;
  /** A float that is NaN or infinite when the value is. */
  readonly classify: (value: T) => number;
  readonly compare: (left: T, right: T) => number;
  /** How many whole buckets lie before a value that is within the bounds. */
  readonly bucketsBefore: (value: T, from: T, to: T, count: number) => number;
}

function invalid(message: string): SqlError {
  return new SqlError('invalidArgumentForWidthBucketFunction', message);
}

function widthBucket<T extends Datum>({
  type,
  classify,
  compare,
  bucketsBefore,
}: Axis<T>): ScalarFunction {
  return scalar(
    'width_bucket',
    [type, type, type, int4Type],
    int4Type,
    ([value, from, to, count]) => {
      if (count <= 0) throw invalid('count must be greater than zero');
      if ([value, from, to].map(classify).some(Number.isNaN)) {
        throw invalid('operand, lower bound, and upper bound cannot be NaN');
      }
      if (![from, to].map(classify).every(Number.isFinite))
        throw invalid('lower and upper bounds must be finite');
      const direction = compare(to, from);
      if (direction === 0) throw invalid('lower bound cannot equal upper bound');
      if (compare(value, from) * direction < 0) return 0;
      if (compare(value, to) * direction >= 0) return checkInt4(count + 1);
      return bucketsBefore(value, from, to, count) + 1;
    },
  );
}

function exactBucketsBefore(value: Numeric, from: Numeric, to: Numeric, count: number): number {
  const scaled = multiplyNumeric(subtractNumeric(value, from), wholeNumeric(count));
  return Number(divideWholeNumeric(scaled, subtractNumeric(to, from)).unscaled);
}

function floatBucketsBefore(value: number, from: number, to: number, count: number): number {
  const fits = Number.isFinite(count * (to - from));
  const buckets = fits
    ? (count * (value - from)) / (to - from)
    : count * ((value / 2 - from / 2) / (to / 2 - from / 2));
  return Math.min(Math.floor(buckets), count - 1);
}

export const bucketFamily: FunctionFamily = {
  functions: [
    widthBucket({
      type: numericType,
      classify: classOf,
      compare: compareNumeric,
      bucketsBefore: exactBucketsBefore,
    }),
    widthBucket({
      type: float8Type,
      classify: Number,
      compare: compareFloats,
      bucketsBefore: floatBucketsBefore,
    }),
  ],
};
