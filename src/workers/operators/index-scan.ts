import { required } from '../../errors/invariant.ts';
import type { IndexScan } from '../../plan/physical.ts';
import { conditionsOf, rangesOf } from '../../storage/indexes/conditions.ts';
import { RangeReader } from '../../storage/indexes/cursor.ts';
import { keyOrderOf } from '../../storage/indexes/key-order.ts';
import type { IndexEntries } from '../../storage/indexes/run.ts';
import type { RowId } from '../../storage/stamps.ts';
import { RowFetcher } from '../../storage/tables/row-fetcher.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { Runtime } from '../runtime.ts';
import { PAUSE, picker, type Stream } from '../stream.ts';

/** Batches start small, since a LIMIT or an EXISTS above may want only the first few rows. */
const FIRST_BATCH = 16;
const BATCH_GROWTH = 4;
/** A fetched row costs far more than a scanned one, and a batch must not hold its thread for long. */
const LARGEST_BATCH = BATCH_SIZE / 8;
const RANGES_PER_BATCH = 128;

export function* indexScan(plan: IndexScan, runtime: Runtime): Stream {
  const { entries, rows } = required(runtime.work.indexSnapshots.get(plan.id), 'index snapshot');
  const columns = plan.sources.map(({ column }) => column);
  const fetcher = new RowFetcher(rows, runtime.workspace);
  const filter = plan.predicates.length > 0 && new Filter(plan.predicates, columns, runtime);
  const output = picker(columns, plan.columns);
  for (const found of rowsInRange(plan, entries, runtime)) {
    const batch = found.length > 0 ? fetcher.fetch(found) : PAUSE;
    yield output(filter && batch.count > 0 ? filter.select(batch) : batch);
  }
}

function* rowsInRange(
  plan: IndexScan,
  { columns, runs }: IndexEntries,
  runtime: Runtime,
): Generator<RowId[]> {
  const order = keyOrderOf(columns);
  const conditions = conditionsOf(plan, (expression) => evaluateOnce(expression, runtime));
  let found: RowId[] = [];
  let length = FIRST_BATCH;
  let rangesRead = 0;
  for (const range of rangesOf(conditions, order, plan.backward)) {
    const reader = new RangeReader(runs, range, order, plan.backward);
    let hasMore;
    do {
      hasMore = reader.fill(found, length);
      if (found.length < length && ++rangesRead % RANGES_PER_BATCH !== 0) continue;
      yield found;
      found = [];
      length = Math.min(length * BATCH_GROWTH, LARGEST_BATCH);
    } while (hasMore);
  }
  if (found.length > 0) yield found;
}
