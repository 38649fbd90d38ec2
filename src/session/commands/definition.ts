/** CREATE and DROP, for which the binder has worked out the next catalog. */
import type { BoundDefinition } from '../../binder/bound-statement.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';

export function definitionCommand(
  { catalog, tag, notices }: BoundDefinition,
  session: Session,
): Command {
  return {
    run() {
      session.transaction.checkWritable(tag);
      session.transaction.storage.changeCatalog(catalog);
      for (const notice of notices) session.notify('notice', notice);
      return done(tag);
    },
  };
}
