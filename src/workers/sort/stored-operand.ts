import type { Address } from '../../memory/heap.ts';
import type { Expression } from '../../plan/expression.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { valueReader, vectorOf } from '../../vectors/values.ts';
import { createVector, type Vector } from '../../vectors/vector.ts';
import { evaluateOnce } from '../expressions/scalar.ts';
import type { ExpressionRuntime } from '../runtime.ts';

/** A function's operand in stored rows: one of their fields, or a value that they all share. */
export interface StoredOperand {
  readonly type: SqlType;
  /** A row's number in it is the row's address. Its items have their full width. */
  readonly vector: Vector;
  readonly read: (row: Address) => Value;
}

export function fieldOperand(vector: Vector, type: SqlType): StoredOperand {
  return { type, vector, read: valueReader(vector, type) };
}

export function sharedOperand(expression: Expression, runtime: ExpressionRuntime): StoredOperand {
  const { type } = expression;
  const value = evaluateOnce(expression, runtime);
  const single = vectorOf([value], type, runtime.workspace.region);
  return { type, vector: createVector({ ...single, stride: 0, nullStride: 0 }), read: () => value };
}
