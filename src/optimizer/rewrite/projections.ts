import { isVolatile, operandsOf, substituteColumns } from '../../plan/expression-analysis.ts';
import type { Assignment, Column, ColumnId, Expression } from '../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan, LogicalQuery, Project } from '../../plan/logical.ts';
import { columnSet, definitionsOf, distinctColumns } from './analysis/columns.ts';
import { isCheapToInline } from './analysis/growth.ts';
import { isOneRow, isPassThrough, project } from './builders.ts';
import type { RewriteContext } from './context.ts';
import {
  bottomUp,
  mapItems,
  mapJoinExpressions,
  mapPlans,
  renameColumns,
  updated,
} from './traversal.ts';

/** Uses a column itself wherever a projection only gave it a second identity. */
export function removeRenames(original: LogicalQuery): LogicalQuery {
  const renames = new Map<ColumnId, Column>();
  const query = mapPlans(original, (plan) =>
    bottomUp(plan, (operator) => {
      const renamed = renames.size > 0 ? renameColumns(operator, renames) : operator;
      if (renamed.kind === 'project') return withoutRenames(renamed, renames);
      if (renamed.kind !== 'aggregate' && renamed.kind !== 'distinct-on') return renamed;
      return updated(renamed, { keys: distinctColumns(renamed.keys) });
    }),
  );
  if (renames.size === 0) return query;
  const rename = (columns: readonly Column[]) =>
    mapItems(columns, (column) => renames.get(column.id) ?? column);
  const shared = query.shared.map((each) => ({ ...each, columns: rename(each.columns) }));
  return { ...query, shared, output: rename(query.output) };
}

/** A projection that computes nothing goes altogether: columns that nobody reads do no harm. */
function withoutRenames(plan: Project, renames: Map<ColumnId, Column>): LogicalPlan {
  const kept = new Map<ColumnId, Assignment>();
  let computes = false;
  for (const assignment of plan.assignments) {
    const { column, expression } = assignment;
    const isRename =
      expression.kind === 'column' &&
      expression.type.oid === column.type.oid &&
      columnSet(plan.input).has(expression.id);
    if (isRename && expression.id !== column.id) {
      renames.set(column.id, expression);
      kept.set(expression.id, { column: expression, expression });
    } else {
      kept.set(column.id, assignment);
      computes ||= !isRename;
    }
  }
  if (!computes) return plan.input;
  const isUnchanged = plan.assignments.every((each) => kept.get(each.column.id) === each);
  return isUnchanged ? plan : project(plan.input, [...kept.values()]);
}

export function mergeProjections(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'project') return plan;
  const { input } = plan;
  if (input.kind !== 'project' || !canInline(input.assignments, plan.assignments)) return plan;
  const definitions = definitionsOf(input.assignments);
  const assignments = plan.assignments.map((assignment) => {
    const expression = substituteColumns(assignment.expression, definitions);
    if (expression === assignment.expression) return assignment;
    const isMoved = assignment.expression.kind === 'column';
    return { ...assignment, expression: isMoved ? expression : context.simplify(expression) };
  });
  return project(input.input, assignments);
}

/** Nothing would be computed twice, and no volatile call would be lost or put in a branch. */
function canInline(inner: readonly Assignment[], outer: readonly Assignment[]): boolean {
  const useCounts = new Map<ColumnId, number>();
  const count = (expression: Expression): void => {
    if (expression.kind !== 'column') operandsOf(expression).forEach(count);
    else useCounts.set(expression.id, (useCounts.get(expression.id) ?? 0) + 1);
  };
  for (const { expression } of outer) count(expression);
  return inner.every(
    ({ column, expression }) =>
      !('operands' in expression) ||
      ((useCounts.get(column.id) ?? 0) <= 1 && !isVolatile(expression)),
  );
}

/** A SELECT without FROM is one operator. */
export function projectionsToValues(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== 'project' || !isOneRow(plan.input)) return plan;
  const row = plan.assignments.map(({ expression }) => expression);
  return { kind: 'values', columns: outputColumns(plan), rows: [row] };
}

export function pullProjections(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (plan.kind !== 'join') return mergeProjections(plan, context);
  if (plan.type === 'full' || plan.dependent) return plan;
  const left = isWorthPulling(plan.left) ? plan.left : undefined;
  // Above an outer join, the right input's expressions would be computed from its NULLs.
  const hidesRight = plan.type === 'semi' || plan.type === 'anti' || plan.type === 'mark';
  const canPullRight = plan.type === 'inner' || hidesRight;
  const right = canPullRight && isWorthPulling(plan.right) ? plan.right : undefined;
  if (!left && !right) return plan;

  const definitions = definitionsOf([...(left?.assignments ?? []), ...(right?.assignments ?? [])]);
  if (!expressionsOf(plan).every((each) => isCheapToInline(each, definitions))) return plan;
  const joined: Join = {
    ...plan,
    left: left?.input ?? plan.left,
    right: right?.input ?? plan.right,
  };
  const resolved = mapJoinExpressions(joined, (expression) => {
    const substituted = substituteColumns(expression, definitions);
    return substituted === expression ? expression : context.simplify(substituted);
  });
  const assignments = outputColumns(plan).map((column) => ({
    column,
    expression: definitions.get(column.id) ?? column,
  }));
  const pulled = pullProjections(resolved, context);
  if (assignments.every(isPassThrough)) return pulled;
  return mergeProjections(project(pulled, assignments), context);
}

/** Over an aggregate, a projection stays: it parts no joins, and there it runs once for a group. */
function isWorthPulling(plan: LogicalPlan): plan is Project {
  if (plan.kind !== 'project') return false;
  if (plan.assignments.some(({ expression }) => isVolatile(expression))) return false;
  let source = plan.input;
  while (source.kind === 'filter' || source.kind === 'project') source = source.input;
  return source.kind === 'join' || source.kind === 'scan';
}
