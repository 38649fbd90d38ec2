import type { InsertStmt, Node, ResTarget, SelectStmt } from 'libpg-query';
import type { Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, locationOf, unwrap } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { BoundInsert } from '../bound-statement.ts';
import { bindOperand } from '../expressions/expression.ts';
import { relationName, requireRelation } from '../names.ts';
import { withCommonTables } from '../queries/common-tables.ts';
import { ONE_ROW, project } from '../queries/plans.ts';
import { bindUntypedQuery, finishQuery } from '../queries/query.ts';
import { checkRowLength } from '../queries/values.ts';
import type { Operand, Scope } from '../scope.ts';
import { assignTo, columnPositions, defaultOf } from './assignment.ts';

interface Destination {
  readonly table: Table;
  /** The statement's column list, which may be empty. */
  readonly listed: readonly ResTarget[];
  readonly positions: readonly number[];
}

/** Rows, with the expressions that go to the destination's first positions. */
interface Supply {
  readonly plan: LogicalPlan;
  readonly values: readonly Expression[];
}

export function bindInsert(insert: InsertStmt, outer: Scope): BoundInsert {
  const scope = withCommonTables(insert.withClause, insert, outer);
  const destination = bindDestination(insert, scope);
  const { table, positions } = destination;
  const supply = bindSupply(insert.selectStmt, destination, scope);
  const given = new Map(supply.values.map((value, index) => [positions[index], value]));
  const wanted = table.columns.map((column, position) => ({
    name: column.name,
    expression: given.get(position) ?? defaultOf(column, scope),
  }));
  const { plan, columns } = project(supply.plan, wanted, scope.statement.columns);
  return { kind: 'insert', table, query: finishQuery(plan, columns, scope.statement) };
}

/** OVERRIDING needs no refusal: it has no effect on a table without identity columns. */
function bindDestination(insert: InsertStmt, { statement }: Scope): Destination {
  const name = relationName(required(insert.relation, 'table'), statement);
  const table = requireRelation(name, statement);
  if (table.kind === 'view') throw unsupported('INSERT into a view', name.location);
  if (insert.onConflictClause) throw unsupported('ON CONFLICT', insert.onConflictClause.location);
  if (insert.returningClause) {
    throw unsupported('RETURNING', locationOf(insert.returningClause.exprs?.[0]));
  }
  const listed = (insert.cols ?? []).map((node) => unwrap(node, 'ResTarget'));
  const partial = listed.find(({ indirection }) => indirection);
  if (partial) throw unsupported('assignment to a part of a column', partial.location);
  return { table, listed, positions: columnPositions(table, listed) };
}

function bindSupply(node: Node | undefined, destination: Destination, scope: Scope): Supply {
  if (!node) return { plan: ONE_ROW, values: [] };
  const select = unwrap(node, 'SelectStmt');
  if (select.valuesLists && isBare(select)) {
    return bindRows(select.valuesLists, destination, { ...scope, clause: 'VALUES' });
  }
  const { plan, targets } = bindUntypedQuery(select, scope);
  checkWidth(targets, destination);
  const { table, positions } = destination;
  const values = targets.map((target, at) => assignTo(table.columns[positions[at]], target, scope));
  return { plan, values };
}

function isBare(select: SelectStmt): boolean {
  const { sortClause, limitCount, limitOffset, lockingClause, withClause } = select;
  return !(sortClause ?? limitCount ?? limitOffset ?? lockingClause ?? withClause);
}

/** Each value takes its column's type directly, with no common type among the rows. */
function bindRows(lists: readonly Node[], destination: Destination, scope: Scope): Supply {
  const width = itemsOf(lists[0]).length;
  const filled = destination.positions.slice(0, width).map((at) => destination.table.columns[at]);
  const rows = lists.map((list) => {
    const row = itemsOf(list).map((node) =>
      'SetToDefault' in node ? { node } : bindOperand(node, scope),
    );
    checkRowLength(row, width);
    checkWidth(row, destination);
    return row.map((item, at) =>
      'expression' in item ? assignTo(filled[at], item, scope) : defaultOf(filled[at], scope),
    );
  });
  const columns = filled.map(({ name, type }) => scope.statement.columns.create(name, type));
  return { plan: { kind: 'values', columns, rows }, values: columns };
}

function checkWidth(
  row: readonly Pick<Operand, 'node'>[],
  { listed, positions }: Destination,
): void {
  if (row.length > positions.length) {
    throw new SqlError('syntaxError', 'INSERT has more expressions than target columns', {
      location: locationOf(row[positions.length].node),
    });
  }
  if (row.length < listed.length) {
    throw new SqlError('syntaxError', 'INSERT has more target columns than expressions', {
      location: listed[row.length].location,
    });
  }
}
