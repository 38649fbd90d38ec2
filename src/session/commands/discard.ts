/** DISCARD, with which pools clean a connection for its next user. */
import type { DiscardStmt } from 'libpg-query';
import { role } from '../../settings/connection.ts';
import { type Command, type Done, done } from '../command.ts';
import type { Session } from '../session.ts';
import { dropTemporaryObjects } from './temporary-objects.ts';

export function discardCommand({ target = 'DISCARD_ALL' }: DiscardStmt, session: Session): Command {
  return {
    async run() {
      if (target === 'DISCARD_ALL') return discardAll(session);
      if (target === 'DISCARD_TEMP') await discardTemporary(session);
      if (target === 'DISCARD_SEQUENCES') session.sequences.discard();
      // Plans leave nothing to do: each is checked against the catalog and statistics before use.
      return done(target.replace('_', ' '));
    },
  };
}

async function discardTemporary(session: Session): Promise<void> {
  session.transaction.withoutSnapshot();
  await dropTemporaryObjects(session);
}

async function discardAll(session: Session): Promise<Done> {
  const { transaction, portals, statements, settings, locks, sequences } = session;
  transaction.checkOutsideBlock('DISCARD ALL');
  locks.unlockAll();
  sequences.discard();
  await portals.closeAll();
  statements.removeAllNamed();
  settings.change(role, undefined);
  settings.resetAll();
  await discardTemporary(session);
  return done('DISCARD ALL');
}
