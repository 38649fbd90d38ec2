/** ORDER BY, DISTINCT and LIMIT, which all work on the projected rows. */
import type { Node, SelectStmt, SortBy } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf, namesOf, unwrap } from '../../parser/nodes.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { bindOperand } from '../expressions/expression.ts';
import { coerceArgument } from '../resolution/coercion.ts';
import { groupable, sortable } from '../resolution/orderable.ts';
import { type Scope, watchReferences } from '../scope.ts';
import { distinct, extend } from './plans.ts';
import type { Target, TargetList } from './targets.ts';

interface SortItem {
  /** In the target list. */
  readonly position: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export interface Ordering {
  readonly sort: readonly SortItem[];
  /** Positions in the target list. */
  readonly distinct?: readonly number[];
  readonly distinctOn?: readonly number[];
}

export function bindOrdering(select: SelectStmt, list: TargetList, scope: Scope): Ordering {
  const sort = (select.sortClause ?? [])
    .map((node) => bindSortItem(unwrap(node, 'SortBy'), list, { ...scope, clause: 'ORDER BY' }))
    .filter(
      (item, index, all) => all.findIndex((other) => other.position === item.position) === index,
    );
  const { distinctClause } = select;
  if (!distinctClause) return { sort };
  // The grammar marks a plain DISTINCT with one empty node.
  if (Object.keys(distinctClause[0]).length === 0)
    return { sort, distinct: bindDistinct(list, scope) };
  return bindDistinctOn(distinctClause, sort, list, { ...scope, clause: 'DISTINCT ON' });
}

function bindSortItem(item: SortBy, list: TargetList, scope: Scope): SortItem {
  const node = required(item.node, 'sort key');
  const position = list.resolve(node, scope);
  list.retype(position, ({ expression }) => sortable({ expression, node }, scope));
  return { position, ...directionOf(item) };
}

export function directionOf(item: SortBy): Omit<SortItem, 'position'> {
  const descending = isDescending(item);
  const nullsFirst =
    item.sortby_nulls === 'SORTBY_NULLS_DEFAULT'
      ? descending
      : item.sortby_nulls === 'SORTBY_NULLS_FIRST';
  return { descending, nullsFirst };
}

function isDescending({ sortby_dir, useOp, location }: SortBy): boolean {
  if (sortby_dir !== 'SORTBY_USING') return sortby_dir === 'SORTBY_DESC';
  const operator = namesOf(useOp).at(-1);
  if (operator === '<' || operator === '>') return operator === '>';
  throw new SqlError('wrongObjectType', `operator ${operator} is not a valid ordering operator`, {
    location,
    hint: 'Ordering operators must be "<" or ">" members of btree operator families.',
  });
}

function bindDistinct(list: TargetList, scope: Scope): number[] {
  const hidden = list.all.at(list.visibleCount);
  if (hidden) {
    const message = 'for SELECT DISTINCT, ORDER BY expressions must appear in select list';
    throw new SqlError('invalidColumnReference', message, { location: locationOf(hidden.node) });
  }
  const positions = [...list.all.keys()];
  for (const position of positions) list.retype(position, (target) => groupable(target, scope));
  return positions;
}

function bindDistinctOn(
  nodes: readonly Node[],
  sort: readonly SortItem[],
  list: TargetList,
  scope: Scope,
): Ordering {
  const positions = nodes.map((node) => {
    const position = list.resolve(node, scope);
    list.retype(position, ({ expression }) => groupable({ expression, node }, scope));
    return position;
  });
  const firstOther = sort.findIndex(({ position }) => !positions.includes(position));
  const leading = (firstOther < 0 ? sort : sort.slice(0, firstOther)).map((item) => item.position);
  const unsorted = [...new Set(positions)].filter((position) => !leading.includes(position));
  if (firstOther >= 0 && unsorted.length > 0) {
    const message = 'SELECT DISTINCT ON expressions must match initial ORDER BY expressions';
    const location = locationOf(nodes[positions.indexOf(unsorted[0])]);
    throw new SqlError('invalidColumnReference', message, { location });
  }
  const added = unsorted.map((position) => ({ position, descending: false, nullsFirst: false }));
  return { sort: [...sort, ...added], distinctOn: [...leading, ...unsorted] };
}

export function applyOrdering(
  ordering: Ordering,
  input: LogicalPlan,
  columns: readonly (Column | undefined)[],
): LogicalPlan {
  const columnAt = (position: number) => required(columns[position], 'key column');
  let plan = ordering.distinct ? distinct(input, ordering.distinct.map(columnAt)) : input;
  if (ordering.sort.length > 0) {
    const keys = ordering.sort.map(({ position, ...rest }) => ({
      column: columnAt(position),
      ...rest,
    }));
    plan = { kind: 'sort', input: plan, keys };
  }
  if (!ordering.distinctOn) return plan;
  return { kind: 'distinct-on', input: plan, keys: ordering.distinctOn.map(columnAt) };
}

/** Sorts before the select list is computed. Only the targets that are keys are computed already. */
export function sortEarly(
  ordering: Ordering,
  input: LogicalPlan,
  targets: readonly Target[],
  { statement }: Scope,
): { plan: LogicalPlan; targets: Target[] } {
  const columns: Column[] = [];
  const keys = ordering.sort.map(({ position }) => {
    const { name, expression } = targets[position];
    columns[position] = statement.columns.create(name, expression.type);
    return { column: columns[position], expression };
  });
  return {
    plan: applyOrdering(ordering, extend(input, keys), columns),
    targets: targets.map((target, at) => ({
      ...target,
      expression: columns.at(at) ?? target.expression,
    })),
  };
}

export function applyLimit(
  select: SelectStmt,
  input: LogicalPlan,
  sortColumns: readonly Column[],
  scope: Scope,
): LogicalPlan {
  const { limitCount, limitOffset } = select;
  if (!limitCount && !limitOffset) return input;
  const offset = limitOffset && bindBound(limitOffset, { ...scope, clause: 'OFFSET' });
  const count = limitCount && bindBound(limitCount, { ...scope, clause: 'LIMIT' });
  if (select.limitOption !== 'LIMIT_OPTION_WITH_TIES')
    return { kind: 'limit', input, count, offset };
  if (limitCount && 'A_Const' in limitCount && limitCount.A_Const.isnull) {
    const message = 'row count cannot be null in FETCH FIRST ... WITH TIES clause';
    throw new SqlError('invalidRowCountInLimitClause', message);
  }
  return { kind: 'limit', input, count, offset, ties: sortColumns };
}

function bindBound(node: Node, scope: Scope): Expression {
  const [operand, references] = watchReferences(scope, () => bindOperand(node, scope));
  const bound = coerceArgument(operand, BIGINT, scope.clause, scope);
  const use = references.find(({ level }) => level === scope.level);
  if (!use) return bound;
  const message = `argument of ${scope.clause} must not contain variables`;
  throw new SqlError('invalidColumnReference', message, { location: use.location });
}
