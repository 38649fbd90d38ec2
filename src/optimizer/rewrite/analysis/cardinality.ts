import { isVolatile } from '../../../plan/expression-analysis.ts';
import { conjunctsOf, isTrue } from '../../../plan/expression-builders.ts';
import type { ColumnId, Expression } from '../../../plan/expression.ts';
import type { Join, Limit, LogicalPlan } from '../../../plan/logical.ts';
import { columnSet, type ColumnSet } from './columns.ts';
import { asEquation } from './equalities.ts';

export function constantCount({ count, ties }: Limit): bigint | undefined {
  if (ties) return undefined;
  return count?.kind === 'constant' && typeof count.value === 'bigint' ? count.value : undefined;
}

export function hasExactlyOneRow(plan: LogicalPlan): boolean {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length === 1;
    case 'aggregate':
      return plan.keys.length === 0;
    case 'project':
    case 'sort':
    case 'window':
    case 'distinct-on':
      return hasExactlyOneRow(plan.input);
    case 'join':
      return keepsEachLeftRowOnce(plan) && hasExactlyOneRow(plan.left);
    default:
      return false;
  }
}

export function hasAtMostOneRow(plan: LogicalPlan): boolean {
  return isUniqueOn(plan, new Set());
}

export function keepsEachLeftRowOnce(join: Join): boolean {
  switch (join.type) {
    case 'mark':
    case 'single':
      return true;
    case 'left':
      return hasAtMostOneMatch(join);
    case 'inner':
      return isTrue(join.condition) && hasExactlyOneRow(join.right);
    default:
      return false;
  }
}

export function hasAtMostOneMatch({ right, condition }: Join): boolean {
  return isUniqueOn(right, new Set(columnsFixedBy(condition, right)));
}

/** The input's columns that the predicate equates with something that the input doesn't vary. */
function columnsFixedBy(predicate: Expression, input: LogicalPlan): ColumnId[] {
  return conjunctsOf(predicate).flatMap((conjunct) => {
    const own = asEquation(conjunct, columnSet(input))?.own;
    return own?.kind === 'column' && !isVolatile(conjunct) ? [own.id] : [];
  });
}

/** No two rows agree on all of the columns. */
function isUniqueOn(plan: LogicalPlan, columns: ColumnSet): boolean {
  switch (plan.kind) {
    case 'values':
      return plan.rows.length <= 1;
    case 'aggregate':
    case 'distinct-on':
      return plan.keys.every(({ id }) => columns.has(id));
    case 'limit':
      return (constantCount(plan) ?? Infinity) <= 1 || isUniqueOn(plan.input, columns);
    case 'filter': {
      const fixed = columnsFixedBy(plan.predicate, plan.input);
      return isUniqueOn(plan.input, new Set([...columns, ...fixed]));
    }
    case 'project':
    case 'sort':
    case 'window':
      return isUniqueOn(plan.input, columns);
    case 'join':
      return !mayRepeatLeftRows(plan) && isUniqueOn(plan.left, columns);
    default:
      return false;
  }
}

function mayRepeatLeftRows(join: Join): boolean {
  if (join.type === 'inner' || join.type === 'left') return !hasAtMostOneMatch(join);
  return join.type === 'full';
}
