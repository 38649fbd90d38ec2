/** What the directions of FETCH and MOVE mean. */
import type { FetchDirection } from 'libpg-query';
import type { Batch } from '../../vectors/batch.ts';
import { sliceBatch } from '../../workers/selection.ts';
import type { Portal } from '../portal.ts';
import type { Session } from '../session.ts';
import { Cursor, onlyForward } from './cursor.ts';

export interface Motion {
  readonly direction: FetchDirection;
  /** Infinity for ALL. */
  readonly count: number;
}

/** Gives the rows that a FETCH would. */
export function fetchRows(
  portal: Portal,
  motion: Motion,
  session: Session,
): AsyncGenerator<Batch, void> {
  return portal instanceof Cursor ? inCursor(portal, motion) : inPortal(portal, motion, session);
}

/** Gives the number of rows that a FETCH would. */
export async function move(portal: Portal, motion: Motion, session: Session): Promise<number> {
  if (portal instanceof Cursor) {
    portal.checkRunnable();
    const { direction, count } = motion;
    // Neither of these needs the rows, and so neither needs to go back for them.
    if (count === 0 && direction !== 'FETCH_ABSOLUTE') return portal.currentRowIds ? 1 : 0;
    if (direction === 'FETCH_BACKWARD' && count === Infinity) {
      const passed = Math.max(portal.rowNumber - 1, 0);
      await portal.approach(1);
      return passed;
    }
  }
  let rowCount = 0;
  for await (const batch of fetchRows(portal, motion, session)) rowCount += batch.count;
  return rowCount;
}

async function* inCursor(
  cursor: Cursor,
  { direction, count }: Motion,
): AsyncGenerator<Batch, void> {
  cursor.checkRunnable();
  if (direction === 'FETCH_ABSOLUTE') {
    return yield* atRow(cursor, count < 0 ? (await cursor.rowCount()) + 1 + count : count);
  }
  if (count === 0 && !cursor.currentRowIds) return;
  if (count === 0 || direction === 'FETCH_RELATIVE') {
    if (count < 0) cursor.checkCanGoBack();
    return yield* atRow(cursor, cursor.rowNumber + count);
  }
  const goesForward = (direction === 'FETCH_FORWARD') === count > 0;
  yield* goesForward ? cursor.forward(Math.abs(count)) : cursor.backward(Math.abs(count));
}

async function* atRow(cursor: Cursor, row: number): AsyncGenerator<Batch, void> {
  await cursor.approach(Math.max(row, 1));
  if (row > 0) yield* cursor.forward(1);
}

/** A portal of the extended protocol keeps no rows. */
async function* inPortal(
  portal: Portal,
  motion: Motion,
  session: Session,
): AsyncGenerator<Batch, void> {
  const { direction, count } = motion;
  const isRelative = direction === 'FETCH_RELATIVE';
  if ((direction !== 'FETCH_FORWARD' && !isRelative) || count <= 0) throw onlyForward();
  await portal.execute(session);
  for (let left = count; left > 0;) {
    const batch = await portal.unreadBatch();
    if (!batch) return;
    const taken = Math.min(left, batch.count - portal.position);
    portal.position += taken;
    left -= taken;
    if (!isRelative) yield sliceBatch(batch, portal.position - taken, taken);
    else if (left === 0) yield sliceBatch(batch, portal.position - 1, 1);
  }
}
