/** INSERT and CREATE TABLE AS. */
import type { BoundCreateTableAs, BoundInsert } from '../../binder/bound-statement.ts';
import type { TableWriter } from '../../storage/table-writer.ts';
import { type Command, done, type RowSource } from '../command.ts';
import type { Session } from '../session.ts';
import { consume, planQuery, startQuery } from './query.ts';

type Insertion = BoundInsert | BoundCreateTableAs;

export function insertCommand(bound: Insertion, session: Session): Command {
  return {
    async run(parameters) {
      const writer = openTarget(bound, session);
      const source = startQuery(planQuery(bound.query, parameters, session), session);
      const rowCount = await insertRows(source, writer);
      return done(bound.kind === 'insert' ? `INSERT 0 ${rowCount}` : `SELECT ${rowCount}`);
    },
  };
}

export function openTarget(bound: Insertion, session: Session): TableWriter {
  const { transaction } = session;
  transaction.checkWritable(bound.kind === 'insert' ? 'INSERT' : 'CREATE TABLE AS');
  if (bound.kind === 'create-table-as') transaction.storage.changeCatalog(bound.catalog);
  return transaction.storage.openWriter(bound.table, session.context());
}

export async function insertRows(source: RowSource, writer: TableWriter): Promise<number> {
  const rowCount = await consume(source, (batch) => writer.append(batch));
  await writer.finish();
  return rowCount;
}
