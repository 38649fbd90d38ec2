import { memory } from '../../memory/heap.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { WindowCall, WindowParts } from '../../plan/window.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import type { OrderedRows } from '../sort/radix-sorter.ts';
import { fieldOperand, sharedOperand, type StoredOperand } from '../sort/stored-operand.ts';
import { ResultColumn } from './result-column.ts';

/** Computes one call for row after row. */
export interface Evaluator {
  readonly results: ResultColumn;
  /** Adds results until there are `count`. It may stop short, so that its task can pause. */
  readonly fill: (count: number) => void;
}

interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
}

/** A share's sorted rows, as the calls of a window see them. */
export class WindowInput {
  constructor(
    readonly window: WindowParts,
    private readonly stored: readonly Column[],
    readonly rows: OrderedRows,
    readonly runtime: ExpressionRuntime,
  ) {}

  operand(expression: Expression): StoredOperand {
    const field = this.stored.findIndex(
      ({ id }) => expression.kind === 'column' && id === expression.id,
    );
    if (field < 0) return sharedOperand(expression, this.runtime);
    return fieldOperand(this.rows.fields[field], expression.type);
  }

  /** `scale` is that of all the results, if they are numerics that are known to share one. */
  resultsOf({ column }: WindowCall, scale?: number): ResultColumn {
    const capacity = Math.min(BATCH_SIZE, this.rows.count);
    return new ResultColumn(column.type, capacity, scale, this.runtime.workspace);
  }

  /** An array in the query's memory, with room for each row and one more. It is not cleared. */
  array<T>(type: ArrayType<T>): T {
    const length = this.rows.count + 1;
    const address = this.runtime.workspace.region.allocate(length * type.BYTES_PER_ELEMENT);
    return new type(memory.buffer, address, length);
  }
}
