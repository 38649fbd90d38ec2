import type { BoundCopyFrom, BoundCopyTo } from '../../binder/bound-statement.ts';
import { CopyFormatter } from '../../copy/copy-to.ts';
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
      const loader = new CopyFrom(bound, writeHost(session), session.services.execution.runJob);
      return { kind: 'copy-in', fieldCount: bound.positions.length, loader };
    },
  };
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
        source: await openRows(source, parameters, session),
        linesOf(batch) {
          const readers = columns.map(({ type }, index) => valueReader(batch.vectors[index], type));
          return (index) => formatter.row(readers.map((read) => read(rowAt(batch, index))));
        },
      };
    },
  };
}
