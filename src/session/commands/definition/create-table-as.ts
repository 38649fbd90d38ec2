import type { BoundCreateTableAs } from '../../../binder/bound-statement.ts';
import { TableLoader } from '../../../writes/rows/table-loader.ts';
import { type Command, done, type RowSource } from '../../command.ts';
import type { Session } from '../../session.ts';
import { writeHost } from '../../write-host.ts';
import { consume } from '../query.ts';
import { openRows } from '../write.ts';
import { moveCatalog } from './definition.ts';

export function createTableAsCommand(bound: BoundCreateTableAs, session: Session): Command {
  return {
    async run(parameters) {
      const source = await openRows(bound.source, parameters, session);
      return done(`SELECT ${await fillNewTable(bound, source, session)}`);
    },
  };
}

/** Makes the table, and gives the number of rows that it got. Closes the source. */
export async function fillNewTable(
  bound: BoundCreateTableAs,
  source: RowSource,
  session: Session,
): Promise<number> {
  let loader: TableLoader;
  try {
    loader = createTable(bound, session);
  } catch (error) {
    await source.close();
    throw error;
  }
  await consume(source, (batch) => loader.append(batch));
  return loader.finish();
}

function createTable({ base, catalog, table }: BoundCreateTableAs, session: Session): TableLoader {
  session.transaction.checkWritable('CREATE TABLE AS');
  moveCatalog(session.transaction.storage, base, catalog);
  return new TableLoader(writeHost(session), table);
}
