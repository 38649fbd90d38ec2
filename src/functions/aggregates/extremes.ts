import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { builtInTypes } from '../../types/registry.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { AggregateFunction, FunctionFamily } from '../declaration.ts';
import { defineReduction } from './fold.ts';

/** Ordered types for which PostgreSQL has no `min` and `max`, or uses those of text. */
const WITHOUT_EXTREMES: readonly number[] = [
  TypeOid.bool,
  TypeOid.bytea,
  TypeOid.name,
  TypeOid.varchar,
  TypeOid.unknown,
];

function extremesOf(type: TypeDefinition): AggregateFunction[] {
  const compare = type.compare?.bind(type);
  if (!compare || WITHOUT_EXTREMES.includes(type.oid)) return [];
  const hasKernel = type.layout !== 'blob';
  return [
    defineReduction(
      'min',
      type,
      (best, value) => (compare(best, value) < 0 ? best : value),
      hasKernel ? 'min' : undefined,
    ),
    defineReduction(
      'max',
      type,
      (best, value) => (compare(best, value) > 0 ? best : value),
      hasKernel ? 'max' : undefined,
    ),
  ];
}

export const extremesFamily: FunctionFamily = {
  functions: [
    ...builtInTypes.flatMap(extremesOf),
    defineReduction('bool_and', boolType, (left, right) => left && right, 'min'),
    defineReduction('every', boolType, (left, right) => left && right, 'min'),
    defineReduction('bool_or', boolType, (left, right) => left || right, 'max'),
  ],
};
