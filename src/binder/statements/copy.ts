import type { CopyStmt, Node } from 'libpg-query';
import { relationKindOf, type Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import { ColumnFactory, type Expression } from '../../plan/expression.ts';
import type { BoundCopyFrom, BoundCopyTo, BoundQuery } from '../bound-statement.ts';
import { bindCondition } from '../expressions/expression.ts';
import { utilityRelation } from '../names.ts';
import { scanTable } from '../queries/relations.ts';
import { findRepeatedVolatile } from '../queries/single-evaluation.ts';
import type { Scope } from '../scope.ts';
import { bindDefault, forInput } from '../table-rules.ts';
import type { BoundWrite } from '../changes/bound-write.ts';
import { bindSelectStatement, bindWrite } from '../changes/write-statement.ts';
import { columnPositions } from './assignment.ts';
import { bindCopyOptions } from './copy-options.ts';
import { resultQuery } from './result-query.ts';

export function bindCopy(copy: CopyStmt, scope: Scope): BoundCopyFrom | BoundCopyTo {
  if (copy.is_program) throw unsupported('COPY with a program');
  if (copy.filename !== undefined) {
    throw new SqlError('featureNotSupported', 'COPY with a file on the server is not supported', {
      hint: "Use STDIN or STDOUT, as psql's \\copy does.",
    });
  }
  if (copy.query) return copyTo(copy, bindCopiedQuery(copy.query, scope), undefined);
  const table = copiedTable(copy, scope);
  const positions = copiedPositions(table, namesOf(copy.attlist));
  return copy.is_from
    ? copyFrom(copy, forInput(table, scope.statement), positions, scope)
    : copyTo(copy, readColumns(table, positions, scope), table);
}

function copiedTable(copy: CopyStmt, { statement }: Scope): Table {
  const relation = utilityRelation(required(copy.relation, 'table'), statement);
  statement.lock(relation.oid, copy.is_from ? 'row exclusive' : 'access share');
  if (relation.kind === 'table' && !relation.materialized) return relation;
  const [kind, name] = [relationKindOf(relation), relation.name];
  if (kind === 'index') throw new SqlError('wrongObjectType', `"${name}" is an index`);
  const message = `cannot copy ${copy.is_from ? 'to' : 'from'} ${kind} "${name}"`;
  const hint =
    kind.endsWith('view') && !copy.is_from ? 'Try the COPY (SELECT ...) TO variant.' : undefined;
  throw new SqlError('wrongObjectType', message, { hint });
}

/** In either direction, generated columns are left out. */
function copiedPositions(table: Table, names: readonly string[]): number[] {
  const positions = columnPositions(
    table,
    names.map((name) => ({ name })),
  );
  const generated = positions.find((position) => table.columns[position].generated);
  if (names.length === 0 || generated === undefined) {
    return positions.filter((position) => !table.columns[position].generated);
  }
  const message = `column "${table.columns[generated].name}" is a generated column`;
  const detail = 'Generated columns cannot be used in COPY.';
  throw new SqlError('invalidColumnReference', message, { detail });
}

function bindCopiedQuery(node: Node, scope: Scope): BoundQuery | BoundWrite {
  if ('SelectStmt' in node) {
    if (node.SelectStmt.intoClause) throw unsupported('COPY (SELECT INTO)');
    return bindSelectStatement(node.SelectStmt, scope);
  }
  const write = bindWrite(node, scope);
  if (write?.columns) return write;
  throw new SqlError('featureNotSupported', 'COPY query must have a RETURNING clause');
}

function readColumns(table: Table, positions: readonly number[], scope: Scope): BoundQuery {
  const { plan, columns } = scanTable(table, table.name, scope);
  const outputs = positions.map((at) => ({ name: columns[at].name, column: columns[at] }));
  return resultQuery({ plan, outputs }, scope);
}

function copyTo(
  copy: CopyStmt,
  source: BoundQuery | BoundWrite,
  table: Table | undefined,
): BoundCopyTo {
  const { columns = [] } = source;
  const names = columns.map(({ name }) => name);
  return { kind: 'copy-to', source, columns, options: bindCopyOptions(copy, names, table) };
}

function copyFrom(
  copy: CopyStmt,
  table: Table,
  positions: readonly number[],
  scope: Scope,
): BoundCopyFrom {
  const names = positions.map((position) => table.columns[position].name);
  const options = bindCopyOptions(copy, names, table);
  const defaults = table.columns.flatMap((column, position) => {
    const expression = positions.includes(position) ? undefined : bindDefault(column, scope);
    return expression ? [{ position, expression }] : [];
  });
  const condition = copy.whereClause && bindCopyCondition(copy.whereClause, table, scope);
  const expressions = defaults.map(({ expression }) => expression).concat(condition ?? []);
  if (findRepeatedVolatile(expressions)) {
    throw unsupported('COPY with a volatile operand of CASE, NULLIF or IN');
  }
  return { kind: 'copy-from', table, positions, defaults, condition, options };
}

function bindCopyCondition(node: Node, table: Table, scope: Scope): Expression {
  const factory = new ColumnFactory();
  const columns = table.columns.map(({ name, type }) => ({
    name,
    column: factory.create(name, type),
  }));
  const items = [{ name: table.name, relation: table, columns }];
  const clause = 'COPY FROM WHERE conditions';
  const condition = bindCondition(node, 'WHERE', { ...scope, clause, items });
  const generated = referencedColumns([condition]).find(({ id }) => table.columns[id].generated);
  if (!generated) return condition;
  const detail = `Column "${generated.name}" is a generated column.`;
  const message = `generated columns are not supported in ${clause}`;
  throw new SqlError('invalidColumnReference', message, { detail });
}
