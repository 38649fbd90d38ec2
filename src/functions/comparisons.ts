import type { TypeDefinition } from '../types/definition.ts';
import { builtInTypes, definitionOf } from '../types/registry.ts';
import { BOOLEAN, TypeOid } from '../types/sql-type.ts';
import {
  type Comparison,
  defineFunction,
  type FunctionFamily,
  type ScalarFunction,
} from './declaration.ts';

interface ComparisonRules {
  /** The end of the function's name, as in `int4lt`. */
  readonly suffix: string;
  /** The comparison that gives the same answer with the arguments swapped. */
  readonly commuted: Comparison;
  readonly negated: Comparison;
  readonly holds: (order: number) => boolean;
}

export const COMPARISON_RULES: Readonly<Record<Comparison, ComparisonRules>> = {
  '=': { suffix: 'eq', commuted: '=', negated: '<>', holds: (order) => order === 0 },
  '<>': { suffix: 'ne', commuted: '<>', negated: '=', holds: (order) => order !== 0 },
  '<': { suffix: 'lt', commuted: '>', negated: '>=', holds: (order) => order < 0 },
  '<=': { suffix: 'le', commuted: '>=', negated: '>', holds: (order) => order <= 0 },
  '>': { suffix: 'gt', commuted: '<', negated: '<=', holds: (order) => order > 0 },
  '>=': { suffix: 'ge', commuted: '<=', negated: '<', holds: (order) => order >= 0 },
};

export const COMPARISONS: readonly Comparison[] = ['=', '<>', '<', '<=', '>', '>='];

/** These have no operators of their own: they resolve to those of text. */
const COMPARED_AS_TEXT: readonly number[] = [TypeOid.varchar, TypeOid.unknown];

function comparisonsOf(type: TypeDefinition): ScalarFunction[] {
  const compare = type.compare?.bind(type);
  if (!compare || COMPARED_AS_TEXT.includes(type.oid)) return [];
  const separator = type.category === 'datetime' || type.oid === TypeOid.numeric ? '_' : '';
  return COMPARISONS.map((comparison) => {
    const { suffix, holds } = COMPARISON_RULES[comparison];
    return defineFunction({
      name: `${type.name}${separator}${suffix}`,
      parameters: [type, type],
      result: definitionOf(BOOLEAN),
      operator: comparison,
      comparison,
      call: ([left, right]) => holds(compare(left, right)),
    });
  });
}

/** The six comparisons of every type that has an order. */
export const comparisonFamily: FunctionFamily = { functions: builtInTypes.flatMap(comparisonsOf) };

export function comparedAs(oid: number): number {
  return COMPARED_AS_TEXT.includes(oid) ? TypeOid.text : oid;
}
