import type { Table } from '../../catalog/catalog.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import { CheckedWriter } from './checked-writer.ts';
import { settle } from './deferred.ts';
import type { WriteHost } from './write-host.ts';

/** One statement's inserts, updates and deletes of one table. Wait for each call before the next. */
export class RowChanger extends CheckedWriter {
  constructor(host: WriteHost, table: Table) {
    super(host, table, []);
  }

  /** At the statement's end: checks foreign keys and deferrable keys, and carries out actions. */
  finish(): MaybePromise<void> {
    return this.events.length === 0 ? undefined : settle(this.host, this.events.splice(0));
  }
}

/** `finish` for a statement that has changed several tables. */
export function finishTogether(host: WriteHost, changers: readonly RowChanger[]): Promise<void> {
  const events = changers.flatMap((changer) => changer.events.splice(0));
  return settle(host, events);
}
