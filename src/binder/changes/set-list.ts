/** The SET list of UPDATE, ON CONFLICT and MERGE. */
import type { MultiAssignRef, Node, ResTarget } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { join } from '../queries/plans.ts';
import { bindQuery } from '../queries/query.ts';
import { type Scope, watchReferences } from '../scope.ts';
import { defaultOf } from '../statements/assignment.ts';
import { columnValue, groupByColumn } from './column-values.ts';
import {
  checkAssignedOnce,
  type Destination,
  destinationAt,
  indexOfColumn,
  whyOnlyDefault,
} from './columns.ts';
import { bindGivenValues, type GivenValue } from './given-values.ts';
import type { WriteTarget } from './target.ts';

/** The source of `(a, b) = (SELECT ...)`. It is joined, so that it runs once for all its columns. */
interface RowSubquery {
  readonly plan: LogicalPlan;
  readonly dependent: boolean;
}

export interface SetList {
  readonly positions: readonly number[];
  /** They need `withRowSubqueries` below them. */
  readonly values: readonly Expression[];
  readonly subqueries: readonly RowSubquery[];
}

export function bindSetList(
  nodes: readonly Node[] = [],
  target: WriteTarget,
  outer: Scope,
): SetList {
  const scope: Scope = { ...outer, clause: 'UPDATE' };
  const items = nodes.map((node) => unwrap(node, 'ResTarget'));
  const subqueries: RowSubquery[] = [];
  const given = items.flatMap((item) => bindSource(item, subqueries, scope));
  const indexes = items.map((item) => indexOfColumn(target, item));
  const fills = groupByColumn(indexes, items);
  const destinations = fills.map(({ index }) => destinationAt(target, index));
  const values = fills.map((fill, at) => {
    const present = () => target.item.columns[fill.index].column;
    const value = columnValue(destinations[at], fill, given, present, scope);
    return checkedValue(destinations[at], value, scope);
  });
  checkAssignedOnce(destinations);
  return { positions: destinations.map(({ position }) => position), values, subqueries };
}

/** With a guard, a subquery runs only for the rows that it is true of. */
export function withRowSubqueries(
  input: LogicalPlan,
  { subqueries }: SetList,
  guard?: Expression,
): LogicalPlan {
  return subqueries.reduce((left, { plan, dependent }) => {
    if (!guard) return join('single', left, plan, { dependent });
    const operands = [guard, constant(null, BIGINT), constant(0n, BIGINT)];
    const count: Expression = { kind: 'case', type: BIGINT, operands };
    return join('single', left, { kind: 'limit', input: plan, count }, { dependent: true });
  }, input);
}

/** The grammar repeats the source of `(a, b) = ...` for each column. The first gives all values. */
function bindSource({ val }: ResTarget, subqueries: RowSubquery[], scope: Scope): GivenValue[] {
  const node = required(val, 'value');
  if (!('MultiAssignRef' in node)) return bindGivenValues([node], scope, false);
  const { source, colno, ncolumns } = node.MultiAssignRef;
  if (colno !== 1) return [];
  const values = bindRowSource(node.MultiAssignRef, subqueries, scope);
  if (values.length === ncolumns) return values;
  throw new SqlError('syntaxError', 'number of columns does not match number of values', {
    location: locationOf(source),
  });
}

function bindRowSource(
  { source }: MultiAssignRef,
  subqueries: RowSubquery[],
  scope: Scope,
): GivenValue[] {
  if (source && 'RowExpr' in source) return bindGivenValues(source.RowExpr.args ?? [], scope);
  if (!source || !('SubLink' in source) || source.SubLink.subLinkType !== 'EXPR_SUBLINK') {
    const message =
      'source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression';
    throw new SqlError('featureNotSupported', message, { location: locationOf(source) });
  }
  const select = unwrap(source.SubLink.subselect, 'SelectStmt');
  const [{ plan, outputs }, references] = watchReferences(scope, () => bindQuery(select, scope));
  subqueries.push({ plan, dependent: references.some(({ level }) => level === scope.level) });
  return outputs.map(({ column, node }) => ({ expression: column, node }));
}

function checkedValue({ column }: Destination, value: Expression | undefined, scope: Scope) {
  if (!value) return defaultOf(column, scope);
  const detail = whyOnlyDefault(column);
  if (!detail) return value;
  const message = `column "${column.name}" can only be updated to DEFAULT`;
  throw new SqlError('generatedAlways', message, { detail });
}
