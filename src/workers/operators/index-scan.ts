import { required } from '../../errors/invariant.ts';
import type { IndexScan } from '../../plan/physical.ts';
import { conditionsOf } from '../../storage/indexes/conditions.ts';
import { RowFetcher } from '../../storage/tables/row-fetcher.ts';
import { Filter } from '../expressions/filter.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import { searchIndex } from '../indexes/search.ts';
import type { Runtime } from '../runtime.ts';
import { picker, type Stream } from '../stream.ts';

export function* indexScan(plan: IndexScan, runtime: Runtime): Stream {
  const snapshot = required(runtime.work.indexSnapshots.get(plan.id), 'index snapshot');
  const columns = plan.sources.map(({ column }) => column);
  const fetcher = new RowFetcher(snapshot.rows, runtime.workspace);
  const filter = plan.predicates.length > 0 && new Filter(plan.predicates, columns, runtime);
  const output = picker(columns, plan.columns);
  const conditions = conditionsOf(plan, (expression) => evaluateOnce(expression, runtime));
  for (const { rows } of searchIndex(plan, snapshot.entries, [conditions])) {
    const batch = fetcher.fetch(rows);
    yield output(filter && batch.count > 0 ? filter.select(batch) : batch);
  }
}
