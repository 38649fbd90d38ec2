import { scalarFunction } from '../../functions/registry.ts';
import { operandsOf, referencedColumns } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { COST, DICTIONARY_VALUES } from './constants.ts';

/** Nanoseconds to compute all of the expressions for one row. */
export function expressionWork(expressions: readonly Expression[]): number {
  let work = 0;
  for (const expression of expressions) {
    work += ownWork(expression) + expressionWork(operandsOf(expression));
  }
  return work;
}

/** Nanoseconds to test one row of a table, whose text columns may have dictionaries. */
export function scanPredicateWork(predicate: Expression, estimates: ColumnEstimates): number {
  const work = Math.max(COST.kernel, expressionWork([predicate]));
  if (work === COST.kernel) return work;
  const columns = referencedColumns([predicate]);
  const isCoded =
    columns.length === 1 &&
    definitionOf(columns[0].type).layout === 'text' &&
    (estimates.statisticsOf(columns[0])?.distinctCount ?? Infinity) <= DICTIONARY_VALUES;
  return isCoded ? COST.kernel : work;
}

function ownWork(expression: Expression): number {
  switch (expression.kind) {
    case 'column':
    case 'constant':
    case 'parameter':
      return 0;
    case 'cast':
      return expression.method === 'relabel' ? 0 : COST.scalarCall;
    case 'call': {
      const { kernel, comparison } = scalarFunction(expression.function);
      if (kernel === 'like' || kernel === 'not-like') return COST.like;
      return kernel || comparison ? COST.kernel : COST.scalarCall;
    }
    default:
      return COST.kernel;
  }
}
