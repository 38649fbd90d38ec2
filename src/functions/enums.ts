/** The functions of any enum. Its comparisons are with all others. */
import { required } from '../errors/invariant.ts';
import { listOf } from '../types/arrays/dimensions.ts';
import type { TypeDefinition } from '../types/definition.ts';
import { int4Type } from '../types/integers.ts';
import { anyArrayType, anyEnumType } from '../types/polymorphic.ts';
import { SqlError } from '../errors/sql-error.ts';
import { defineReduction } from './aggregates/fold.ts';
import { defineNullableFunction, type FunctionFamily, scalar } from './declaration.ts';

function keysOf({ shape }: TypeDefinition): number[] {
  return required(shape?.kind === 'enum' ? shape : undefined, 'enum').members.map(({ key }) => key);
}

/** Only its argument's type matters. */
function end(name: string, position: number) {
  return defineNullableFunction({
    name,
    parameters: [anyEnumType],
    result: anyEnumType,
    volatility: 'stable',
    call(_values, _context, [type]) {
      const key = keysOf(type).at(position);
      if (key !== undefined) return key;
      const message = `enum ${type.displayName} contains no values`;
      throw new SqlError('objectNotInPrerequisiteState', message);
    },
  });
}

const wholeRange = defineNullableFunction({
  name: 'enum_range',
  parameters: [anyEnumType],
  result: anyArrayType,
  volatility: 'stable',
  call: (_values, _context, [type]) => listOf(keysOf(type)),
});

const boundedRange = defineNullableFunction({
  name: 'enum_range',
  parameters: [anyEnumType, anyEnumType],
  result: anyArrayType,
  volatility: 'stable',
  call: ([low, high], _context, [type]) =>
    listOf(keysOf(type).filter((key) => key >= (low ?? key) && key <= (high ?? key))),
});

const PAIR = [anyEnumType, anyEnumType] as const;

export const enumFamily: FunctionFamily = {
  functions: [
    end('enum_first', 0),
    end('enum_last', -1),
    wholeRange,
    boundedRange,
    scalar('enum_cmp', PAIR, int4Type, ([left, right]) => Math.sign(left - right)),
    scalar('enum_smaller', PAIR, anyEnumType, ([left, right]) => Math.min(left, right)),
    scalar('enum_larger', PAIR, anyEnumType, ([left, right]) => Math.max(left, right)),
    defineReduction('min', anyEnumType, (left, right) => Math.min(left, right), 'min'),
    defineReduction('max', anyEnumType, (left, right) => Math.max(left, right), 'max'),
  ],
};
