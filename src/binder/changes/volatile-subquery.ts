import type { QueryResult } from '../queries/query.ts';
import { firstOuterUse, type Reference, type Scope } from '../scope.ts';
import { scanHeld } from './steps.ts';
import { readStep } from './write-statement.ts';

const NAME = 'drawn';

/**
 * A re-check runs the subqueries of WHERE again, and `id = (SELECT ... ORDER BY random() LIMIT 1)`
 * must then mean the same row. So a volatile one that uses no outer column is a step of its own.
 */
export function drawnOnce(
  subquery: QueryResult,
  references: readonly Reference[],
  scope: Scope,
): QueryResult {
  const { steps, columns } = scope.statement;
  if (!steps.several || scope.clause !== 'WHERE') return subquery;
  if (firstOuterUse(references, scope)) return subquery;
  const step = readStep(subquery, NAME, scope);
  steps.needed.push(step);
  return scanHeld(step, subquery.outputs, NAME, columns);
}
