/** The arguments of TABLESAMPLE, as numbers below the prime by which rows are hashed. */
import { SqlError } from '../errors/sql-error.ts';
import { float4Type, float8Type } from '../types/floats.ts';
import { int8Type } from '../types/integers.ts';
import { defineNullableFunction, type FunctionFamily, scalar } from './declaration.ts';

/** The product of two numbers below it fits a bigint. */
export const SAMPLING_PRIME = 2n ** 31n - 1n;

function scramble(bits: bigint): bigint {
  const mixed = BigInt.asUintN(64, (bits ^ (bits >> 31n)) * 0x9e3779b97f4a7c15n + 1n);
  return (mixed ^ (mixed >> 29n)) % SAMPLING_PRIME;
}

export const sampleThreshold = defineNullableFunction({
  name: 'sample_threshold',
  internal: true,
  parameters: [float4Type],
  result: int8Type,
  call([percent]) {
    if (percent !== null && percent >= 0 && percent <= 100) {
      return BigInt(Math.round((percent / 100) * Number(SAMPLING_PRIME)));
    }
    const message =
      percent === null
        ? 'TABLESAMPLE parameter cannot be null'
        : 'sample percentage must be between 0 and 100';
    throw new SqlError('invalidTablesampleArgument', message);
  },
});

export const givenSeed = defineNullableFunction({
  name: 'sample_seed',
  internal: true,
  parameters: [float8Type],
  result: int8Type,
  call([seed]) {
    if (seed !== null) return scramble(new BigUint64Array(Float64Array.of(seed).buffer)[0]);
    const message = 'TABLESAMPLE REPEATABLE parameter cannot be null';
    throw new SqlError('invalidTablesampleRepeat', message);
  },
});

/** All workers of a statement agree on it. Its argument tells the statement's samples apart. */
export const freshSeed = scalar(
  'fresh_sample_seed',
  [int8Type],
  int8Type,
  ([sample], { statementStart, processId }) =>
    scramble(scramble(statementStart) + (sample << 32n) + BigInt(processId)),
  { volatility: 'stable', internal: true },
);

export const samplingFamily: FunctionFamily = {
  functions: [sampleThreshold, givenSeed, freshSeed],
};
