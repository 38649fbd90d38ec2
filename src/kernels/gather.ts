import type { Address } from '../memory/heap.ts';
import type { Workspace } from '../memory/workspace.ts';
import { INTEGER, type SqlType } from '../types/sql-type.ts';
import { type Batch, ROW_NUMBER_SIZE, withVectors } from '../vectors/batch.ts';
import { createVector, type Vector } from '../vectors/vector.ts';
import { element, i32 } from '../wasm/instructions.ts';
import { columnReader } from './item.ts';
import { forEachRow, KernelCache, KernelSite } from './kernel.ts';
import { allocateOutputs, placeOutputs, writeOutputs } from './output.ts';

interface GatherInput {
  readonly batch: Batch;
  readonly indexes: Address;
  readonly outputs: Address;
}

const kernels = new KernelCache<GatherInput, Vector[]>();

/** Copies chosen rows of some vectors. Bytes stay where they are, and codes stay codes. */
export class Gatherer {
  private readonly site: KernelSite<GatherInput, Vector[]>;
  private outputs: Address | undefined;

  constructor(
    types: readonly SqlType[],
    private readonly workspace: Workspace,
  ) {
    this.site = new KernelSite(kernels, '', (code, example) => {
      const indexes = code.argument((input) => input.indexes);
      const readers = example.vectors.map(({ layout }, position) =>
        columnReader(code, example, position, layout === 'int32' ? INTEGER : types[position]),
      );
      return forEachRow(code, example, (row) => {
        const source = code.let(i32.load(element(indexes, row, ROW_NUMBER_SIZE)));
        const items = readers.map((read) => read(source));
        return writeOutputs(code, row, items);
      });
    });
  }

  /** For each row `r` of `rows`, the result's row `r` is row `indexes[r]` of `sources`. */
  gather(sources: readonly Vector[], indexes: Address, rows: Batch): Vector[] {
    if (sources.length === 0) return [];
    const outputs = (this.outputs ??= allocateOutputs(this.workspace, sources.length));
    const batch = withVectors(rows, sources.map(codesOf));
    const kernel = this.site.kernelFor(batch);
    kernel.run({ batch, indexes, outputs });
    return placeOutputs(kernel.facts, outputs).map((vector, position) => {
      const { dictionary, layout } = sources[position];
      return dictionary ? createVector({ ...vector, layout, dictionary }) : vector;
    });
  }
}

function codesOf(vector: Vector): Vector {
  if (!vector.dictionary) return vector;
  return createVector({ ...vector, layout: 'int32', dictionary: undefined });
}
