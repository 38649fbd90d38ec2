import { required } from '../../errors/invariant.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { BATCH_SIZE, createBatch } from '../../vectors/batch.ts';
import { constantVector } from '../../vectors/values.ts';
import { createVector, type Dictionary, isNullable, type Vector } from '../../vectors/vector.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { Projector } from './projector.ts';
import { ScalarExpression } from './scalar.ts';

export type Coding = 'plain' | 'coded' | 'coded-with-nulls';

/** A dictionary that is larger than a batch saves too little to count. */
export function codingOf(vector: Vector): Coding {
  if (!vector.dictionary || vector.dictionary.size > BATCH_SIZE) return 'plain';
  return isNullable(vector) ? 'coded-with-nulls' : 'coded';
}

/** An expression of one coded column, computed once for each entry. The codes stay as they are. */
export class DictionaryExpression {
  private readonly projector: Projector;
  private last: { source: Dictionary; result: Dictionary } | undefined;
  private keepsNull: boolean | undefined;

  constructor(
    private readonly expression: Expression,
    private readonly column: Column,
    private readonly runtime: ExpressionRuntime,
  ) {
    this.projector = new Projector([expression], [column], runtime);
  }

  /** NULL has no entry, so a column with NULLs needs an expression that is NULL for them. */
  canEvaluate(vector: Vector): boolean {
    const coding = codingOf(vector);
    if (coding !== 'coded-with-nulls') return coding === 'coded';
    if (this.keepsNull === undefined) {
      const { expression, column, runtime } = this;
      const nothing = createBatch([constantVector(null, column.type, runtime.workspace.region)], 1);
      this.keepsNull =
        new ScalarExpression(expression, [column], runtime).over(nothing)(0) === null;
    }
    return this.keepsNull;
  }

  evaluate(vector: Vector): Vector {
    const source = required(vector.dictionary, 'dictionary');
    if (this.last?.source !== source) {
      this.last = undefined;
      const [values] = this.projector.project(createBatch([source.values], source.size)).vectors;
      this.last = { source, result: { values, size: source.size } };
    }
    const dictionary = this.last.result;
    return createVector({ ...vector, layout: dictionary.values.layout, dictionary });
  }
}
