/** What the statements that change the catalog share. */
import type { Node } from 'libpg-query';
import type { Catalog, RelationColumn } from '../../catalog/catalog.ts';
import { type ErrorReport, SqlError, unsupported } from '../../errors/sql-error.ts';
import type { Condition } from '../../errors/sql-state.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import { definitionOf } from '../../types/registry.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import type { QueryResult } from '../queries/query.ts';

const MAXIMUM_COLUMNS = 1600;

export function definition(
  tag: string,
  catalog: Catalog,
  notices: readonly ErrorReport[] = [],
): BoundDefinition {
  return { kind: 'definition', catalog, tag, notices };
}

export function skipping(condition: Condition, reason: string): ErrorReport {
  return { condition, message: `${reason}, skipping`, fields: {} };
}

export function relationExists(name: string): SqlError {
  return new SqlError('duplicateTable', `relation "${name}" already exists`);
}

export function checkColumns(columns: readonly RelationColumn[], kind: 'table' | 'view'): void {
  if (columns.length > MAXIMUM_COLUMNS) {
    throw new SqlError('tooManyColumns', `tables can have at most ${MAXIMUM_COLUMNS} columns`);
  }
  const seen = new Set<string>();
  for (const { name, type } of columns) {
    if (seen.has(name)) {
      throw new SqlError('duplicateColumn', `column "${name}" specified more than once`);
    }
    seen.add(name);
    if (kind === 'table' && SYSTEM_COLUMNS.has(name)) {
      const message = `column name "${name}" conflicts with a system column name`;
      throw new SqlError('duplicateColumn', message);
    }
    const { category, displayName } = definitionOf(type);
    if (category === 'pseudo' || category === 'unknown') {
      throw new SqlError(
        'invalidTableDefinition',
        `column "${name}" has pseudo-type ${displayName}`,
      );
    }
  }
}

/** The columns of a relation made from a query, the first of which the statement may name. */
export function columnsOfQuery(
  { outputs }: QueryResult,
  aliases: readonly Node[] | undefined,
  tooManyNames: string,
): RelationColumn[] {
  const names = namesOf(aliases);
  if (names.length > outputs.length) throw new SqlError('syntaxError', tooManyNames);
  return outputs.map(({ name, column }, at) => ({ name: names.at(at) ?? name, type: column.type }));
}

export interface StorageClauses {
  readonly options?: readonly Node[];
  readonly onCommit?: string;
  readonly tableSpaceName?: string;
  readonly accessMethod?: string;
}

export function refuseStorageClauses(clauses: StorageClauses): void {
  const { options, onCommit = 'ONCOMMIT_NOOP', tableSpaceName, accessMethod } = clauses;
  if (options) throw unsupported(`storage parameter "${unwrap(options[0], 'DefElem').defname}"`);
  if (tableSpaceName !== undefined) throw unsupported('TABLESPACE');
  if (accessMethod !== undefined) throw unsupported('a table access method');
  if (onCommit !== 'ONCOMMIT_NOOP') {
    throw new SqlError('invalidTableDefinition', 'ON COMMIT can only be used on temporary tables');
  }
}
