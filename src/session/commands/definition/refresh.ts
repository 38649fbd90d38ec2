import type { BoundRefresh } from '../../../binder/bound-statement.ts';
import { REFRESH } from '../../../binder/definitions/materialized-view.ts';
import { TableLoader } from '../../../writes/rows/table-loader.ts';
import { buildIndexChecked } from '../../../writes/rows/validation.ts';
import { type Command, done, type RowSource } from '../../command.ts';
import type { Session } from '../../session.ts';
import { writeHost } from '../../write-host.ts';
import { consume } from '../query.ts';
import { openRows, writeCommand } from '../write.ts';
import { definitionCommand } from './definition.ts';

export function refreshCommand(bound: BoundRefresh, session: Session): Command {
  return {
    async run() {
      session.transaction.checkWritable(REFRESH);
      const source = await openRows(bound.source, [], session);
      await fill(bound, source, session).finally(() => source.close());
      for (const index of bound.indexes) await buildIndexChecked(writeHost(session), index);
      return done(REFRESH);
    },
  };
}

async function fill({ emptying, table }: BoundRefresh, source: RowSource, session: Session) {
  const command =
    emptying.kind === 'write'
      ? writeCommand(emptying, session)
      : definitionCommand(emptying, session);
  await command.run([]);
  session.transaction.storage.advanceCommand();
  const loader = new TableLoader(writeHost(session), table);
  await consume(source, (batch) => loader.append(batch));
  await loader.finish();
}
