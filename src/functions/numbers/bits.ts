import type { TypeDefinition } from '../../types/definition.ts';
import { int2Type, int4Type, int8Type } from '../../types/integers.ts';
import { textType } from '../../types/text.ts';
import { defineReduction } from '../aggregates/fold.ts';
import { type FunctionDeclaration, type FunctionFamily, scalar } from '../declaration.ts';

type Integer = number | bigint;

/** Shifts use only the low bits of their count, as the processor's do. */
interface BitOperations<T extends Integer> {
  readonly and: (left: T, right: T) => T;
  readonly or: (left: T, right: T) => T;
  readonly xor: (left: T, right: T) => T;
  readonly not: (value: T) => T;
  readonly shiftLeft: (value: T, count: number) => T;
  readonly shiftRight: (value: T, count: number) => T;
}

const INT4_BITS: BitOperations<number> = {
  and: (left, right) => left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
  not: (value) => ~value,
  shiftLeft: (value, count) => value << count,
  shiftRight: (value, count) => value >> count,
};

const INT2_BITS: BitOperations<number> = {
  ...INT4_BITS,
  shiftLeft: (value, count) => ((value << count) << 16) >> 16,
};

const INT8_BITS: BitOperations<bigint> = {
  and: (left, right) => left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
  not: (value) => ~value,
  shiftLeft: (value, count) => BigInt.asIntN(64, value << BigInt(count & 63)),
  shiftRight: (value, count) => value >> BigInt(count & 63),
};

const CONNECTIVES = [
  ['and', '&'],
  ['or', '|'],
  ['xor', '#'],
] as const;

function bitFunctions<T extends Integer>(
  type: TypeDefinition<T>,
  bits: BitOperations<T>,
): FunctionDeclaration[] {
  const shift = (suffix: string, operator: string, apply: (value: T, count: number) => T) =>
    scalar(type.name + suffix, [type, int4Type], type, ([value, count]) => apply(value, count), {
      operator,
    });
  return [
    ...CONNECTIVES.flatMap(([word, operator]) => [
      scalar(type.name + word, [type, type], type, ([left, right]) => bits[word](left, right), {
        operator,
      }),
      defineReduction(`bit_${word}`, type, bits[word]),
    ]),
    scalar(`${type.name}not`, [type], type, ([value]) => bits.not(value), { operator: '~' }),
    shift('shl', '<<', bits.shiftLeft),
    shift('shr', '>>', bits.shiftRight),
  ];
}

export const bitFamily: FunctionFamily = {
  functions: [
    ...bitFunctions(int2Type, INT2_BITS),
    ...bitFunctions(int4Type, INT4_BITS),
    ...bitFunctions(int8Type, INT8_BITS),
    scalar('to_hex', [int4Type], textType, ([value]) => (value >>> 0).toString(16)),
    scalar('to_hex', [int8Type], textType, ([value]) => BigInt.asUintN(64, value).toString(16)),
  ],
};
