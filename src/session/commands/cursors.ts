/** DECLARE, FETCH, MOVE and CLOSE. */
import type { ClosePortalStmt, FetchStmt } from 'libpg-query';
import type { BoundCursor, CursorOptions } from '../../binder/bound-statement.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Value } from '../../types/value.ts';
import { type Command, done, type Rows } from '../command.ts';
import { BatchCopies } from '../cursors/cursor-rows.ts';
import { Cursor } from '../cursors/cursor.ts';
import { fetchRows, type Motion, move } from '../cursors/motion.ts';
import type { Portal } from '../portal.ts';
import type { Session } from '../session.ts';
import { needsBlock } from './transaction.ts';
import { openRows } from './write.ts';

/** The parser's count for ALL. */
const ALL = 2 ** 31 - 1;

export function declareCommand(
  bound: BoundCursor,
  session: Session,
  locks: Command['locks'],
): Command {
  const { name, options, columns, tracked } = bound;
  return {
    async run(parameters) {
      if (!options.hold && !session.transaction.inBlock) throw needsBlock('DECLARE CURSOR');
      session.portals.checkFree(name);
      const source = await openRows(bound.source, parameters, session);
      await session.portals.add(
        new Cursor(name, options, { source, columns, tracked, locks }, session),
      );
      return done('DECLARE CURSOR');
    },
  };
}

/** For a routine's OPEN, which takes any command that gives rows, and needs no block. */
export async function openCursor(
  name: string,
  options: CursorOptions,
  command: Command,
  parameters: readonly Value[],
  session: Session,
): Promise<void> {
  session.portals.checkFree(name);
  const { columns, locks } = command;
  const outcome = columns && (await command.run(parameters));
  if (!columns || outcome?.kind !== 'rows') {
    throw new SqlError('invalidCursorDefinition', 'cannot open this query as cursor');
  }
  const query = { source: outcome.source, columns, locks };
  await session.portals.add(new Cursor(name, options, query, session));
}

export function fetchCommand(syntax: FetchStmt, session: Session): Command {
  const { portalname: name = '', direction = 'FETCH_FORWARD', howMany = 0, ismove } = syntax;
  const isAll = howMany >= ALL && (direction === 'FETCH_FORWARD' || direction === 'FETCH_BACKWARD');
  const motion = { direction, count: isAll ? Infinity : Number(howMany) };
  const { portals } = session;
  if (!ismove) {
    const columns = portals.find(name)?.statement.columns;
    return { columns, run: () => fetch(withRows(portals.cursorNamed(name)), motion, session) };
  }
  return {
    run: async () =>
      done(`MOVE ${await move(withRows(portals.cursorNamed(name)), motion, session)}`),
  };
}

function withRows(portal: Portal): Portal {
  if (portal.statement.columns) return portal;
  throw new SqlError('objectNotInPrerequisiteState', `portal "${portal.name}" cannot be run`);
}

/** It gives copies, since the cursor may move or close while a suspended FETCH still has a batch. */
function fetch(portal: Portal, motion: Motion, session: Session): Rows {
  const types = (portal.statement.columns ?? []).map(({ type }) => type);
  const copies = new BatchCopies(types, session.services.budget);
  const batches = fetchRows(portal, motion, session);
  return {
    kind: 'rows',
    tag: (rowCount) => `FETCH ${rowCount}`,
    isBinary: portal instanceof Cursor && portal.options.binary,
    source: {
      async next() {
        copies.dispose();
        const next = await batches.next();
        return next.done ? undefined : copies.copy(next.value);
      },
      close: () => Promise.resolve(copies.dispose()),
    },
  };
}

export function closeCommand({ portalname: name }: ClosePortalStmt, { portals }: Session): Command {
  return {
    async run() {
      if (name === undefined) await portals.closeAll();
      else await portals.closeCursor(name);
      return done(name === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR');
    },
  };
}
