import { encodeColumn } from './column-codec.ts';
import { assembleFile } from './file-layout.ts';
import { columnCountOf, rowCountOf } from './group-record.ts';
import { SKETCH_SIZE } from '../encoding/sketch.ts';
import { withColumn } from './pins.ts';
import type { RowGroup } from './row-group.ts';

/** The bytes of a group's file. It takes nothing from the budget, so it works when that is full. */
export function packRowGroup({ handle, name }: Pick<RowGroup, 'handle' | 'name'>): Uint8Array {
  const columnCount = columnCountOf(handle);
  const blocks = Array.from({ length: columnCount + 1 }, (_, position) => {
    const rowCount = position < columnCount ? rowCountOf(handle) : columnCount * SKETCH_SIZE;
    return withColumn(handle, position, (vector) => encodeColumn(vector, rowCount));
  });
  return assembleFile(name, blocks);
}

export interface GroupJobs {
  readonly packRowGroup: typeof packRowGroup;
}
