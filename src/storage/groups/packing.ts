import { frameBudget, frameImage } from '../../memory/frame.ts';
import { encodeColumn } from '../compression/column-codec.ts';
import { assembleFile } from './file-layout.ts';
import { columnCountOf } from './group-record.ts';
import { withFrame } from './pins.ts';
import type { RowGroup } from './row-group.ts';

/** The bytes of a group's file. It takes nothing from the budget, so it works when that is full. */
export function packRowGroup({ handle, name }: Pick<RowGroup, 'handle' | 'name'>): Uint8Array {
  const blocks = Array.from({ length: columnCountOf(handle) + 1 }, (_, position) =>
    withFrame(handle, position, (frame) => encodeColumn(frameImage(frame), frameBudget(frame))),
  );
  return assembleFile(name, blocks);
}

export interface GroupJobs {
  readonly packRowGroup: typeof packRowGroup;
}
