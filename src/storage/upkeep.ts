/** Keeps tables and indexes in shape with no administrator. It sleeps while nothing is written. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { allTables, type Catalog, type Table } from '../catalog/catalog.ts';
import type { Effort } from './tables/table-store.ts';
import type { StoredTable, Stores } from './transactions/stores.ts';

/** Long enough for the changes of many commits to be settled together. */
const PAUSE_MILLISECONDS = 50;
const PAUSE_AFTER_FAILURE_MILLISECONDS = 5000;

const tablesOfCatalogs = new WeakMap<Catalog, ReadonlyMap<number, Table>>();

export class Upkeep {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private isStopped = false;

  constructor(
    private readonly stores: Stores,
    private readonly committedCatalog: () => Catalog,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Cheap enough for every commit. */
  request(pause = PAUSE_MILLISECONDS): void {
    if (this.timer || this.running || this.isStopped) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.running = this.run();
    }, pause).unref();
  }

  /** VACUUM: all that can be done for the table now. `check` throws to stop it. */
  async vacuum({ storageId }: Table, effort: Effort, check: () => void): Promise<void> {
    while (await this.step(storageId, effort)) {
      await nextTurn();
      check();
    }
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.running;
  }

  /** A step for each table in turn, so that a large one doesn't keep a hot one waiting. */
  private async run(): Promise<void> {
    const failed = new Set<number>();
    for (let isBusy = true; isBusy;) {
      isBusy = false;
      for (const [storageId, stored] of this.stores.tables) {
        if (!isDue(stored) || failed.has(storageId) || this.isStopped) continue;
        try {
          if (await this.step(storageId, 'routine')) isBusy = true;
        } catch (error) {
          failed.add(storageId);
          this.report(error);
        }
      }
      await nextTurn();
    }
    this.running = undefined;
    // What an old snapshot still sees is left for later.
    if (![...this.stores.tables.values()].some(isDue)) return;
    this.request(failed.size > 0 ? PAUSE_AFTER_FAILURE_MILLISECONDS : PAUSE_MILLISECONDS);
  }

  /** True if there is more to do at once. */
  private async step(storageId: number, effort: Effort): Promise<boolean> {
    const stored = this.stores.tables.get(storageId);
    if (!stored) return false;
    stored.isTouched = false;
    let hasMore = await stored.rows.upkeep(this.committedTable(storageId), effort);
    for (const index of stored.indexes) if (await index.upkeep()) hasMore = true;
    if (hasMore) stored.isTouched = true;
    return hasMore;
  }

  private committedTable(storageId: number): Table | undefined {
    const catalog = this.committedCatalog();
    const tables =
      tablesOfCatalogs.get(catalog) ?? new Map(allTables(catalog).map((it) => [it.storageId, it]));
    tablesOfCatalogs.set(catalog, tables);
    return tables.get(storageId);
  }
}

function isDue({ isTouched, rows }: StoredTable): boolean {
  return isTouched || rows.wantsUpkeep;
}
