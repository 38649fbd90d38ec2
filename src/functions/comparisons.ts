import type { TypeDefinition } from '../types/definition.ts';
import { memberOrder } from '../types/members.ts';
import { isIdentifierType } from '../types/object-identifiers.ts';
import { anyArrayType, anyEnumType } from '../types/polymorphic.ts';
import { builtInTypes, definitionOf, recordType } from '../types/registry.ts';
import { baseTypeOf, BOOLEAN, TypeOid, type TypeReference } from '../types/sql-type.ts';
import type { Datum } from '../types/value.ts';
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
  if (!compare || comparedAs(type) !== type.oid) return [];
  const separator =
    (['datetime', 'user'].includes(type.category) && type.oid !== TypeOid.bytea) ||
    type.oid === TypeOid.numeric
      ? '_'
      : '';
  return defineComparisons(`${type.name}${separator}`, type, compare);
}

type Compare = (left: Datum, right: Datum, types: readonly TypeDefinition[]) => number;

function defineComparisons(prefix: string, type: TypeDefinition, compare: Compare) {
  return COMPARISONS.map((comparison) => {
    const { suffix, holds } = COMPARISON_RULES[comparison];
    return defineFunction({
      name: `${prefix}${suffix}`,
      parameters: [type, type],
      result: definitionOf(BOOLEAN),
      operator: comparison,
      comparison,
      call: ([left, right], _context, types) => holds(compare(left, right, types)),
    });
  });
}

const byOwnType: Compare = (left, right, [type]) => memberOrder(type)(left, right);

/** The six comparisons of every type that has an order. */
export const comparisonFamily: FunctionFamily = {
  functions: [
    ...builtInTypes.flatMap(comparisonsOf),
    ...defineComparisons('array_', anyArrayType, byOwnType),
    ...defineComparisons('enum_', anyEnumType, byOwnType),
    ...defineComparisons('record_', recordType, byOwnType),
  ],
};

/** The OID of the type whose order this one shares. */
export function comparedAs(type: TypeReference): number {
  const { oid } = baseTypeOf(type);
  if (isIdentifierType(oid)) return TypeOid.oid;
  return COMPARED_AS_TEXT.includes(oid) ? TypeOid.text : oid;
}

/** The OID of the parameters of the functions that compare values of this type. */
export function comparisonParameter(type: TypeReference): number {
  const { category, element } = definitionOf(baseTypeOf(type));
  if (element) return anyArrayType.oid;
  if (category === 'enum') return anyEnumType.oid;
  return category === 'composite' ? recordType.oid : comparedAs(type);
}
