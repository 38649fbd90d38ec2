import type { DeleteStmt, Node, UpdateStmt } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { bindCondition } from '../expressions/expression.ts';
import { bindFrom, checkNameConflicts, type Source } from '../queries/from.ts';
import { filter, join, project } from '../queries/plans.ts';
import { type Scope, watchReferences } from '../scope.ts';
import { bindCurrentOf } from '../statements/cursor.ts';
import type { BoundStep, ModifyStep } from './bound-write.ts';
import { traceRows, traceScan } from './recheck.ts';
import { bindReturning, planReturning } from './returning.ts';
import { bindSetList, type SetList, withRowSubqueries } from './set-list.ts';
import { bindTarget, visibleRows, type WriteTarget, writtenTable } from './target.ts';

const NOTHING_SET: SetList = { positions: [], values: [], subqueries: [] };

export function bindUpdate(update: UpdateStmt, name: string, scope: Scope): BoundStep {
  return bindModification('UPDATE', update, name, scope);
}

export function bindDelete(syntax: DeleteStmt, name: string, scope: Scope): BoundStep {
  return bindModification('DELETE', { ...syntax, fromClause: syntax.usingClause }, name, scope);
}

function bindModification(
  command: 'UPDATE' | 'DELETE',
  syntax: UpdateStmt,
  name: string,
  outer: Scope,
): BoundStep {
  const { statement } = outer;
  const target = bindTarget(syntax.relation, command, outer);
  const joined = syntax.fromClause && bindJoined(syntax.fromClause, target, outer);
  const others = joined?.items ?? [];
  const scope: Scope = { ...outer, clause: 'WHERE', items: [target.item, ...others] };
  const candidates = joined
    ? join('inner', visibleRows(target), joined.plan, {})
    : visibleRows(target);
  const traced = traceScan(target.scan, statement);
  const where = syntax.whereClause;
  const rows =
    where && 'CurrentOfExpr' in where
      ? filter(candidates, bindCurrentOf(where.CurrentOfExpr, target, traced.rowId, scope))
      : bindWhere(candidates, where, scope);
  const returning = bindReturning(syntax.returningClause, target, others, scope);
  const set = command === 'UPDATE' ? bindSetList(syntax.targetList, target, scope) : NOTHING_SET;
  const { positions } = set;
  const wanted = [
    ...set.values.map((expression, at) => ({
      name: target.table.columns[positions[at]].name,
      expression,
    })),
    ...(returning?.joinedColumns ?? []).map((column) => ({
      name: column.name,
      expression: column,
    })),
  ];
  const computed = project(withRowSubqueries(rows, set), wanted, statement.columns);
  const { query, recheck, inRowOrder } = traceRows(computed, [traced], statement);
  const step: ModifyStep = {
    kind: 'modify',
    name,
    command,
    query,
    recheck,
    inRowOrder,
    target: writtenTable(target, statement),
    actions: [{ kind: command === 'UPDATE' ? 'update' : 'delete', positions, firstField: 1 }],
    returning: returning && planReturning(returning, query.output, target, statement),
    result: returning?.result,
  };
  return { step, columns: returning?.columns };
}

/** FROM or USING. Not even a LATERAL source may use the target. */
function bindJoined(nodes: readonly Node[], { item }: WriteTarget, scope: Scope): Source {
  const beside = { ...scope, items: [item] };
  const [source, references] = watchReferences(scope, () => bindFrom(nodes, beside));
  checkNameConflicts([item], source.items);
  const use = references.find((reference) => reference.source?.item === item);
  if (!use) return source;
  const message = `invalid reference to FROM-clause entry for table "${item.name}"`;
  throw new SqlError('invalidColumnReference', message, {
    location: use.location,
    hint: `There is an entry for table "${item.name}", but it cannot be referenced from this part of the query.`,
  });
}

function bindWhere(rows: LogicalPlan, node: Node | undefined, scope: Scope): LogicalPlan {
  if (!node) return rows;
  return filter(rows, bindCondition(node, 'WHERE', scope));
}
