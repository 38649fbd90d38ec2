import type { CopyStmt, Node } from 'libpg-query';
import type { Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf, namesOf } from '../../parser/nodes.ts';
import type { BoundCopyFrom, BoundCopyTo, BoundQuery } from '../bound-statement.ts';
import { utilityRelation } from '../names.ts';
import { scanTable } from '../queries/relations.ts';
import { findRepeatedVolatile } from '../queries/single-evaluation.ts';
import type { Scope } from '../scope.ts';
import { columnPositions, defaultOf } from './assignment.ts';
import { bindCopyOptions } from './copy-options.ts';
import { bindResultQuery, resultQuery } from './result-query.ts';
import { statementName } from './statement-name.ts';

export function bindCopy(copy: CopyStmt, scope: Scope): BoundCopyFrom | BoundCopyTo {
  if (copy.is_program) throw unsupported('COPY with a program');
  if (copy.filename !== undefined) {
    throw new SqlError('featureNotSupported', 'COPY with a file on the server is not supported', {
      hint: "Use STDIN or STDOUT, as psql's \\copy does.",
    });
  }
  if (copy.whereClause) throw unsupported('COPY ... WHERE', locationOf(copy.whereClause));
  if (copy.query) return copyTo(copy, bindCopiedQuery(copy.query, scope), undefined);
  const table = copiedTable(copy, scope);
  const positions = columnPositions(
    table,
    namesOf(copy.attlist).map((name) => ({ name })),
  );
  return copy.is_from
    ? copyFrom(copy, table, positions, scope)
    : copyTo(copy, readColumns(table, positions, scope), table);
}

function copiedTable(copy: CopyStmt, { statement }: Scope): Table {
  const relation = utilityRelation(required(copy.relation, 'table'), statement);
  if (relation.kind === 'table') return relation;
  const message = `cannot copy ${copy.is_from ? 'to' : 'from'} view "${relation.name}"`;
  const hint = copy.is_from ? undefined : 'Try the COPY (SELECT ...) TO variant.';
  throw new SqlError('wrongObjectType', message, { hint });
}

function bindCopiedQuery(node: Node, scope: Scope): BoundQuery {
  if (!('SelectStmt' in node)) throw unsupported(`COPY of ${statementName(node)}`);
  if (node.SelectStmt.intoClause) throw unsupported('COPY (SELECT INTO)');
  return bindResultQuery(node.SelectStmt, scope);
}

function readColumns(table: Table, positions: readonly number[], scope: Scope): BoundQuery {
  const { plan, columns } = scanTable(table, table.name, scope);
  const outputs = positions.map((at) => ({ name: columns[at].name, column: columns[at] }));
  return resultQuery({ plan, outputs }, scope);
}

function copyTo(
  copy: CopyStmt,
  { query, columns }: BoundQuery,
  table: Table | undefined,
): BoundCopyTo {
  const names = columns.map(({ name }) => name);
  return { kind: 'copy-to', query, columns, options: bindCopyOptions(copy, names, table) };
}

function copyFrom(
  copy: CopyStmt,
  table: Table,
  positions: readonly number[],
  scope: Scope,
): BoundCopyFrom {
  const names = positions.map((position) => table.columns[position].name);
  const options = bindCopyOptions(copy, names, table);
  const defaults = table.columns.flatMap((column, position) =>
    column.default && !positions.includes(position)
      ? [{ position, expression: defaultOf(column, scope) }]
      : [],
  );
  if (findRepeatedVolatile(defaults.map(({ expression }) => expression))) {
    throw unsupported('COPY with a default that has a volatile operand of CASE, NULLIF or IN');
  }
  return { kind: 'copy-from', table, positions, defaults, options };
}
