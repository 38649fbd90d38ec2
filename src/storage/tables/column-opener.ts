import type { Workspace } from '../../memory/workspace.ts';
import { constantVector } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import { Pins } from '../groups/pins.ts';
import { ABSENT, type WantedColumn } from './columns.ts';
import type { SegmentData } from './segment-rows.ts';

/** Gives one reader the columns that it wants of one segment after another. On any thread. */
export class ColumnOpener {
  private readonly pins: Pins;
  private readonly constants: (Vector | undefined)[] = [];

  constructor(
    private readonly columns: readonly WantedColumn[],
    private readonly workspace: Workspace,
  ) {
    this.pins = new Pins(workspace);
  }

  /** Valid until the next call. A column that is `ABSENT` reads as its missing value. */
  open(data: SegmentData, slots: readonly number[]): Vector[] {
    this.close();
    if (typeof data !== 'number') {
      return slots.map((slot, at) => (slot === ABSENT ? this.constant(at) : data[slot]));
    }
    const present = slots.filter((slot) => slot !== ABSENT);
    const vectors = this.pins.vectors(data, present);
    let next = 0;
    return slots.map((slot, at) => (slot === ABSENT ? this.constant(at) : vectors[next++]));
  }

  /** Lets the buffer pool evict the last segment's columns. */
  close(): void {
    this.pins.release();
  }

  private constant(at: number): Vector {
    const { missingValue = null, type } = this.columns[at];
    return (this.constants[at] ??= constantVector(missingValue, type, this.workspace.region));
  }
}
