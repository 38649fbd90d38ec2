import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { roundToEven } from '../../types/float-arithmetic.ts';
import { DOUBLE, type FloatFormat, SINGLE } from '../../types/float-text.ts';
import { float4Type, float8Type } from '../../types/floats.ts';
import {
  checkInt2,
  checkInt4,
  checkInt8,
  int2Type,
  int4Type,
  int8Type,
  OID_MAX,
  oidType,
  outOfRange,
} from '../../types/integers.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { wholeNumeric } from '../../types/numeric/digits.ts';
import type { Datum } from '../../types/value.ts';
import { defineCast } from '../cast.ts';
import type { CastDeclaration, FunctionFamily } from '../declaration.ts';
import {
  float8ToFloat4,
  floatToInt8,
  floatToNumeric,
  int8ToFloat4,
  numericToFloat,
  numericToWhole,
} from './conversions.ts';

/** A cast towards the end of this list is implicit, and one towards its start needs an assignment. */
const WIDENING: readonly TypeDefinition[] = [
  int2Type,
  int4Type,
  int8Type,
  numericType,
  float4Type,
  float8Type,
];

function conversion<Source extends Datum, Target extends Datum>(
  source: TypeDefinition<Source>,
  target: TypeDefinition<Target>,
  convert: (value: NoInfer<Source>) => NoInfer<Target>,
): CastDeclaration {
  const context = WIDENING.indexOf(source) < WIDENING.indexOf(target) ? 'implicit' : 'assignment';
  return defineCast(source, target, context, convert, 'convert');
}

function narrowIntegerCasts(
  type: TypeDefinition<number>,
  check: (value: number) => number,
): CastDeclaration[] {
  return [
    conversion(type, int8Type, BigInt),
    conversion(type, numericType, wholeNumeric),
    conversion(type, float4Type, Math.fround),
    conversion(type, float8Type, (value) => value),
    conversion(int8Type, type, (value) => check(Number(value))),
    conversion(numericType, type, (value) =>
      check(Number(numericToWhole(value, type.displayName))),
    ),
    conversion(float4Type, type, (value) => check(roundToEven(value))),
    conversion(float8Type, type, (value) => check(roundToEven(value))),
    defineCast(type, oidType, 'implicit', (value) => BigInt(value >>> 0)),
  ];
}

function floatCasts(type: TypeDefinition<number>, format: FloatFormat): CastDeclaration[] {
  return [
    conversion(type, int8Type, floatToInt8),
    conversion(type, numericType, (value) => floatToNumeric(value, format)),
    conversion(numericType, type, (value) => numericToFloat(value, format)),
  ];
}

function int8ToOid(value: bigint): bigint {
  if (value < 0n || value > OID_MAX) throw outOfRange('OID');
  return value;
}

export const numberCasts: readonly CastDeclaration[] = [
  ...narrowIntegerCasts(int2Type, checkInt2),
  ...narrowIntegerCasts(int4Type, checkInt4),
  ...floatCasts(float4Type, SINGLE),
  ...floatCasts(float8Type, DOUBLE),
  conversion(int2Type, int4Type, (value) => value),
  conversion(int4Type, int2Type, checkInt2),
  conversion(int8Type, numericType, wholeNumeric),
  conversion(int8Type, float4Type, int8ToFloat4),
  conversion(int8Type, float8Type, Number),
  conversion(numericType, int8Type, (value) => checkInt8(numericToWhole(value, 'bigint'))),
  conversion(float4Type, float8Type, (value) => value),
  conversion(float8Type, float4Type, float8ToFloat4),
  defineCast(int8Type, oidType, 'implicit', int8ToOid),
  defineCast(oidType, int4Type, 'assignment', (value) => Number(value) | 0),
  defineCast(oidType, int8Type, 'assignment', (value) => value),
  defineCast(int4Type, boolType, 'explicit', (value) => value !== 0),
  defineCast(boolType, int4Type, 'explicit', Number),
];

export const numberCastFamily: FunctionFamily = { functions: [], casts: numberCasts };
