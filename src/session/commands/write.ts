/** INSERT, UPDATE, DELETE and MERGE, and a SELECT that locks rows or whose WITH changes any. */
import type { BoundQuery } from '../../binder/bound-statement.ts';
import type { BoundWrite } from '../../binder/changes/bound-write.ts';
import { required } from '../../errors/invariant.ts';
import type { Value } from '../../types/value.ts';
import { runWrite } from '../../writes/statements/run-write.ts';
import { type Command, done, type RowSource } from '../command.ts';
import type { Session } from '../session.ts';
import { writeHost } from '../write-host.ts';
import { planQuery, startQuery } from './query.ts';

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

/** The rows for COPY or CREATE TABLE AS. */
export async function openRows(
  source: BoundQuery | BoundWrite,
  parameters: readonly Value[],
  session: Session,
): Promise<RowSource> {
  if (source.kind === 'query')
    return startQuery(planQuery(source.query, parameters, session), session);
  checkMayWrite(source, session);
  const { rows } = await runWrite(source, parameters, writeHost(session));
  return required(rows, 'result');
}

export function checkMayWrite({ refusedAs }: BoundWrite, session: Session): void {
  if (refusedAs !== undefined) session.transaction.checkWritable(refusedAs);
}

/** INSERT's zero stands where PostgreSQL once gave the new row's OID. */
function tagOf({ command }: BoundWrite, rowCount: number): string {
  return command === 'INSERT' ? `INSERT 0 ${rowCount}` : `${command} ${rowCount}`;
}
