import type { Address } from '../memory/heap.ts';
import { definitionOf } from '../types/registry.ts';
import type { SqlType } from '../types/sql-type.ts';
import type { Datum } from '../types/value.ts';
import { type Batch, BATCH_SIZE, createBatch } from '../vectors/batch.ts';
import { sliceVector, type Vector } from '../vectors/vector.ts';
import type { Contents } from './contents.ts';
import { bufferVector } from './row-buffer.ts';
import { groupVector, type RowGroup } from './row-group.ts';

/** Inclusive, and in the column's type. A scan may still give rows that lie outside it. */
export interface ColumnBound {
  readonly position: number;
  readonly low?: Datum;
  readonly high?: Datum;
}

/** Called on the main thread. */
export type ScanOpener = (
  tableOid: number,
  positions: readonly number[],
  bounds: readonly ColumnBound[],
) => TableSnapshot;

/** What one scan reads. Plain data that is cheap to send to a worker. */
export interface TableSnapshot {
  readonly morselCount: number;
  /** In all the morsels. */
  readonly rowCount: number;
  readonly positions: readonly number[];
  /** For each morsel: its source, its first row there, and its number of rows. */
  readonly morsels: readonly number[];
  /** A source is a row group's address, or the bitwise complement of an index into these. */
  readonly tails: readonly (readonly Vector[])[];
}

const MORSEL_FIELDS = 3;
const USUAL_MORSEL_ROWS = 20480;

/** The morsels of the parts in order, without the row groups that the bounds rule out. */
export function planScan(
  parts: readonly Contents[],
  typeAt: (position: number) => SqlType,
  positions: readonly number[],
  bounds: readonly ColumnBound[],
): TableSnapshot {
  const morsels: number[] = [];
  const tails: Vector[][] = [];
  let rowCount = 0;
  const add = (source: Address, count: number) => {
    rowCount += count;
    morsels.push(...cutIntoMorsels(source, count));
  };
  for (const { groups, tail } of parts) {
    for (const group of groups) {
      const mayMatch = bounds.every((bound) => overlaps(group, bound, typeAt(bound.position)));
      if (mayMatch) add(group.address, group.rowCount);
    }
    if (!tail) continue;
    add(~tails.length, tail.rowCount);
    tails.push(positions.map((position) => bufferVector(tail, position)));
  }
  return { morselCount: morsels.length / MORSEL_FIELDS, rowCount, positions, morsels, tails };
}

function overlaps(group: RowGroup, { position, low, high }: ColumnBound, type: SqlType): boolean {
  const definition = definitionOf(type);
  const { minimum, maximum } = group.summaries[position];
  if (!definition.compare || (low === undefined && high === undefined)) return true;
  if (minimum === null || maximum === null) return false;
  if (low !== undefined && definition.compare(maximum, low) < 0) return false;
  return high === undefined || definition.compare(minimum, high) <= 0;
}

/** Nearly equal morsels of whole batches. */
function cutIntoMorsels(source: number, rowCount: number): number[] {
  const count = Math.max(1, Math.round(rowCount / USUAL_MORSEL_ROWS));
  const size = Math.ceil(rowCount / count / BATCH_SIZE) * BATCH_SIZE;
  const fields = [];
  for (let first = 0; first < rowCount; first += size) {
    fields.push(source, first, Math.min(size, rowCount - first));
  }
  return fields;
}

/** On any thread. The vectors are in the order of `positions`, and point into the table itself. */
export function* readMorsel(snapshot: TableSnapshot, morsel: number): Iterable<Batch> {
  const start = morsel * MORSEL_FIELDS;
  const [source, first, count] = snapshot.morsels.slice(start, start + MORSEL_FIELDS);
  const vectors =
    source < 0
      ? snapshot.tails[~source]
      : snapshot.positions.map((position) => groupVector(source, position));
  yield* batchesOf(vectors, first, count);
}

export function* batchesOf(vectors: readonly Vector[], first: number, count: number) {
  for (let done = 0; done < count; done += BATCH_SIZE) {
    const slices = vectors.map((vector) => sliceVector(vector, first + done));
    yield createBatch(slices, Math.min(BATCH_SIZE, count - done));
  }
}
