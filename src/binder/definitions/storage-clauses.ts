/** The clauses about how and where a relation is stored. */
import type { Node, OnCommitAction } from 'libpg-query';
import type { Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Placement } from './new-names.ts';
import { storageParameters } from './storage-parameters.ts';

export interface TableClauses {
  readonly options?: readonly Node[];
  readonly onCommit?: OnCommitAction;
  readonly tableSpaceName?: string;
  readonly accessMethod?: string;
}

export function tableStorage(
  { options, onCommit = 'ONCOMMIT_NOOP', tableSpaceName, accessMethod = 'heap' }: TableClauses,
  { temporary }: Placement,
): Pick<Table, 'onCommit' | 'parameters'> {
  if (onCommit !== 'ONCOMMIT_NOOP' && !temporary) {
    throw new SqlError('invalidTableDefinition', 'ON COMMIT can only be used on temporary tables');
  }
  checkTablespace(tableSpaceName);
  if (accessMethod !== 'heap') throw unknownAccessMethod(accessMethod);
  return {
    ...storageParameters(options, 'table'),
    ...(onCommit === 'ONCOMMIT_DROP' && { onCommit: 'drop' }),
    ...(onCommit === 'ONCOMMIT_DELETE_ROWS' && { onCommit: 'delete rows' }),
  };
}

export function checkTablespace(name = 'pg_default'): void {
  if (name === 'pg_default') return;
  throw new SqlError('undefinedObject', `tablespace "${name}" does not exist`);
}

export function unknownAccessMethod(name: string): SqlError {
  return new SqlError('undefinedObject', `access method "${name}" does not exist`);
}
