import { type Address, heapBytes, heapView, NULL_ADDRESS } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { Workspace } from '../../memory/workspace.ts';
import type { Layout, TypeDefinition } from '../../types/definition.ts';
import { divideNumeric } from '../../types/numeric/arithmetic.ts';
import { wholeNumeric } from '../../types/numeric/digits.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { INDIRECT_TAG } from '../../vectors/decimal.ts';
import { writeItem } from '../../vectors/values.ts';
import { createVector, FULL_WIDTHS, VARYING_SCALE, type Vector } from '../../vectors/vector.ts';
import { quotientRecord } from './quotient.ts';

/** Every item gets as much room as the widest. */
const STRIDE = 8;

/** One call's results for a batch, written in order. Numerics are packed words. */
export class ResultColumn {
  length = 0;
  private readonly definition: TypeDefinition;
  private readonly layout: Layout;
  private readonly data: Address;
  private readonly nulls: Address;
  private sawNull = false;
  private payloads: Region | undefined;

  constructor(
    type: SqlType,
    capacity: number,
    private readonly scale: number = VARYING_SCALE,
    private readonly workspace: Workspace,
  ) {
    this.definition = definitionOf(type);
    this.layout = this.definition.layout;
    this.data = workspace.region.allocate(capacity * (STRIDE + 1));
    this.nulls = this.data + capacity * STRIDE;
  }

  reset(): void {
    this.length = 0;
    this.payloads?.reset();
  }

  addNull(): void {
    this.sawNull = true;
    this.addWords(0, 0, 1);
  }

  /** A float, a safe integer, or the digits of a numeric that has the column's scale. */
  addNumber(value: number): void {
    if (this.layout === 'float64') {
      heapView.setFloat64(this.data + this.length * STRIDE, value, true);
      heapBytes[this.nulls + this.length++] = 0;
    } else if (this.layout === 'numeric') {
      this.addWords((value << 8) | this.scale, Math.floor(value / 2 ** 24), 0);
    } else {
      this.addWords(value | 0, Math.floor(value / 2 ** 32), 0);
    }
  }

  addValue(value: Value): void {
    if (value === null) return this.addNull();
    this.payloads ??= this.workspace.createRegion();
    writeItem(this.data + this.length * STRIDE, value, this.definition, this.payloads);
    heapBytes[this.nulls + this.length++] = 0;
  }

  /** `sum` is the digits of a numeric of that scale. */
  addMean(sum: number, scale: number, count: number): void {
    this.payloads ??= this.workspace.createRegion();
    const record = quotientRecord(sum, scale, count, this.payloads);
    if (record !== undefined) this.addWords(INDIRECT_TAG, record, 0);
    else this.addValue(divideNumeric({ unscaled: BigInt(sum), scale }, wholeNumeric(count)));
  }

  /** Copies the item of a stored operand. What it points to stays where it is. */
  addItem({ data, stride, width, nulls, nullStride }: Vector, row: Address): void {
    if (nulls !== NULL_ADDRESS && heapBytes[nulls + row * nullStride] !== 0) return this.addNull();
    this.addCopy(data + row * stride - (width === 7 ? 1 : 0), 0);
  }

  /** There must be a result before it in this batch. */
  addSame(): void {
    const last = this.length - 1;
    this.addCopy(this.data + last * STRIDE, heapBytes[this.nulls + last]);
  }

  vector(): Vector {
    const { layout, data, scale } = this;
    const nulls = this.sawNull ? this.nulls : NULL_ADDRESS;
    const parts = { layout, data, nulls, stride: STRIDE, width: FULL_WIDTHS[layout] };
    const isScaled = layout === 'numeric' && scale !== VARYING_SCALE;
    return createVector(isScaled ? { ...parts, data: data + 1, width: 7, scale } : parts);
  }

  private addCopy(item: Address, isNull: number): void {
    this.addWords(heapView.getInt32(item, true), heapView.getInt32(item + 4, true), isNull);
  }

  private addWords(low: number, high: number, isNull: number): void {
    const address = this.data + this.length * STRIDE;
    heapView.setInt32(address, low, true);
    heapView.setInt32(address + 4, high, true);
    heapBytes[this.nulls + this.length++] = isNull;
  }
}
