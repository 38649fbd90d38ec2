import { required } from '../../errors/invariant.ts';
import type { Column } from '../../plan/expression.ts';
import type { TableScan } from '../../plan/physical.ts';
import type { TableSnapshot } from '../../storage/scan.ts';
import { ScanReader } from '../../storage/tables/scan-reader.ts';
import type { Batch } from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import { KeyFilter } from '../join/key-filter.ts';
import { link } from '../join/link.ts';
import type { Runtime } from '../runtime.ts';
import { picker, type Resumable, type Stream } from '../stream.ts';
import { claimMorsels } from './morsels.ts';

export function* tableScan(plan: TableScan, runtime: Runtime): Stream {
  const snapshot = required(runtime.work.snapshots.get(plan.id), 'snapshot');
  const columns = plan.sources.map(({ column }) => column);
  const filter = new Filter(plan.predicates, columns, runtime);
  const byJoins = yield* joinFilters(plan, columns, runtime);
  const output = picker(columns, plan.columns);
  const reader = new ScanReader(snapshot, runtime.workspace);
  for (const morsel of morselsToRead(plan, snapshot, runtime)) {
    for (const { batch, hidden } of reader.windows(morsel)) {
      yield output(filter.select(batch, byJoins, hidden));
    }
  }
}

/** So few rows aren't worth dividing, and one reader keeps them in their order. */
const MOST_UNDIVIDED_ROWS = 256;

function morselsToRead(
  plan: TableScan,
  { morselCount, rowCount }: TableSnapshot,
  runtime: Runtime,
): Iterable<number> {
  if (!plan.parallel || rowCount > MOST_UNDIVIDED_ROWS)
    return claimMorsels(plan, morselCount, runtime);
  return claimMorsels(plan, 1, runtime).next().done ? [] : Array(morselCount).keys();
}

/** Gives the function that drops rows which the joins above would drop, most selective join first. */
function* joinFilters(
  plan: TableScan,
  columns: readonly Column[],
  { work, privateTables, workspace }: Runtime,
): Resumable<(batch: Batch) => Batch> {
  const filters: { keys: (batch: Batch) => Batch; filter: KeyFilter }[] = [];
  for (const { join, columns: keys } of plan.joinFilters) {
    const table = required(work.joinTables.get(join) ?? privateTables.get(join), 'join table');
    yield* link(table);
    filters.push({ keys: picker(columns, keys), filter: new KeyFilter(table, workspace) });
  }
  return (batch) => {
    filters.sort((left, right) => left.filter.passRate - right.filter.passRate);
    for (const { keys, filter } of filters) {
      if (batch.count > 0) batch = filter.selectIfUseful(batch, keys(batch).vectors);
    }
    return batch;
  };
}
