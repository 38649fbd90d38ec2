import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { builtInTypes } from '../../types/registry.ts';
import type { Datum } from '../../types/value.ts';
import { type FunctionDeclaration, type FunctionFamily, scalar } from '../declaration.ts';
import { defineReduction } from './fold.ts';

/** The types that have `min` and `max`, by how the names of their step functions start. */
const STEP_PREFIXES = [
  ...['int2', 'int4', 'int8', 'float4', 'float8', 'oid', 'numeric_', 'text_', 'bpchar_'],
  ...['date_', 'time_', 'timetz_', 'timestamp_', 'timestamptz_', 'interval_'],
];

function extremesOf(type: TypeDefinition): FunctionDeclaration[] {
  const compare = type.compare?.bind(type);
  const prefix = STEP_PREFIXES.find((each) => each === type.name || each === `${type.name}_`);
  if (!compare || !prefix) return [];
  const hasKernel = type.layout !== 'blob';
  const smaller = (best: Datum, value: Datum) => (compare(best, value) < 0 ? best : value);
  const larger = (best: Datum, value: Datum) => (compare(best, value) > 0 ? best : value);
  return [
    defineReduction('min', type, smaller, hasKernel ? 'min' : undefined),
    defineReduction('max', type, larger, hasKernel ? 'max' : undefined),
    scalar(`${prefix}smaller`, [type, type], type, ([left, right]) => smaller(left, right)),
    scalar(`${prefix}larger`, [type, type], type, ([left, right]) => larger(left, right)),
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
