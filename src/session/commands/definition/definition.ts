/** CREATE, ALTER, DROP and their like. The binder has worked out the next catalog, and what it takes. */
import type { BoundDefinition } from '../../../binder/bound-statement.ts';
import { checkWithinBounds } from '../../../binder/definitions/sequence-options.ts';
import type { DefinitionWork, Rewrite } from '../../../binder/definitions/work.ts';
import { type Catalog, type Sequence, type Table, withRelation } from '../../../catalog/catalog.ts';
import { SqlError } from '../../../errors/sql-error.ts';
import type { Transaction } from '../../../storage/transaction.ts';
import { mergeCatalogs } from '../../../storage/transactions/catalog-merge.ts';
import { checkNoPendingEvents } from '../../../writes/rows/deferred.ts';
import { TableLoader } from '../../../writes/rows/table-loader.ts';
import {
  buildIndexChecked,
  validateConstraint,
  validateNotNull,
} from '../../../writes/rows/validation.ts';
import type { WriteHost } from '../../../writes/rows/write-host.ts';
import { type Command, done } from '../../command.ts';
import type { Session } from '../../session.ts';
import { writeHost } from '../../write-host.ts';

export function definitionCommand(bound: BoundDefinition, session: Session): Command {
  const { tag, notices, work } = bound;
  return {
    async run() {
      session.transaction.checkWritable(tag);
      if (work.standalone) session.transaction.checkOutsideBlock(work.standalone);
      for (const { table, command } of work.settled) checkSettled(table, command, session);
      for (const notice of notices)
        session.notify(notice.condition === 'warning' ? 'warning' : 'notice', notice);
      await applyDefinition(bound, writeHost(session));
      return done(tag);
    },
  };
}

/** No lock keeps a session from itself: its own suspended queries and deferred checks hold the table. */
function checkSettled(
  table: Table,
  command: string,
  { portals, transaction, tablesInUse }: Session,
): void {
  checkNoPendingEvents(transaction.storage, table, command);
  if (!portals.isReading(table.oid) && !tablesInUse.has(table.oid)) return;
  const message = `cannot ${command} "${table.name}" because it is being used by active queries in this session`;
  throw new SqlError('objectInUse', message);
}

/** A failure midway leaves it to the rollback to take the catalog back. */
async function applyDefinition({ base, catalog, work }: BoundDefinition, host: WriteHost) {
  const { transaction } = host;
  const finalCatalog = () =>
    work.continued.reduce((next, old) => continueSequence(next, old, transaction), catalog);
  if (work.rewrite) await rewriteTable(base, work.rewrite, finalCatalog, host);
  else moveCatalog(transaction, base, finalCatalog());
  await checkOldRows(work, host);
}

/** The transaction may have seen others' commits since it had `from`, and must keep them. */
export function moveCatalog(transaction: Transaction, from: Catalog, to: Catalog): void {
  if (from === to) return;
  const current = transaction.catalog;
  transaction.changeCatalog(current === from ? to : mergeCatalogs(from, to, current));
}

/** A sequence's value is not in the catalog, and is only certain now that it is locked. */
function continueSequence(catalog: Catalog, old: Sequence, transaction: Transaction): Catalog {
  const sequence = catalog.relations.get(old.oid);
  if (sequence?.kind !== 'sequence') return catalog;
  const initial = transaction.sequences.current(old);
  checkWithinBounds('RESTART', initial.value, sequence);
  return withRelation(catalog, { ...sequence, initial });
}

/** A scan finds its table by the catalog, so the new table may only come once the old one is open. */
async function rewriteTable(
  base: Catalog,
  { catalog: staged, table, query }: Rewrite,
  finalCatalog: () => Catalog,
  host: WriteHost,
): Promise<void> {
  let loader: TableLoader | undefined;
  const startLoading = (): TableLoader => {
    moveCatalog(host.transaction, staged, finalCatalog());
    return new TableLoader(host, table);
  };
  moveCatalog(host.transaction, base, staged);
  // In order, so that a new serial column counts the rows as they were stored.
  await host.readLatest(query, (batch) => (loader ??= startLoading()).append(batch), 'in order');
  await (loader ?? startLoading()).finish();
}

/** Indexes come first, because the planner takes every index in the catalog to be complete. */
async function checkOldRows(work: DefinitionWork, host: WriteHost): Promise<void> {
  for (const index of work.indexes) await buildIndexChecked(host, index);
  for (const { table, position } of work.notNull) await validateNotNull(host, table, position);
  for (const { table, constraint } of work.constraints) {
    await validateConstraint(host, table, constraint);
  }
  for (const { query, error } of work.probes) {
    await host.readLatest(query, ({ count }) => {
      if (count > 0) throw error;
    });
  }
}
