import { asComparison } from '../../../plan/expression-analysis.ts';
import type { Expression } from '../../../plan/expression.ts';
import { definitionOf, elementTypeOf } from '../../../types/registry.ts';
import { baseTypeOf, NO_MODIFIER, type SqlType, TypeOid } from '../../../types/sql-type.ts';
import { type ColumnSet, uses } from './columns.ts';

export interface Equation {
  /** The side that uses the given columns. */
  readonly own: Expression;
  readonly other: Expression;
}

/** The sides of `=` or IS NOT DISTINCT FROM, when exactly one of them uses the columns. */
export function asEquation(predicate: Expression, columns: ColumnSet): Equation | undefined {
  const equates = predicate.kind === 'not-distinct' || asComparison(predicate)?.comparison === '=';
  if (!equates || !('operands' in predicate)) return undefined;
  const [first, second] = predicate.operands;
  const firstIsOwn = uses(first, columns);
  if (firstIsOwn === uses(second, columns)) return undefined;
  return firstIsOwn ? { own: first, other: second } : { own: second, other: first };
}

/** No function can tell equal values apart, as one can with 1.0 and 1.00, or 0 and -0. */
export function equalMeansIdentical(type: SqlType): boolean {
  const element = elementTypeOf(type);
  if (element) return equalMeansIdentical(element);
  const { layout, blob } = definitionOf(type);
  if (blob) return blob.isCanonical === true;
  // A modifier fixes a numeric's scale, and how far a bpchar is padded.
  if (layout === 'numeric' || baseTypeOf(type).oid === TypeOid.bpchar)
    return type.modifier !== NO_MODIFIER;
  return layout !== 'float64';
}

/** A value of one type can stand in for an equal value of the other. */
export function areInterchangeable(first: SqlType, second: SqlType): boolean {
  return (
    first.oid === second.oid && first.modifier === second.modifier && equalMeansIdentical(first)
  );
}
