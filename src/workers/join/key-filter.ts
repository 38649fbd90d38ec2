import { KernelCache, KernelSite, selectRows } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import type { Workspace } from '../../memory/workspace.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import type { Vector } from '../../vectors/vector.ts';
import { i32 } from '../../wasm/instructions.ts';
import { SelectionBuffer } from '../selection.ts';
import { keyPlaces, type TableInput, tableKey } from './addressing.ts';
import type { JoinTable } from './table.ts';

interface FilterInput extends TableInput {
  readonly output: Address;
}

const kernels = new KernelCache<FilterInput>();

/** A filter that passes more than this costs more than it saves. */
const USELESS_PASS_RATE = 0.85;
const BATCHES_BETWEEN_TRIALS = 16;

/** Drops rows whose keys are surely not in a table. */
export class KeyFilter {
  /** Of the rows lately tested. */
  passRate = 0;
  private batchesSkipped = 0;
  private readonly site: KernelSite<FilterInput>;
  private readonly selection: SelectionBuffer;

  constructor(
    private readonly table: JoinTable,
    workspace: Workspace,
  ) {
    this.selection = new SelectionBuffer(workspace);
    this.site = new KernelSite(kernels, tableKey(table), (code, example) => {
      const placeOf = keyPlaces(code, example, table);
      selectRows(code, example, (row) => {
        const place = placeOf(row);
        const { word, bits } = place.filter();
        const passes = i32.equal(i32.and(i32.load(word), bits), bits);
        return place.isNull ? i32.and(passes, i32.xor(place.isNull, 1)) : passes;
      });
    });
  }

  /** Exact unless the table is `hashed`. */
  select(rows: Batch, keys: readonly Vector[]): Batch {
    const batch = withVectors(rows, keys);
    const kept = this.site.run({ batch, table: this.table, output: this.selection.address });
    this.passRate = (this.passRate + kept / rows.count) / 2;
    return this.selection.narrow(rows, kept);
  }

  /** For callers that only save time by it. */
  selectIfUseful(rows: Batch, keys: readonly Vector[]): Batch {
    const isUseless = this.passRate > USELESS_PASS_RATE;
    if (isUseless && ++this.batchesSkipped % BATCHES_BETWEEN_TRIALS !== 0) return rows;
    return this.select(rows, keys);
  }
}
