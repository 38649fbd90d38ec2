import { required } from '../../errors/invariant.ts';
import type { Region } from '../../memory/region.ts';
import type { Column, ColumnId } from '../../plan/expression.ts';
import type { FirstOfGroup, HashAggregate } from '../../plan/physical.ts';
import { type Batch, BATCH_SIZE, createBatch, withVectors } from '../../vectors/batch.ts';
import { Ties } from '../operators/ties.ts';
import { fieldVector } from '../rows/row-layout.ts';
import { batchChunks } from '../rows/row-set.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { PAUSE, picker, type Stream, transform } from '../stream.ts';
import { Feed, feedKey, type PlacedCall, type ResultReader, stateTypeOf } from './feed.ts';
import { GroupTable } from './group-table.ts';
import { gatheringTexts, SortedFeed, sortedFeedKey } from './sorted-feed.ts';

/**
 * A partial aggregation that expects to hold all its groups in the outer caches keeps them. One that
 * doesn't gives them up whenever they outgrow the inner cache, which still merges runs of equal keys.
 */
const GROUPS_IN_OUTER_CACHE = 2 ** 19;
const GROUPS_IN_INNER_CACHE = 2 ** 15 - BATCH_SIZE;

const MOST_GROUPS_PRESIZED = 2 ** 16;

function mostGroupsOf({ phase, estimate }: HashAggregate, shares: number): number {
  if (phase !== 'partial') return Infinity;
  const fits = estimate.rows / shares <= GROUPS_IN_OUTER_CACHE / 2;
  return fits ? GROUPS_IN_OUTER_CACHE : GROUPS_IN_INNER_CACHE;
}

export function* hashAggregate(plan: HashAggregate, runtime: Runtime): Stream {
  if (plan.sortedBy) return yield* aggregateSorted(plan, plan.sortedBy, runtime);
  const mostGroups = mostGroupsOf(plan, runtime.work.shares);
  const expected = Math.min(plan.estimate.rows / runtime.work.shares, mostGroups);
  const aggregation = new Aggregation(plan, Math.min(expected, MOST_GROUPS_PRESIZED), runtime);
  for (const batch of runtime.open(plan.input, runtime)) {
    if (batch.count > 0) aggregation.add(batch);
    if (aggregation.groupCount >= mostGroups) {
      yield* aggregation.results();
      aggregation.clear();
    }
    yield PAUSE;
  }
  yield* aggregation.results();
}

/** Only the groups of a batch's last sort key can still grow, so all others are given at once. */
function* aggregateSorted(
  plan: HashAggregate,
  sortedBy: readonly Column[],
  runtime: Runtime,
): Stream {
  const aggregation = new Aggregation(plan, 0, runtime);
  for (const batch of runtime.open(plan.input, runtime)) {
    if (batch.count > 0) {
      const ended = new Ties(sortedBy, plan.input.columns, batch, batch.count - 1).startIn(batch);
      if (ended > 0) {
        aggregation.add(sliceBatch(batch, 0, ended));
        yield* aggregation.results();
        aggregation.clear();
      }
      aggregation.add(sliceBatch(batch, ended, batch.count - ended));
    }
    yield PAUSE;
  }
  yield* aggregation.results();
}

class Aggregation {
  private readonly table: GroupTable;
  private readonly feeds: readonly (Feed | SortedFeed)[];
  private readonly pickKeys: (batch: Batch) => Batch;
  private scratch: Region | undefined;

  constructor(
    private readonly plan: HashAggregate,
    expectedGroups: number,
    private readonly runtime: Runtime,
  ) {
    const { keys, aggregates, input } = plan;
    const keyTypes = keys.map(({ type }) => type);
    const stateTypes = aggregates.map(stateTypeOf);
    this.table = new GroupTable(keyTypes, stateTypes, runtime.workspace, {
      expectedGroups,
      leadingKeys: plan.leadingKeys,
    });
    this.pickKeys = picker(input.columns, keys);

    const callsByFeed = new Map<string, PlacedCall[]>();
    aggregates.map(gatheringTexts).forEach((call, index) => {
      const placed = { call, field: this.table.layout.fields[keys.length + index] };
      const key = call.sort ? sortedFeedKey(call, call.sort) : feedKey(call);
      callsByFeed.set(key, [...(callsByFeed.get(key) ?? []), placed]);
    });
    this.feeds = [...callsByFeed.values()].map(
      (calls) => new (calls[0].call.sort ? SortedFeed : Feed)(calls, plan, this.table, runtime),
    );
    if (keys.length === 0) this.table.addOnlyGroup();
  }

  get groupCount(): number {
    return this.table.size;
  }

  add(batch: Batch): void {
    if (this.plan.keys.length > 0) this.table.add(this.pickKeys(batch));
    for (const feed of this.feeds) feed.update(batch);
  }

  *results(): Stream {
    const { table, plan } = this;
    const { fields, size } = table.layout;
    const readersByColumn = new Map<ColumnId, ResultReader>();
    for (const feed of this.feeds) {
      const readers = feed instanceof Feed ? feed.finish() : yield* feed.finish();
      for (const [id, read] of readers) readersByColumn.set(id, read);
    }
    plan.keys.forEach(({ id }, at) => {
      const read: ResultReader = ({ address }) =>
        fieldVector(fields[at], table.keyFacts[at], address, size);
      readersByColumn.set(id, read);
    });
    const readers = plan.columns.map(({ id, name }) => required(readersByColumn.get(id), name));
    const scratch = (this.scratch ??= this.runtime.workspace.createRegion());
    for (const chunk of batchChunks(table.take(), table.layout)) {
      scratch.reset();
      const vectors = readers.map((read) => read(chunk, scratch));
      yield createBatch(vectors, chunk.count);
    }
  }

  clear(): void {
    this.table.clear();
    for (const feed of this.feeds) if (feed instanceof Feed) feed.clear();
  }
}

export function firstOfGroup(plan: FirstOfGroup, runtime: Runtime): Stream {
  const keyTypes = plan.keys.map(({ type }) => type);
  const table = new GroupTable(keyTypes, [], runtime.workspace);
  const pickKeys = picker(plan.input.columns, plan.keys);
  const output = picker(plan.input.columns, plan.columns);
  return transform(runtime.open(plan.input, runtime), (batch) =>
    output(withVectors(table.add(pickKeys(batch)), batch.vectors)),
  );
}
