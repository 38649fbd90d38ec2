/** VACUUM and ANALYZE: at once, what the upkeep loop would do in time. */
import type { BoundMaintenance } from '../../binder/bound-statement.ts';
import { findTable, type Table } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';

export function maintenanceCommand(bound: BoundMaintenance, session: Session): Command {
  return {
    async run() {
      const { transaction } = session;
      if (bound.tag === 'VACUUM') transaction.checkOutsideBlock('VACUUM');
      for (const notice of bound.notices) session.notify('warning', notice);
      const { storage } = transaction;
      // It reads no rows itself, and must not keep alive what it is to free.
      storage.endStatement();
      for (const table of bound.tables) {
        const beforeLock = storage.savepoint();
        const locked = await lock(table, bound, session);
        if (locked) await maintain(locked, bound, session);
        if (!transaction.inBlock) storage.rollBackTo(beforeLock);
      }
      return done(bound.tag);
    },
  };
}

/** Gives the table as it is once locked, unless it has gone or is skipped. */
async function lock(
  { oid, name }: Table,
  { tag, skipsLocked }: BoundMaintenance,
  session: Session,
): Promise<Table | undefined> {
  const { storage } = session.transaction;
  session.interrupts.check();
  if (skipsLocked && !storage.tryLock(oid, 'share update exclusive')) {
    const message = `skipping ${tag.toLowerCase()} of "${name}" --- lock not available`;
    session.notify('warning', new SqlError('lockNotAvailable', message));
    return undefined;
  }
  await storage.lockTable(oid, 'share update exclusive');
  storage.refreshCatalog();
  return findTable(storage.catalog, oid);
}

async function maintain(table: Table, bound: BoundMaintenance, session: Session): Promise<void> {
  const { services, interrupts, transaction } = session;
  const announce = (verb: string) => {
    const message = `${verb} "${table.schema}.${table.name}"`;
    if (bound.verbose) session.notify('info', new SqlError('successfulCompletion', message));
  };
  if (bound.tag === 'VACUUM') {
    announce('vacuuming');
    const effort = bound.full ? 'full' : 'vacuum';
    await services.database.upkeep.vacuum(table, effort, () => interrupts.check());
  }
  if (bound.analyzes) {
    announce('analyzing');
    await transaction.storage.tableStore(table).analyze(table);
  }
}
