/** Finds the rows that some keys refer to, without an index, in a table that is stored by its key. */
import { definitionOf } from '../../types/registry.ts';
import type { Datum, Value } from '../../types/value.ts';
import { valueReader } from '../../vectors/values.ts';
import { withColumn } from '../groups/pins.ts';
import type { RowId } from '../stamps.ts';
import { ABSENT, columnSlot, type WantedColumn } from '../tables/columns.ts';
import { rowIdAt } from '../tables/segment-rows.ts';
import type { GroupSegment, Segment } from '../tables/segment.ts';
import { columnKey, readSample } from './sample.ts';

/** Looking into a group may load its column from a file, and planning waits for that. */
const MOST_GROUPS = 16;
const MOST_KEYS = 500;

export class PartnerSample {
  private readonly columns = new Map<string, readonly Value[] | undefined>();

  /** `rows` are the places of the keys that were found, and `partners` their rows. */
  constructor(
    readonly rows: readonly number[],
    private readonly partners: readonly RowId[],
  ) {}

  valuesOf(segments: readonly Segment[], column: WantedColumn): readonly Value[] | undefined {
    const key = columnKey(column);
    if (!this.columns.has(key)) this.columns.set(key, readSample(segments, this.partners, column));
    return this.columns.get(key);
  }
}

/** Nothing if bisection misses most keys, as it does where the rows are in another order. */
export function findPartners(
  segments: readonly Segment[],
  column: WantedColumn,
  keys: readonly Value[],
): PartnerSample | undefined {
  const definition = definitionOf(column.type);
  const compare = definition.compare?.bind(definition);
  if (!compare) return undefined;
  const groups = segments.filter((segment) => segment.kind === 'group');
  const step = Math.ceil(groups.length / MOST_GROUPS);
  const keyStep = Math.ceil(keys.length / step / MOST_KEYS);
  const rows: number[] = [];
  const partners: RowId[] = [];
  let searches = 0;
  for (const segment of groups.filter((_, index) => index % step === 0)) {
    const slot = columnSlot(segment.columns, column);
    if (slot === ABSENT) continue;
    const wanted = keysWithin(segment, slot, keys, keyStep, compare);
    if (wanted.length === 0) continue;
    withColumn(segment.data, slot, (vector) => {
      const read = valueReader(vector, column.type);
      for (const { row, key } of wanted) {
        const offset = bisect(segment.rowCount, (at) => compare(read(at) ?? key, key));
        if (offset < 0 || read(offset) === null) continue;
        rows.push(row);
        partners.push(rowIdAt(segment, offset));
      }
    });
    searches += wanted.length;
    if (2 * rows.length < searches) return undefined;
  }
  return rows.length > 0 ? new PartnerSample(rows, partners) : undefined;
}

function keysWithin(
  { group }: GroupSegment,
  slot: number,
  keys: readonly Value[],
  step: number,
  compare: (left: Datum, right: Datum) => number,
) {
  const { minimum = null, maximum = null } = group.summaries[slot];
  if (minimum === null || maximum === null) return [];
  return keys.flatMap((key, row) => {
    if (key === null || row % step !== 0) return [];
    return compare(key, minimum) >= 0 && compare(key, maximum) <= 0 ? [{ row, key }] : [];
  });
}

function bisect(count: number, orderAt: (offset: number) => number): number {
  for (let low = 0, high = count - 1; low <= high;) {
    const middle = (low + high) >>> 1;
    const order = orderAt(middle);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}
