/** The changes that a session makes to its temporary schema without being asked. */
import { findTable, type Schema, type Table } from '../../catalog/catalog.ts';
import { relationAddress } from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import type { StatementState } from '../scope.ts';
import { dropObjects } from './cascade.ts';
import { Draft } from './draft.ts';
import { replaceStorage } from './indexes.ts';

export function bindTemporaryDrop({ oid }: Schema, statement: StatementState): BoundDefinition {
  const draft = new Draft(statement);
  dropObjects([{ kind: 'schema', oid }], 'quietly', draft);
  return draft.finish('DISCARD TEMP');
}

/** ON COMMIT. Emptying a table that is empty would change the catalog at every commit. */
export function bindOnCommit(
  schema: Schema,
  hasRows: (table: Table) => boolean,
  statement: StatementState,
): BoundDefinition {
  const draft = new Draft(statement);
  const tables = [...schema.relations.values()].flatMap(
    (oid) => findTable(draft.catalog, oid) ?? [],
  );
  for (const table of tables.filter(({ onCommit }) => onCommit === 'delete rows')) {
    checkReferences(table, tables);
    if (hasRows(table)) replaceStorage(table, draft);
  }
  const dropped = tables.filter(({ onCommit }) => onCommit === 'drop');
  dropObjects(dropped.map(relationAddress), 'quietly', draft);
  return draft.finish('COMMIT');
}

function checkReferences(parent: Table, tables: readonly Table[]): void {
  const refersToParent = ({ constraints }: Table) =>
    constraints.some((it) => it.kind === 'foreign-key' && it.referencedTable === parent.oid);
  const keeper = tables.find(
    (table) => table.onCommit !== parent.onCommit && refersToParent(table),
  );
  if (!keeper) return;
  const reference = `Table "${keeper.name}" references "${parent.name}"`;
  throw new SqlError('featureNotSupported', 'unsupported ON COMMIT and foreign key combination', {
    detail: `${reference}, but they do not have the same ON COMMIT setting.`,
  });
}
