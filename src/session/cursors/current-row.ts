/** WHERE CURRENT OF. */
import { findTable } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Session } from '../session.ts';
import { Cursor } from './cursor.ts';

/** The version, as the running statement sees it, of the table's row that the cursor stands on. */
export function currentRowOf(name: string, tableOid: number, session: Session): number {
  const { storage } = session.transaction;
  const table = required(findTable(storage.catalog, tableOid), 'table');
  const cursor = session.portals.cursorNamed(name);
  const invalid = (state: string) =>
    new SqlError('invalidCursorState', `cursor "${name}" ${state}`);
  if (cursor instanceof Cursor && cursor.isHeld)
    throw invalid('is held from a previous transaction');
  const tracked = cursor instanceof Cursor ? cursor.query.tracked : undefined;
  const position = tracked?.tables.indexOf(tableOid) ?? -1;
  const ofTable = `table "${table.name}"`;
  if (!(cursor instanceof Cursor) || position < 0) {
    throw tracked?.areLocked
      ? invalid(`does not have a FOR UPDATE/SHARE reference to ${ofTable}`)
      : invalid(`is not a simply updatable scan of ${ofTable}`);
  }
  if (tracked?.tables.lastIndexOf(tableOid) !== position) {
    throw invalid(`has multiple FOR UPDATE/SHARE references to ${ofTable}`);
  }
  if (!cursor.currentRowIds) throw invalid('is not positioned on a row');
  return storage.versionSeen(table, cursor.currentRowIds[position]);
}
