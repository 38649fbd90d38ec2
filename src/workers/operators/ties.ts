import type { Column } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, rowAt } from '../../vectors/batch.ts';
import { valueReader } from '../../vectors/values.ts';
import { positionOf } from '../stream.ts';

/** The keys of one sorted row, such as the last that a limit counted, and the rows that share them. */
export class Ties {
  private readonly last: readonly Value[];

  constructor(
    private readonly keys: readonly Column[],
    private readonly columns: readonly Column[],
    batch: Batch,
    index: number,
  ) {
    this.last = this.readers(batch).map((read) => read(rowAt(batch, index)));
  }

  /** The index of the batch's first row, from `index` on, that has other keys; or its count. */
  endIn(batch: Batch, index: number): number {
    const readers = this.readers(batch);
    const isTie = (row: number) => readers.every((read, key) => this.equals(key, read(row)));
    while (index < batch.count && isTie(rowAt(batch, index))) index++;
    return index;
  }

  /** The index from which all the batch's rows have these keys. */
  startIn(batch: Batch): number {
    const readers = this.readers(batch);
    const isTie = (row: number) => readers.every((read, key) => this.equals(key, read(row)));
    let index = batch.count;
    while (index > 0 && isTie(rowAt(batch, index - 1))) index--;
    return index;
  }

  private equals(key: number, value: Value): boolean {
    const last = this.last[key];
    if (value === null || last === null) return value === last;
    return definitionOf(this.keys[key].type).compare?.(value, last) === 0;
  }

  private readers({ vectors }: Batch) {
    return this.keys.map((key) => valueReader(vectors[positionOf(this.columns, key)], key.type));
  }
}
