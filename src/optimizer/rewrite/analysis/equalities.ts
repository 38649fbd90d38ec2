import { asComparison } from '../../../plan/expression-analysis.ts';
import type { Expression } from '../../../plan/expression.ts';
import { definitionOf } from '../../../types/registry.ts';
import { type SqlType, TypeOid } from '../../../types/sql-type.ts';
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
  const { layout } = definitionOf(type);
  if (layout === 'text') return type.oid !== TypeOid.bpchar;
  return layout === 'boolean' || layout === 'int32' || layout === 'int64';
}
