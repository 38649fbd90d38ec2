/** The jobs that build and merge the runs of indexes. */
import { Arena } from '../../memory/arena.ts';
import { writeWord } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { Column } from '../../plan/expression.ts';
import { Pins } from '../../storage/groups/pins.ts';
import type {
  IndexJobs,
  MergeTask,
  RunTask,
  SortResult,
  SortTask,
} from '../../storage/indexes/jobs.ts';
import { INDEX_CONTEXT } from '../../storage/indexes/key-maker.ts';
import { type Edge, keyOrderOf } from '../../storage/indexes/key-order.ts';
import { withPage } from '../../storage/indexes/page-reader.ts';
import { rangesMeet, wholeNumberReader } from '../../storage/indexes/row-ranges.ts';
import { entryTypes, type RunGroup } from '../../storage/indexes/run.ts';
import type { FreshGroup } from '../../storage/indexes/sealing.ts';
import { partitionPoint } from '../../storage/indexes/search.ts';
import { findSharedKeys } from '../../storage/indexes/shared-keys.ts';
import { batchesOf } from '../../storage/scan.ts';
import { ScanReader } from '../../storage/tables/scan-reader.ts';
import { BIGINT } from '../../types/sql-type.ts';
import { type Batch, ROW_NUMBER_SIZE, rowAt } from '../../vectors/batch.ts';
import { Filter } from '../expressions/filter.ts';
import { Projector } from '../expressions/projector.ts';
import { type ExpressionRuntime, noOuterValue } from '../runtime.ts';
import { SelectionBuffer } from '../selection.ts';
import { EntrySorter } from './entry-sorter.ts';

const ROW_COLUMN: Column = { kind: 'column', id: -1, name: 'row', type: BIGINT };

function sortIndexEntries(task: SortTask): SortResult {
  return withSorter(task, (sorter, workspace) => {
    const { snapshot, limits, endMorsel } = task;
    const reader = new ScanReader(snapshot, workspace);
    const entriesOf = entryMaker(task, workspace);
    let nextMorsel = task.firstMorsel;
    do {
      for (const batch of reader.read(nextMorsel++)) sorter.add(entriesOf(batch));
    } while (
      nextMorsel < endMorsel &&
      sorter.payloadBytes < limits.pieceGroups * limits.groupBytes
    );
    return { groups: sorter.finish(), nextMorsel };
  });
}

function entryMaker({ definition, scanned, ranges }: SortTask, workspace: Workspace) {
  const { keys, predicate } = definition;
  const columns = [...scanned, ROW_COLUMN];
  const runtime: ExpressionRuntime = {
    workspace,
    context: INDEX_CONTEXT,
    parameters: [],
    kernels: true,
    outerValue: noOuterValue,
  };
  const selection = new SelectionBuffer(workspace);
  const filter = new Filter(predicate ? [predicate] : [], columns, runtime);
  const projector = new Projector([...keys, ROW_COLUMN], columns, runtime);
  return (batch: Batch): Batch => {
    if (ranges && batch.count > 0) {
      const identifierAt = wholeNumberReader(batch.vectors[scanned.length]);
      batch = keepRows(batch, selection, (row) => rangesMeet(ranges, identifierAt(row)));
    }
    if (batch.count > 0) batch = filter.select(batch);
    return batch.count > 0 ? projector.project(batch) : batch;
  };
}

function mergeIndexEntries(task: MergeTask): FreshGroup[] {
  return withSorter(task, (sorter, workspace) => {
    const pins = new Pins(workspace);
    const selection = new SelectionBuffer(workspace);
    const positions = [...entryTypes(task.columns).keys()];
    const addGroup = (group: RunGroup) => {
      const vectors = pins.vectors(group.handle, positions);
      const dead = task.dead.get(group.handle);
      let first = placeOf(task.range.start, group, task);
      for (const batch of batchesOf(vectors, first, placeOf(task.range.end, group, task) - first)) {
        sorter.add(dead ? keepRows(batch, selection, (row) => dead[first + row] === 0) : batch);
        first += batch.count;
      }
      pins.release();
    };
    for (const run of task.inputs) {
      run.forEach(addGroup);
      sorter.endRun();
    }
    return sorter.finish();
  });
}

function placeOf(edge: Edge, group: RunGroup, { columns }: RunTask): number {
  return withPage(group, keyOrderOf(columns), (reader) =>
    partitionPoint(0, group.count, (at) => reader.isBefore(at, edge)),
  );
}

function keepRows(batch: Batch, selection: SelectionBuffer, test: (row: number) => boolean): Batch {
  const { address } = selection;
  let kept = 0;
  for (let index = 0; index < batch.count; index++) {
    const row = rowAt(batch, index);
    if (test(row)) writeWord(address + ROW_NUMBER_SIZE * kept++, row);
  }
  return selection.narrow(batch, kept);
}

function withSorter<Result>(
  task: RunTask,
  use: (sorter: EntrySorter, workspace: Workspace) => Result,
): Result {
  const workspace = new Workspace(new Arena(task.arena));
  try {
    return use(new EntrySorter(task, workspace), workspace);
  } finally {
    workspace.dispose();
  }
}

export const indexJobs: IndexJobs = { sortIndexEntries, mergeIndexEntries, findSharedKeys };
