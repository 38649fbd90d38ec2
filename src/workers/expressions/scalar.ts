import { type Address, writeWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import { compileScalar, type Evaluator } from '../../plan/evaluate.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, ROW_NUMBER_SIZE, rowAt } from '../../vectors/batch.ts';
import { valueReader, type ValueReader, VectorWriter } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { PAUSE } from '../stream.ts';
import { BlobMemo } from './blob-memo.ts';

interface Input {
  readonly column: Column;
  readonly position: number;
  readonly memo?: BlobMemo;
  read?: ValueReader;
}

/** Runs an expression over a batch a row at a time, through the scalar implementations. */
export class ScalarExpression {
  private readonly evaluator: Evaluator;
  private readonly inputs: Input[] = [];

  constructor(
    private readonly expression: Expression,
    columns: readonly Column[],
    runtime: ExpressionRuntime,
  ) {
    const column = (wanted: Column): Evaluator => {
      const position = columns.findIndex(({ id }) => id === wanted.id);
      if (position < 0) {
        const value = runtime.outerValue(wanted);
        return () => value;
      }
      const { blob } = definitionOf(wanted.type);
      const input: Input = { column: wanted, position, memo: blob && new BlobMemo(blob) };
      this.inputs.push(input);
      return (row) => input.read?.(row) ?? null;
    };
    const { context, parameters, journal } = runtime;
    this.evaluator = compileScalar(expression, { context, parameters, journal, column });
  }

  /** Gives the expression's value for the rows of this batch. */
  over(batch: Batch): Evaluator {
    for (const input of this.inputs) {
      const { column, position, memo } = input;
      const vector = batch.vectors[position];
      input.read =
        memo && !vector.dictionary ? memo.reader(vector) : valueReader(vector, column.type);
    }
    return this.evaluator;
  }

  project(batch: Batch, region: Region): Vector {
    const evaluate = this.over(batch);
    const writer = new VectorWriter(
      this.expression.type,
      rowAt(batch, batch.count - 1) + 1,
      region,
    );
    for (let index = 0; index < batch.count; index++) {
      const row = rowAt(batch, index);
      writer.set(row, evaluate(row));
    }
    return writer.finish();
  }

  /** Writes the rows for which it is true to a selection, and gives their number. */
  select(batch: Batch, output: Address): number {
    const evaluate = this.over(batch);
    let kept = 0;
    for (let index = 0; index < batch.count; index++) {
      const row = rowAt(batch, index);
      if (evaluate(row) === true) writeWord(output + ROW_NUMBER_SIZE * kept++, row);
    }
    return kept;
  }
}

/** The value of an expression whose only columns are outer ones. */
export function evaluateOnce(expression: Expression, runtime: ExpressionRuntime): Value {
  if (expression.kind === 'constant') return expression.value;
  return new ScalarExpression(expression, [], runtime).over(PAUSE)(0);
}
