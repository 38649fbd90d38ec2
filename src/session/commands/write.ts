/** INSERT, UPDATE, DELETE and MERGE, and a SELECT that locks rows or whose WITH changes any. */
import type { BoundWrite } from '../../binder/writes/bound-write.ts';
import { runWrite } from '../../writes/statements/run-write.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { writeHost } from '../write-host.ts';

export function writeCommand(bound: BoundWrite, session: Session): Command {
  return {
    columns: bound.columns,
    async run(parameters) {
      checkMayWrite(bound, session);
      const { rowCount, rows } = await runWrite(bound, parameters, writeHost(session));
      if (!rows) return done(tagOf(bound, rowCount));
      return { kind: 'rows', source: rows, tag: (sent) => tagOf(bound, sent) };
    },
  };
}

export function checkMayWrite({ refusedAs }: BoundWrite, session: Session): void {
  if (refusedAs !== undefined) session.transaction.checkWritable(refusedAs);
}

/** INSERT's zero stands where PostgreSQL once gave the new row's OID. */
function tagOf({ command }: BoundWrite, rowCount: number): string {
  return command === 'INSERT' ? `INSERT 0 ${rowCount}` : `${command} ${rowCount}`;
}
