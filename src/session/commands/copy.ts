import type { BoundCopyFrom, BoundCopyTo } from '../../binder/bound-statement.ts';
import { findTable, type Table } from '../../catalog/catalog.ts';
import { CopyFormatter } from '../../copy/copy-to.ts';
import type { CopyOptions } from '../../copy/options.ts';
import { type Transcoder, transcoderOf } from '../../copy/transcoding.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { rowAt } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { CopyFrom } from '../../writes/copy-from.ts';
import type { Command } from '../command.ts';
import type { Session } from '../session.ts';
import { writeHost } from '../write-host.ts';
import { openRows } from './write.ts';

export function copyFromCommand(bound: BoundCopyFrom, session: Session): Command {
  return {
    run() {
      if (!bound.table.temporary) session.transaction.checkWritable('COPY FROM');
      if (bound.options.freeze) checkFreeze(bound.table, session);
      const loader = new CopyFrom(bound, writeHost(session), session.services.execution.runJob);
      return {
        kind: 'copy-in',
        fieldCount: bound.positions.length,
        loader,
        transcoder: transcoderFor(bound.options),
      };
    },
  };
}

function transcoderFor({ encoding }: CopyOptions): Transcoder | undefined {
  return encoding === undefined ? undefined : transcoderOf(encoding);
}

/** Every load is frozen as soon as all snapshots see it, so only the condition is left of FREEZE. */
function checkFreeze({ oid, storageId }: Table, { transaction }: Session): void {
  if (findTable(transaction.catalogBeforeSubtransaction, oid)?.storageId !== storageId) return;
  const message =
    'cannot perform COPY FREEZE because the table was not created or truncated in the current subtransaction';
  throw new SqlError('objectNotInPrerequisiteState', message);
}

export function copyToCommand(
  { source, columns, options }: BoundCopyTo,
  session: Session,
): Command {
  return {
    async run(parameters) {
      const formatter = new CopyFormatter(columns, options, session.context());
      return {
        kind: 'copy-out',
        fieldCount: columns.length,
        header: formatter.header(),
        transcoder: transcoderFor(options),
        source: await openRows(source, parameters, session),
        linesOf(batch) {
          const readers = columns.map(({ type }, index) => valueReader(batch.vectors[index], type));
          return (index) => formatter.row(readers.map((read) => read(rowAt(batch, index))));
        },
      };
    },
  };
}
