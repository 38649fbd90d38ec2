import type { Index, Table } from '../../catalog/catalog.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { SealedGroup } from '../../storage/groups/row-group.ts';
import { isSmallLoad } from '../../storage/load-limits.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import type { RowId, RowRange } from '../../storage/stamps.ts';
import { TableWriter } from '../../storage/table-writer.ts';
import type { Batch } from '../../vectors/batch.ts';
import { BatchRules } from '../../workers/loading/batch-rules.ts';
import { RowChanger } from './row-changer.ts';
import { rowReader } from './scans.ts';
import { findDuplicate } from './unique-key.ts';
import { duplicateKey } from './violations.ts';
import type { WriteHost } from './write-host.ts';

const ROWS_BETWEEN_PAUSES = 32;

/** Adds to an error which row of the load it is about. Rows count from 0. */
export type Locator = (error: unknown, ordinal: number) => unknown;

/**
 * Inserts any number of rows under all of a table's rules. The first few go in one at a time. The
 * rest are sealed as groups and attached whole, and their keys are checked afterwards, all at once.
 * Wait for each call before the next. A rollback aborts it.
 */
export class TableLoader {
  readonly writer: TableWriter;
  private readonly changer: RowChanger;
  private readonly workspace: Workspace;
  private batchRules: BatchRules | undefined;
  private singleRows = 0;
  private isBulk = false;

  constructor(
    private readonly host: WriteHost,
    private readonly table: Table,
    private readonly locate: Locator = (error) => error,
  ) {
    const { transaction } = host;
    this.changer = new RowChanger(host, table);
    this.writer = new TableWriter(table, transaction.host);
    this.workspace = new Workspace(transaction.host.blocks.arena);
    transaction.onRollback(() => this.abort());
  }

  /** No job can apply the table's rules, so all rows must come through `append`. */
  get needsEachRow(): boolean {
    return this.changer.rules.waitingChecks.length > 0;
  }

  /** The batch has all of the table's columns. What it has for generated ones is not read. */
  append(batch: Batch): MaybePromise<void> {
    this.writer.checkOpen();
    if (batch.count === 0) return undefined;
    this.isBulk ||= !this.needsEachRow && !isSmallLoad(this.singleRows + batch.count, 0);
    return this.isBulk ? this.writer.append(this.complete(batch)) : this.insertRows(batch);
  }

  /** Adds rows that a job seals, once it has applied the table's row rules to them. */
  appendGroup(startJob: () => Promise<SealedGroup>): MaybePromise<void> {
    this.isBulk = true;
    return this.writer.appendGroup(startJob);
  }

  /** Gives the number of rows. */
  async finish(): Promise<number> {
    this.workspace.dispose();
    const groups = await this.writer.finish();
    const ranges =
      groups.length > 0 ? await this.host.transaction.attachGroups(this.table, groups) : [];
    if (ranges.length > 0) await this.checkAttached(ranges);
    await this.changer.finish();
    return ranges.reduce((total, { count }) => total + count, this.singleRows);
  }

  abort(): void {
    this.workspace.dispose();
    void this.writer.abort();
  }

  private async insertRows(batch: Batch): Promise<void> {
    const read = rowReader(batch, this.table.columns);
    for (let index = 0; index < batch.count; index++) {
      try {
        const inserted = this.changer.insert(read(index));
        if (inserted instanceof Promise) await inserted;
      } catch (error) {
        throw this.locate(error, this.singleRows);
      }
      if (++this.singleRows % ROWS_BETWEEN_PAUSES === 0) await this.host.pace();
    }
  }

  private complete(batch: Batch): Batch {
    const { rules } = this.changer;
    const { context, kernels } = this.host;
    const { workspace } = this;
    this.batchRules ??= new BatchRules(rules.row, { workspace, context, kernels });
    const read = rowReader(batch, this.table.columns);
    return this.batchRules.complete(batch, (index) => rules.checker.complete(read(index), context));
  }

  private async checkAttached(ranges: readonly RowRange[]): Promise<void> {
    const { table } = this;
    const { rules, events } = this.changer;
    for (const { index } of rules.immediateKeys) await this.checkUnique(index, ranges);
    for (const reference of rules.references) {
      events.push({ kind: 'loaded-children', table, reference, ranges });
    }
    for (const unique of rules.deferrableKeys) {
      events.push({ kind: 'loaded-keys', table, unique, ranges });
    }
  }

  private async checkUnique(index: Index, ranges: readonly RowRange[]): Promise<void> {
    const { transaction, context } = this.host;
    const key = await findDuplicate(this.host, index, ranges);
    if (!key) return;
    const error = duplicateKey(transaction.catalog, index, key, context);
    const holders = transaction.findRows(index, key, 'latest');
    const loaded = holders.flatMap((row) => offsetIn(ranges, row) ?? []).sort((a, b) => a - b);
    // The first to take a key is not at fault, unless the table had it before.
    const offender = loaded[loaded.length < holders.length ? 0 : 1];
    throw this.locate(error, this.singleRows + offender);
  }
}

function offsetIn(ranges: readonly RowRange[], row: RowId): number | undefined {
  let before = 0;
  for (const { first, count } of ranges) {
    if (row >= first && row < first + count) return before + row - first;
    before += count;
  }
  return undefined;
}
