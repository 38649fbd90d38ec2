/**
 * An index in a checkpoint. Indexes aren't logged: the image names the runs and says which rows they
 * lack, and recovery indexes those from the table.
 */
import type { ReplayedChanges } from '../checkpoint/recovered.ts';
import type { GroupFile } from '../groups/group-store.ts';
import type { RowId, RowRange } from '../stamps.ts';
import type { IndexStore } from './index-store.ts';
import type { IndexSource } from './indexed-rows.ts';
import type { Entry } from './key-order.ts';
import { normalizeRanges } from './row-ranges.ts';
import type { RunGroup } from './run.ts';

export interface RunGroupImage {
  readonly file: GroupFile;
  readonly first: Entry;
  readonly last: Entry;
  readonly bytes: number;
  readonly leastRow: RowId;
  readonly greatestRow: RowId;
}

/** Plain data, and a part of the stored format. */
export interface IndexImage {
  readonly runs: readonly (readonly RunGroupImage[])[];
  /** The table's next row identifier. */
  readonly watermark: RowId;
  /** The rows below the watermark whose entries were in the tail: a first and a count for each range. */
  readonly unsealed: readonly (readonly [first: RowId, count: number])[];
}

/** Takes the index as it is at the call, and settles once its files are safe. */
export async function captureIndex(store: IndexStore): Promise<IndexImage> {
  const watermark = store.rows.nextRow;
  const inTail = store.tail.entries().map(({ row }) => ({ first: row, count: 1 }));
  const unsealed = normalizeRanges(inTail).map(({ first, count }) => [first, count] as const);
  const imageOf = async (group: RunGroup): Promise<RunGroupImage> => {
    const { first, last, bytes, leastRow, greatestRow } = group;
    return { file: await store.groups.persist(group), first, last, bytes, leastRow, greatestRow };
  };
  const runs = await Promise.all(store.runs.map((run) => Promise.all(run.map(imageOf))));
  return { runs, watermark, unsealed };
}

/** The store is new, and its table has been restored and replayed. */
export async function restoreIndex(
  store: IndexStore,
  image: IndexImage | undefined,
  source: IndexSource,
  changes: Pick<ReplayedChanges, 'attached'> | undefined,
): Promise<void> {
  const { nextRow } = store.rows;
  // Identifiers below the watermark would be given out again, and old entries would name new rows.
  if (!image || nextRow < image.watermark) return store.build(source);
  const { runs, watermark, unsealed } = image;
  for (const run of runs) {
    store.addRun(
      run.map(({ file, ...fences }) =>
        store.groups.open(file, { ...fences, count: file.rowCount }),
      ),
    );
  }
  // A load that was under way at the checkpoint had its identifiers, but perhaps not its entries.
  for (const { first, file } of changes?.attached ?? []) {
    if (first < watermark) await store.addRowsOnce(source, { first, count: file.rowCount });
  }
  const missing: RowRange[] = unsealed.map(([first, count]) => ({ first, count }));
  if (nextRow > watermark) missing.push({ first: watermark, count: nextRow - watermark });
  if (missing.length > 0) await store.addRows(source, missing);
}
