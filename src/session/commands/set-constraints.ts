import type { ConstraintsSetStmt } from 'libpg-query';
import { StatementState } from '../../binder/scope.ts';
import { deferrableConstraints } from '../../binder/statements/constraint-names.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { hasDeferredChecks, setDeferred } from '../../writes/rows/deferred.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { writeHost } from '../write-host.ts';

const TAG = 'SET CONSTRAINTS';

export function setConstraintsCommand(
  { constraints, deferred = false }: ConstraintsSetStmt,
  session: Session,
): Command {
  return {
    async run() {
      if (!session.transaction.inBlock) {
        const message = `${TAG} can only be used in transaction blocks`;
        session.notify('warning', new SqlError('noActiveSqlTransaction', message));
      }
      // It takes no snapshot unless there may be something to check.
      if (hasDeferredChecks(session.transaction.withoutSnapshot())) session.transaction.snapshot();
      const statement = new StatementState(session.bindingEnvironment());
      const oids = constraints ? deferrableConstraints(constraints, deferred, statement) : 'all';
      await setDeferred(writeHost(session), oids, deferred);
      return done(TAG);
    },
  };
}
