import { columnReader } from '../../kernels/item.ts';
import { forEachRow, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, POINTER_SIZE, readWord, writeWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { I32 } from '../../wasm/code.ts';
import type { FunctionBuilder } from '../../wasm/function-builder.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { wordAt } from '../selection.ts';
import { ChunkList } from './chunk-list.ts';
import {
  factsOf,
  type FieldFacts,
  mergeFacts,
  NO_VALUES,
  type RowLayout,
  storeField,
} from './row-layout.ts';
import type { RowSet } from './row-set.ts';

/** Where a batch's rows go. */
export interface Routing {
  /** A word for each row of the batch, in order: the number of its part. */
  readonly parts: Address;
  /** A word for each part: how many of the rows it gets. The writer uses them up. */
  readonly counts: Address;
}

interface WriteInput {
  readonly batch: Batch;
  readonly region: Address;
  /** The first row's place; or with `parts`, a word for each part that holds its next row's. */
  readonly target: Address;
  readonly parts?: Address;
}

const kernels = new KernelCache<WriteInput>();

function writeSite(layout: RowLayout, routed: boolean): KernelSite<WriteInput> {
  return new KernelSite(kernels, `${layout.key}${routed}`, (code, example) => {
    const region = code.argument((input) => input.region);
    const target = code.argument((input) => input.target);
    const parts = code.argument((input) => input.parts ?? 0);
    const readers = layout.fields.map(({ type }, at) => columnReader(code, example, at, type));
    forEachRow(code, example, (source, index) => {
      const row = routed
        ? advance(code, element(target, wordAt(parts, index), POINTER_SIZE), layout.size)
        : code.let(element(target, index, layout.size));
      for (let offset = 0; offset < layout.headerSize; offset += 4) {
        code.emit(i32.store(row, 0, offset));
      }
      layout.fields.forEach((field, at) =>
        storeField(code, row, field, readers[at](source), region),
      );
    });
  });
}

function advance(code: FunctionBuilder, cursor: I32, size: number): I32 {
  const address = code.let(cursor);
  const row = code.let(i32.load(address));
  code.emit(i32.store(address, i32.add(row, size)));
  return row;
}

/** Copies batches into rows of one or more parts. The rows point to nothing outside the region. */
export class RowWriter {
  private readonly lists: readonly ChunkList[];
  private readonly facts: FieldFacts[];
  private direct: KernelSite<WriteInput> | undefined;
  private routed: KernelSite<WriteInput> | undefined;

  constructor(
    readonly layout: RowLayout,
    readonly region: Region,
    partCount = 1,
  ) {
    this.lists = Array.from({ length: partCount }, () => new ChunkList(layout.size, region));
    this.facts = layout.fields.map(() => NO_VALUES);
  }

  /** Of the rows not yet taken. */
  get count(): number {
    return this.lists.reduce((total, list) => total + list.count, 0);
  }

  append(batch: Batch, part = 0): void {
    const list = this.lists[part];
    this.direct ??= writeSite(this.layout, false);
    this.direct.run({ batch, region: this.region.handle, target: list.reserve(batch.count) });
    list.commit(batch.count);
    this.observe(batch);
  }

  scatter(batch: Batch, { parts, counts }: Routing): void {
    this.lists.forEach((list, part) => {
      const word = counts + part * POINTER_SIZE;
      const count = readWord(word);
      writeWord(word, list.reserve(count));
      list.commit(count);
    });
    this.routed ??= writeSite(this.layout, true);
    this.routed.run({ batch, region: this.region.handle, target: counts, parts });
    this.observe(batch);
  }

  /** Each part's rows, of those written since the last call. */
  take(): RowSet[] {
    const facts = [...this.facts];
    return this.lists.map((list) => ({ chunks: list.take(), facts }));
  }

  private observe({ vectors }: Batch): void {
    for (let field = 0; field < vectors.length; field++) {
      this.facts[field] = mergeFacts(this.facts[field], factsOf(vectors[field]));
    }
  }
}
