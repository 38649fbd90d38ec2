import type { Constraint, CreateStmt, Node } from 'libpg-query';
import type { RelationColumn, Table } from '../../catalog/catalog.ts';
import type { CompositeType } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import { unsupported } from '../../errors/sql-error.ts';
import { unwrap } from '../../parser/nodes.ts';
import { type ColumnSyntax, readColumn } from './column-syntax.ts';
import { addFillers, checkColumns } from './columns.ts';
import { addConstraints } from './constraints.ts';
import type { Draft } from './draft.ts';
import { Likeness } from './like.ts';
import { claimName, type Placement, placeRelation } from './new-names.ts';
import { type TableClauses, tableStorage } from './storage-clauses.ts';
import { tableType, typedColumns } from './types/typed-tables.ts';

export type NewColumn = RelationColumn & { readonly notNull: boolean };

/** What stands between the statement's parentheses, by kind. */
interface Elements {
  readonly columns: NewColumn[];
  readonly written: ColumnSyntax[];
  readonly likenesses: Likeness[];
  readonly constraints: Constraint[];
}

export function createTable(create: CreateStmt, draft: Draft): void {
  const placement = placeRelation(required(create.relation, 'name'), draft);
  if (create.if_not_exists && !claimName(placement, draft, true)) return;
  if (create.partspec ?? create.partbound) throw unsupported('table partitioning');
  if (create.inhRelations) throw unsupported('table inheritance');
  const type = create.ofTypename && tableType(create.ofTypename, draft);
  const nodes = create.tableElts ?? [];
  const elements = type
    ? typedElements(type, nodes, placement.name, draft)
    : readElements(nodes, placement.name, draft);
  const { options, oncommit: onCommit, tablespacename: tableSpaceName, accessMethod } = create;
  const clauses = { options, onCommit, tableSpaceName, accessMethod };
  const { oid } = addTable(placement, elements.columns, clauses, draft);
  if (type) draft.changeTable(oid, { ofType: type.oid });
  for (const likeness of elements.likenesses) likeness.copyFillers(oid);
  addFillers(oid, elements.written, draft);
  // A new table has no rows that NOT VALID could spare.
  const constraints = elements.constraints.map((it) => ({ ...it, skip_validation: false }));
  const isForeign = ({ contype }: Constraint) => contype === 'CONSTR_FOREIGN';
  addConstraints(
    oid,
    constraints.filter((it) => !isForeign(it)),
    draft,
  );
  for (const likeness of elements.likenesses) likeness.copyConstraintsAndIndexes(oid);
  addConstraints(oid, constraints.filter(isForeign), draft);
}

export function addTable(
  placement: Placement,
  columns: readonly NewColumn[],
  clauses: TableClauses,
  draft: Draft,
): Table {
  const storage = tableStorage(clauses, placement);
  checkColumns(columns, 'table');
  claimName(placement, draft);
  const oid = draft.newOid();
  return draft.put({
    kind: 'table',
    oid,
    storageId: oid,
    ...placement,
    ...storage,
    columns: columns.map((column, position) => ({ ...column, number: position + 1 })),
    nextColumnNumber: columns.length + 1,
    constraints: [],
    indexes: [],
  });
}

function typedElements(
  type: CompositeType,
  nodes: readonly Node[],
  table: string,
  draft: Draft,
): Elements {
  const options = nodes.flatMap((node) => ('ColumnDef' in node ? [node.ColumnDef] : []));
  const written = typedColumns(type, options, table, draft);
  return {
    columns: written.map(({ name, type, notNull }) => ({ name, type, notNull })),
    written,
    likenesses: [],
    constraints: [
      ...written.flatMap(({ constraints }) => constraints),
      ...nodes.flatMap((node) => ('Constraint' in node ? [node.Constraint] : [])),
    ],
  };
}

function readElements(nodes: readonly Node[], table: string, draft: Draft): Elements {
  const elements: Elements = { columns: [], written: [], likenesses: [], constraints: [] };
  for (const node of nodes) {
    if ('Constraint' in node) {
      elements.constraints.push(node.Constraint);
    } else if ('ColumnDef' in node) {
      const column = readColumn(node.ColumnDef, table, draft.statement);
      elements.columns.push({ name: column.name, type: column.type, notNull: column.notNull });
      elements.written.push(column);
      elements.constraints.push(...column.constraints);
    } else {
      const likeness = new Likeness(unwrap(node, 'TableLikeClause'), draft);
      elements.columns.push(...likeness.columns());
      elements.likenesses.push(likeness);
    }
  }
  return elements;
}
