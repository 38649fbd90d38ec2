import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { compileScalar } from '../../plan/evaluate.ts';
import {
  hasParameter,
  isVolatile,
  needsSession,
  valueKey,
} from '../../plan/expression-analysis.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';

/** Some columns of the sampled rows of one table. */
export interface Sample {
  readonly columns: ReadonlyMap<ColumnId, readonly Value[]>;
  readonly size: number;
  readonly tableRows: number;
  readonly context: CallContext;
}

/** More rows would cost more planning time than their precision is worth. */
const PREDICATE_ROWS = 1024;
const DISTINCT_ROWS = 256;

/**
 * The expression's value for up to `limit` evenly spread rows of the sample. Gives nothing if it
 * can't be known before the statement runs, or fails on a row, which the statement may never reach.
 */
export function evaluateOnSample(
  expression: Expression,
  { columns, size, context }: Sample,
  limit = PREDICATE_ROWS,
): Value[] | undefined {
  if (!isKnownWhilePlanning(expression)) return undefined;
  const column = ({ id, name }: Column) => {
    const values = required(columns.get(id), `sample of ${name}`);
    return (row: number) => values[row];
  };
  const evaluate = compileScalar(expression, { context, parameters: [], column });
  const count = Math.min(size, limit);
  const results: Value[] = [];
  try {
    for (let index = 0; index < count; index++) {
      results.push(evaluate(Math.floor((index * size) / count)));
    }
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
  return results;
}

/** The number of an expression's values, if they repeat so often that the sample shows them all. */
export function distinctInSample(expression: Expression, sample: Sample): number | undefined {
  const values = evaluateOnSample(expression, sample, DISTINCT_ROWS);
  if (!values) return undefined;
  const { size } = new Set(values.map(valueKey));
  return size * 2 <= values.length ? size : undefined;
}

function isKnownWhilePlanning(expression: Expression): boolean {
  return !hasParameter(expression) && !isVolatile(expression) && !needsSession(expression);
}
