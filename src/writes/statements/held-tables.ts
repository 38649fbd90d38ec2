import type { HeldTable } from '../../binder/changes/bound-write.ts';
import type { TableStatistics } from '../../catalog/statistics.ts';
import { required } from '../../errors/invariant.ts';
import { Arena, type MemoryBudget } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import { snapshotOfBatches, type TableSnapshot } from '../../storage/scan.ts';
import { HeldRows } from './held-rows.ts';

const ASSUMED_ROWS = 100;
const USUAL_VALUE_BYTES = 16;

/** The results of one statement's steps, which its later queries read like tables. */
export class HeldTables {
  private tables: Map<number, HeldRows> | undefined;
  private arena: Arena | undefined;
  private region: Region | undefined;

  constructor(private readonly budget: MemoryBudget) {}

  get isEmpty(): boolean {
    return this.tables === undefined;
  }

  create({ oid, types }: HeldTable): HeldRows {
    const rows = new HeldRows(
      types,
      () => (this.region ??= Region.create((this.arena ??= Arena.create(this.budget)))),
    );
    (this.tables ??= new Map()).set(oid, rows);
    return rows;
  }

  /** For EXPLAIN, which plans the readers of steps that it doesn't run. */
  expect(table: HeldTable): void {
    this.create(table).rowCount = ASSUMED_ROWS;
  }

  rowsOf(oid: number): HeldRows {
    return required(this.tables?.get(oid), 'rows of a step');
  }

  statistics(oid: number): TableStatistics {
    const { rowCount } = this.rowsOf(oid);
    const column = {
      nullFraction: 0,
      distinctCount: Math.max(1, rowCount),
      averageWidth: USUAL_VALUE_BYTES,
      minimum: null,
      maximum: null,
      sample: [],
    };
    return { version: 0, rowCount, column: () => column };
  }

  openScan(oid: number, positions: readonly number[]): TableSnapshot {
    return snapshotOfBatches(this.rowsOf(oid).batches(), positions);
  }

  /** No query may still be reading them. */
  dispose(): void {
    this.arena?.dispose();
    this.arena = this.region = undefined;
  }
}
