import { fillBytes } from '../../kernels/fill.ts';
import { ALL_ROWS } from '../../kernels/tables.ts';
import type { Address } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, BATCH_SIZE } from '../../vectors/batch.ts';
import { SelectionBuffer, setFlags } from '../selection.ts';

/** A flag for each row of the batch being probed. */
export class ProbeFlags {
  readonly address: Address;
  private readonly selection: SelectionBuffer;

  constructor(workspace: Workspace) {
    this.address = workspace.region.allocate(BATCH_SIZE);
    this.selection = new SelectionBuffer(workspace);
  }

  fill(value: 0 | 1): void {
    fillBytes(this.address, BATCH_SIZE, value);
  }

  /** `probeRows` maps the row numbers of pairs to those of the probe batch. */
  set(batch: Batch, value: 0 | 1, probeRows: Address = ALL_ROWS): void {
    setFlags({ batch, flags: this.address, indexes: probeRows, value });
  }

  select(batch: Batch, value: 0 | 1): Batch {
    return this.selection.flagged(batch, this.address, value);
  }
}
