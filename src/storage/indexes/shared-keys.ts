/** The search for keys that several entries have, which is how a load's unique keys are checked. */
import { notDistinct } from '../../kernels/compare.ts';
import { columnReader } from '../../kernels/item.ts';
import { KernelCache, KernelSite, selectRows } from '../../kernels/kernel.ts';
import { Arena } from '../../memory/arena.ts';
import { type Address, readWord } from '../../memory/heap.ts';
import { Workspace } from '../../memory/workspace.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, createBatch, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import { i32 } from '../../wasm/instructions.ts';
import { Pins } from '../groups/pins.ts';
import type { SharedKeysTask } from './jobs.ts';
import { after, before, type KeyColumn, type KeyOrder, keyOrderOf } from './key-order.ts';
import { type PageReader, withPage } from './page-reader.ts';
import { rangesMeet } from './row-ranges.ts';
import { pagesOverlapping, type Run, type RunGroup } from './run.ts';
import { partitionPoint, pointNearLow } from './search.ts';

/** A task for each group that may have one of the rows. */
export function* sharedKeysTasks(
  runs: readonly Run[],
  common: Omit<SharedKeysTask, 'group' | 'others'>,
): Generator<SharedKeysTask> {
  const { columns, ranges } = common;
  for (const group of runs.flat()) {
    if (ranges && !rangesMeet(ranges, group.leastRow, group.greatestRow)) continue;
    const span = { start: before(group.first.key), end: after(group.last.key) };
    const near = runs.flatMap((run) => pagesOverlapping(run, span, keyOrderOf(columns)));
    yield { ...common, group, others: near.filter((other) => other !== group) };
  }
}

export function findSharedKeys(task: SharedKeysTask): Value[][] {
  const { group, ranges, nullsAreEqual } = task;
  const order = keyOrderOf(task.columns);
  const isShared = findRepeats(task);
  return withPage(group, order, (reader) => {
    const isWanted = (at: number) => !ranges || rangesMeet(ranges, reader.rowAt(at));
    for (const other of task.others) {
      for (const at of placesAlsoIn(other, { reader, count: group.count, isWanted }, order)) {
        isShared[at] = 1;
      }
    }
    const keys: Value[][] = [];
    for (let at = isShared.indexOf(1); at >= 0; at = isShared.indexOf(1, at + 1)) {
      if (!isWanted(at)) continue;
      const key = reader.keyAt(at);
      if (nullsAreEqual || !key.includes(null)) keys.push(key);
      at = endOfKey(reader, key, at, group.count) - 1;
    }
    return keys;
  });
}

function endOfKey(reader: PageReader, key: readonly Value[], at: number, count: number): number {
  return pointNearLow(at + 1, count, (later) => reader.compareKeyAt(later, key) === 0);
}

interface RepeatInput {
  readonly batch: Batch;
  readonly output: Address;
}

const repeatKernels = new KernelCache<RepeatInput>();

/** Selects the entries whose keys equal those of the next. */
function repeatSite(columns: readonly KeyColumn[]): KernelSite<RepeatInput> {
  return new KernelSite(repeatKernels, JSON.stringify(columns), (code, example) => {
    const readers = columns.map(({ type }, at) => columnReader(code, example, at, type));
    selectRows(code, example, (row) => {
      const next = code.let(i32.add(row, 1));
      const equalities = readers.map((read) => code.let(notDistinct(code, read(row), read(next))));
      return equalities
        .map((equal) => i32.notEqual(equal, 0))
        .reduce((all, equal) => i32.and(all, equal));
    });
  });
}

/** A byte for each entry of the group: 1 if a neighbour has its key. */
function findRepeats({ arena, columns, group }: SharedKeysTask): Uint8Array {
  const workspace = new Workspace(new Arena(arena));
  try {
    const vectors = new Pins(workspace).vectors(group.handle, [...columns.keys()]);
    const output = workspace.allocate(group.count * ROW_NUMBER_SIZE);
    const count = repeatSite(columns).run({ batch: createBatch(vectors, group.count - 1), output });
    const flags = new Uint8Array(group.count);
    for (let index = 0; index < count; index++) {
      const at = readWord(output + index * ROW_NUMBER_SIZE);
      flags[at] = flags[at + 1] = 1;
    }
    return flags;
  } finally {
    workspace.dispose();
  }
}

interface Searched {
  readonly reader: PageReader;
  readonly count: number;
  isWanted(at: number): boolean;
}

/** A wanted entry for each key that the other group has too. Each side skips to the other's next key. */
function placesAlsoIn(other: RunGroup, own: Searched, order: KeyOrder): number[] {
  const { reader, count } = own;
  const firstFrom = (key: readonly Value[], at: number) =>
    pointNearLow(at, count, (later) => reader.compareKeyAt(later, key) < 0);
  const end = partitionPoint(0, count, (at) => reader.compareKeyAt(at, other.last.key) <= 0);
  const places: number[] = [];
  withPage(other, order, (theirs) => {
    for (let at = firstFrom(other.first.key, 0), place = 0; at < end;) {
      if (!own.isWanted(at)) {
        at++;
        continue;
      }
      const key = reader.keyAt(at);
      place = pointNearLow(place, other.count, (later) => theirs.compareKeyAt(later, key) < 0);
      const isFound = theirs.compareKeyAt(place, key) === 0;
      if (isFound) places.push(at);
      at = isFound ? endOfKey(reader, key, at, count) : firstFrom(theirs.keyAt(place), at + 1);
    }
  });
  return places;
}
