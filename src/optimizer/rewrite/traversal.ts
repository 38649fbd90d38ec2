import { mapOperands } from '../../plan/expression-analysis.ts';
import type {
  AggregateCall,
  Column,
  ColumnFactory,
  ColumnId,
  Expression,
} from '../../plan/expression.ts';
import { inputsOf, outputColumns, withInputs } from '../../plan/logical-structure.ts';
import type { Join, LogicalPlan, LogicalQuery } from '../../plan/logical.ts';
import { mapWindowCall } from '../../plan/window.ts';

// Everything here gives back the same object when nothing changes. That is how the rewrite knows
// that a rule fired, and it keeps cached properties alive from one rule to the next.

type Mapper<T> = (item: T) => T;

export function mapItems<T>(items: readonly T[], map: Mapper<T>): readonly T[] {
  let changed: T[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = map(items[index]);
    if (item !== items[index]) (changed ??= items.slice())[index] = item;
  }
  return changed ?? items;
}

export function sameItems<T>(first: readonly T[], second: readonly T[]): boolean {
  return first.length === second.length && first.every((item, index) => item === second[index]);
}

export function updated<T extends object>(node: T, changes: Partial<T>): T {
  for (const key in changes) {
    if (changes[key] !== node[key]) return { ...node, ...changes };
  }
  return node;
}

export function mapPlans(query: LogicalQuery, map: Mapper<LogicalPlan>): LogicalQuery {
  const shared = mapItems(query.shared, (each) => updated(each, { plan: map(each.plan) }));
  const plan = map(query.plan);
  return plan === query.plan && shared === query.shared ? query : { ...query, shared, plan };
}

export function mapInputs(plan: LogicalPlan, map: Mapper<LogicalPlan>): LogicalPlan {
  const inputs = inputsOf(plan);
  const mapped = mapItems(inputs, map);
  return mapped === inputs ? plan : withInputs(plan, mapped);
}

export function bottomUp(plan: LogicalPlan, map: Mapper<LogicalPlan>): LogicalPlan {
  const visit = (operator: LogicalPlan): LogicalPlan => map(mapInputs(operator, visit));
  return visit(plan);
}

export function someOperator(plan: LogicalPlan, test: (operator: LogicalPlan) => boolean): boolean {
  return test(plan) || inputsOf(plan).some((input) => someOperator(input, test));
}

/** Maps what one operator computes. Keys, which must stay columns, are left alone. */
export function mapExpressions(plan: LogicalPlan, map: Mapper<Expression>): LogicalPlan {
  switch (plan.kind) {
    case 'values':
      return updated(plan, { rows: mapItems(plan.rows, (row) => mapItems(row, map)) });
    case 'function-scan':
      return updated(plan, { operands: mapItems(plan.operands, map) });
    case 'expand':
      return updated(plan, {
        calls: mapItems(plan.calls, (call) =>
          updated(call, { operands: mapItems(call.operands, map) }),
        ),
      });
    case 'filter':
      return updated(plan, { predicate: map(plan.predicate) });
    case 'project':
      return updated(plan, {
        assignments: mapItems(plan.assignments, (assignment) =>
          updated(assignment, { expression: map(assignment.expression) }),
        ),
      });
    case 'join':
      return mapJoinExpressions(plan, map);
    case 'aggregate':
      return updated(plan, {
        aggregates: mapItems(plan.aggregates, (call) => mapCallExpressions(call, map)),
      });
    case 'window':
      return updated(plan, { calls: mapItems(plan.calls, (call) => mapWindowCall(call, map)) });
    case 'repeat':
      return updated(plan, { copies: mapItems(plan.copies, (copy) => mapItems(copy, map)) });
    case 'limit':
      return updated(plan, {
        count: plan.count && map(plan.count),
        offset: plan.offset && map(plan.offset),
      });
    default:
      return plan;
  }
}

