/** ANALYZE and TRUNCATE. */
import type { BoundAnalyze, BoundTruncate } from '../../binder/bound-statement.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';

export function analyzeCommand({ tables, notices }: BoundAnalyze, session: Session): Command {
  return {
    run() {
      for (const notice of notices) session.notify('warning', notice);
      for (const table of tables) session.transaction.storage.analyze(table.oid);
      return done('ANALYZE');
    },
  };
}

export function truncateCommand({ tables }: BoundTruncate, { transaction }: Session): Command {
  return {
    run() {
      transaction.checkWritable('TRUNCATE TABLE');
      for (const table of tables) transaction.storage.truncate(table);
      return done('TRUNCATE TABLE');
    },
  };
}
