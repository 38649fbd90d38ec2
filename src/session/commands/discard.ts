/** DISCARD and CLOSE, with which pools clean a connection for its next user. */
import type { ClosePortalStmt, DiscardStmt } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { role } from '../../settings/connection.ts';
import { type Command, type Done, done } from '../command.ts';
import type { Session } from '../session.ts';

export function discardCommand({ target = 'DISCARD_ALL' }: DiscardStmt, session: Session): Command {
  return {
    run() {
      if (target === 'DISCARD_ALL') return discardAll(session);
      // A session can have no temporary tables or sequences, so those leave nothing to do.
      // Nor do plans: each is checked against the catalog and the statistics before it is used.
      return done(target.replace('_', ' '));
    },
  };
}

async function discardAll({ transaction, portals, statements, settings }: Session): Promise<Done> {
  if (transaction.inBlock) {
    throw new SqlError('activeSqlTransaction', 'DISCARD ALL cannot run inside a transaction block');
  }
  await portals.closeAll();
  statements.removeAllNamed();
  settings.change(role, undefined);
  settings.resetAll();
  return done('DISCARD ALL');
}

export function closeCommand({ portalname: name }: ClosePortalStmt, { portals }: Session): Command {
  return {
    async run() {
      if (name === undefined) await portals.closeAll();
      else if (portals.find(name)) await portals.close(name);
      else throw new SqlError('invalidCursorName', `cursor "${name}" does not exist`);
      return done(name === undefined ? 'CLOSE CURSOR ALL' : 'CLOSE CURSOR');
    },
  };
}
