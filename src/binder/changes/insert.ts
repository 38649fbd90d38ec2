import type { InsertStmt, Node, SelectStmt } from 'libpg-query';
import { itemsOf, unwrap } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { forbidSetFunctions } from '../expressions/set-function.ts';
import { PendingCalls } from '../queries/expansion.ts';
import { ONE_ROW, project } from '../queries/plans.ts';
import { bindUntypedQuery, finishQuery } from '../queries/query.ts';
import { checkRowLength } from '../queries/values.ts';
import type { Scope } from '../scope.ts';
import type { BoundStep, InsertStep } from './bound-write.ts';
import { bindGivenValues } from './given-values.ts';
import { NewRow } from './new-row.ts';
import { bindOnConflict } from './on-conflict.ts';
import { bindReturning, planReturning } from './returning.ts';
import { bindTarget, writtenTable } from './target.ts';

/** Rows, with the expressions that go to the columns that the statement fills. */
interface Supply {
  readonly plan: LogicalPlan;
  readonly values: readonly Expression[];
}

export function bindInsert(insert: InsertStmt, name: string, scope: Scope): BoundStep {
  const { statement } = scope;
  const target = bindTarget(insert.relation, 'INSERT', scope);
  const row = new NewRow(target, insert.cols, insert.override, scope);
  const supply = bindSupply(insert.selectStmt, row, scope);
  const wanted = row.complete(supply.values).map((expression, position) => ({
    name: target.table.columns[position].name,
    expression,
  }));
  const { plan, columns } = project(supply.plan, wanted, statement.columns);
  const onConflict = insert.onConflictClause && bindOnConflict(insert, target, scope);
  const returning = bindReturning(insert.returningClause, target, [], scope);
  const step: InsertStep = {
    kind: 'insert',
    name,
    query: finishQuery(plan, columns, statement),
    target: writtenTable(target, statement),
    onConflict,
    returning: returning && planReturning(returning, [], target, statement),
    result: returning?.result,
  };
  return { step, columns: returning?.columns };
}

function bindSupply(node: Node | undefined, row: NewRow, scope: Scope): Supply {
  if (!node) return { plan: ONE_ROW, values: [] };
  const select = unwrap(node, 'SelectStmt');
  if (select.valuesLists && isBare(select)) {
    return bindRows(select.valuesLists, row, { ...scope, clause: 'VALUES' });
  }
  const { plan, targets } = bindUntypedQuery(select, scope);
  return { plan, values: row.assign(targets) };
}

function isBare(select: SelectStmt): boolean {
  const { sortClause, limitCount, limitOffset, lockingClause, withClause } = select;
  return !(sortClause ?? limitCount ?? limitOffset ?? lockingClause ?? withClause);
}

/** Each value takes its column's type directly, with no common type among the rows. */
function bindRows(lists: readonly Node[], row: NewRow, scope: Scope): Supply {
  let width: number | undefined;
  const bindRow = (list: Node) => {
    const given = bindGivenValues(itemsOf(list), scope);
    checkRowLength(given, (width ??= given.length));
    return row.assign(given);
  };
  if (lists.length === 1) {
    const values = bindRow(lists[0]);
    return { plan: new PendingCalls(scope.level.setCalls).expandAll(ONE_ROW), values };
  }
  const rows = forbidSetFunctions('VALUES', scope, () => lists.map(bindRow));
  const columns = row.destinations.map(({ column }) =>
    scope.statement.columns.create(column.name, column.type),
  );
  return { plan: { kind: 'values', columns, rows }, values: columns };
}
