/** A cursor variable holds the name of one of the session's cursors. */
import { SqlError } from '../../errors/sql-error.ts';
import type { Close, Fetch, Open, Variable } from '../../parser/plpgsql/tree.ts';
import { REFCURSOR } from '../../types/routine-types.ts';
import { type Field, INTEGER } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { drain } from '../embedded-sql.ts';
import { type Task, wait } from '../task.ts';
import type { Frame } from './frame.ts';
import { prepareQuery, refuseWithoutRows } from './queries.ts';

function nameIn({ index, name }: Variable, { cells }: Frame): string | null {
  const { value, type } = cells[index];
  if (type.oid === REFCURSOR.oid) return typeof value === 'string' ? value : null;
  throw new SqlError('datatypeMismatch', `variable "${name}" must be of type cursor or refcursor`);
}

function requireName(cursor: Variable, frame: Frame): string {
  const name = nameIn(cursor, frame);
  if (name !== null) return name;
  throw new SqlError('nullValueNotAllowed', `cursor variable "${cursor.name}" is null`);
}

export function* runOpen(
  { cursor, query, scroll, values }: Open,
  frame: Frame,
  isForLoop = false,
): Task {
  const name = nameIn(cursor, frame);
  if (name === null && cursor.constant) {
    throw new SqlError('errorInAssignment', `variable "${cursor.name}" is declared CONSTANT`);
  }
  for (const [at, parameter] of (cursor.cursor?.parameters ?? []).entries()) {
    yield* frame.assign(parameter, yield* frame.evaluate(values[at]));
  }
  const statement = yield* prepareQuery(query, frame);
  refuseWithoutRows(statement.parsed.node);
  const request = { name, scroll, outlivesTransaction: isForLoop && frame.controlsTransaction };
  const value = yield* wait(frame.host.cursors.open(statement.asCursor(scroll), request));
  frame.sql = undefined;
  frame.cells[cursor.index] = { value, type: REFCURSOR };
}

export function* runFetch(fetch: Fetch, frame: Frame): Task {
  const count =
    typeof fetch.count === 'number' ? fetch.count : yield* frame.evaluateAs(fetch.count, INTEGER);
  if (typeof count !== 'number') {
    throw new SqlError('nullValueNotAllowed', 'relative or absolute cursor position is null');
  }
  const { columns, row, rowCount } = yield* fetchRow(fetch, count, frame);
  if (fetch.kind === 'fetch') yield* frame.storeRow(fetch.targets, columns, row);
  frame.rowCount = rowCount;
  frame.setFound(rowCount > 0);
}

export function* fetchRow(
  fetch: Fetch,
  count: number,
  frame: Frame,
): Task<{ columns: readonly Field[]; row: Value[] | undefined; rowCount: number }> {
  const name = requireName(fetch.cursor, frame);
  const rows: Value[][] = [];
  const result = yield* wait(frame.host.cursors.fetch(name, fetch, count));
  const { columns = [], rowCount } = yield* drain(result, (row) => void rows.push(row));
  return { columns, row: rows.at(0), rowCount };
}

export function* runClose({ cursor }: Close, frame: Frame): Task {
  yield frame.host.cursors.close(requireName(cursor, frame));
}