export function mapJoinExpressions(join: Join, map: Mapper<Expression>): Join {
  const condition = map(join.condition);
  const mark = join.mark && updated(join.mark, { test: map(join.mark.test) });
  return updated(join, { condition, mark });
}

export function mapCallExpressions(call: AggregateCall, map: Mapper<Expression>): AggregateCall {
  const filter = call.filter && map(call.filter);
  return updated(call, { filter, operands: mapItems(call.operands, map) });
}

export type Renames = ReadonlyMap<ColumnId, Column>;

/** Renames the columns that one operator defines or uses. */
export function renameColumns(operator: LogicalPlan, renames: Renames): LogicalPlan {
  const rename = (column: Column): Column => renames.get(column.id) ?? column;
  const renameIn = (expression: Expression): Expression =>
    expression.kind === 'column' ? rename(expression) : mapOperands(expression, renameIn);
  const renameOwner = <T extends { readonly column: Column }>(owner: T): T =>
    renames.has(owner.column.id) ? { ...owner, column: rename(owner.column) } : owner;

  const plan = mapExpressions(operator, renameIn);
  switch (plan.kind) {
    case 'scan':
    case 'shared-scan':
    case 'work-scan':
      return updated(plan, { sources: mapItems(plan.sources, renameOwner) });
    case 'values':
      return updated(plan, { columns: mapItems(plan.columns, rename) });
    case 'function-scan':
      return updated(plan, {
        outputs: mapItems(plan.outputs, rename),
        ordinality: plan.ordinality && rename(plan.ordinality),
      });
    case 'expand':
      return updated(plan, {
        calls: mapItems(plan.calls, (call) =>
          updated(call, { outputs: mapItems(call.outputs, rename) }),
        ),
        ordinality: plan.ordinality && rename(plan.ordinality),
      });
    case 'project':
      return updated(plan, { assignments: mapItems(plan.assignments, renameOwner) });
    case 'join':
      return updated(plan, { mark: plan.mark && renameOwner(plan.mark) });
    case 'aggregate':
      return updated(plan, {
        keys: mapItems(plan.keys, rename),
        aggregates: mapItems(plan.aggregates, renameOwner),
      });
    case 'sort':
      return updated(plan, { keys: mapItems(plan.keys, renameOwner) });
    case 'distinct-on':
      return updated(plan, { keys: mapItems(plan.keys, rename) });
    case 'union-all':
    case 'recursive-union':
      return updated(plan, {
        columns: mapItems(plan.columns, rename),
        inputColumns: mapItems(plan.inputColumns, (columns) => mapItems(columns, rename)),
      });
    case 'window':
      return updated(plan, {
        partition: mapItems(plan.partition, rename),
        order: mapItems(plan.order, renameOwner),
        calls: mapItems(plan.calls, renameOwner),
      });
    case 'contenders':
      return updated(plan, {
        partition: mapItems(plan.partition, rename),
        key: renameOwner(plan.key),
      });
    case 'repeat':
      return updated(plan, { added: mapItems(plan.added, rename) });
    case 'limit':
      return updated(plan, { ties: plan.ties && mapItems(plan.ties, rename) });
    case 'filter':
      return plan;
  }
}

export interface PlanCopy {
  readonly plan: LogicalPlan;
  readonly renames: Renames;
}

/** The same plan with columns of its own, so that both can stand in one query. */
export function copyPlan(original: LogicalPlan, columns: ColumnFactory): PlanCopy {
  const renames = new Map<ColumnId, Column>();
  const plan = bottomUp(original, (operator) => {
    const renamed = renameColumns(operator, renames);
    const inherited = new Set(
      inputsOf(renamed)
        .flatMap(outputColumns)
        .map(({ id }) => id),
    );
    for (const { id, name, type, relation } of outputColumns(renamed)) {
      if (!inherited.has(id)) renames.set(id, columns.create(name, type, relation));
    }
    return renameColumns(renamed, renames);
  });
  return { plan, renames };
}
