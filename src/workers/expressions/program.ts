/**
 * Splits expressions into what one kernel computes and the inputs that it reads. An input is a
 * column, a part that is the same for every row, a part that is worked out once for each entry of a
 * dictionary, or a part with no kernel, which the scalar implementations compute.
 */
import { SqlError } from '../../errors/sql-error.ts';
import { scalarFunction } from '../../functions/registry.ts';
import type { Region } from '../../memory/region.ts';
import { orderOf } from '../../plan/evaluate.ts';
import type { Call, Column, Expression, InList, Special } from '../../plan/expression.ts';
import { expressionKey, mapOperands, referencedColumns } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import { typeKey } from '../../types/registry.ts';
import { INTEGER, plainType, type SqlType } from '../../types/sql-type.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { constantVector, vectorOf } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { codingOf, DictionaryExpression } from './dictionary.ts';
import { SHORT_LIST } from './membership.ts';
import { OPERATIONS } from './operations.ts';
import { evaluateOnce, ScalarExpression } from './scalar.ts';

/** Beyond this, compiling a kernel takes longer than it is likely to save. */
const MOST_INPUTS = 1000;

type Input = (batch: Batch, scratch: Region) => Vector;

/**
 * An input is computed for all rows, also those whose CASE branch would have skipped it. So its
 * error may not be the statement's, and only evaluating row by row can tell.
 */
export function unlessError<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

export class Program {
  /** Over the inputs: a column's identifier is its input's position. */
  readonly expressions: readonly Expression[];
  readonly inputTypes: SqlType[] = [];
  /** Stands for everything that the kernel's code depends on, but the inputs' shapes. */
  readonly key: string;
  private readonly inputs: Input[] = [];
  private readonly done = new Map<string, Expression>();

  /** For batches whose dictionaries are coded like the example's. No expression is volatile. */
  constructor(
    expressions: readonly Expression[],
    private readonly columns: readonly Column[],
    private readonly example: Batch,
    private readonly runtime: ExpressionRuntime,
  ) {
    this.expressions = expressions.map((expression) => this.split(expression));
    if (this.inputs.length > MOST_INPUTS) {
      throw new SqlError('programLimitExceeded', 'an expression is too large for a kernel');
    }
    const types = this.inputTypes.map((type) => `${typeKey(type)}:${type.modifier}`);
    this.key = `${this.expressions.map(expressionKey).join()}|${types.join()}`;
  }

  inputsFor(batch: Batch, scratch: Region): Batch {
    const vectors = this.inputs.map((input) => input(batch, scratch));
    return withVectors(batch, vectors);
  }

  private positionsIn(expression: Expression): number[] {
    return referencedColumns([expression])
      .map((column) => this.columns.findIndex(({ id }) => id === column.id))
      .filter((position) => position >= 0);
  }

  private split(expression: Expression): Expression {
    // Equal constants stay apart, so that a kernel's key doesn't depend on their values.
    if (expression.kind === 'constant') return this.fixed(expression);
    const key = expressionKey(expression);
    const part =
      this.done.get(key) ??
      this.asInput(expression, this.positionsIn(expression)) ??
      this.splitOperands(expression) ??
      this.scalar(expression);
    this.done.set(key, part);
    return part;
  }

  private asInput(expression: Expression, positions: readonly number[]): Column | undefined {
    const [position] = positions;
    if (positions.length === 0) return this.fixed(expression);
    if (expression.kind === 'column') {
      return this.addInput(expression.type, (batch) => batch.vectors[position]);
    }
    if (positions.length > 1 || codingOf(this.example.vectors[position]) === 'plain') {
      return undefined;
    }
    const coded = new DictionaryExpression(expression, this.columns[position], this.runtime);
    if (!coded.canEvaluate(this.example.vectors[position])) return undefined;
    return this.addInput(expression.type, (batch) => coded.evaluate(batch.vectors[position]));
  }

  /** Gives nothing when the expression's top has no kernel. */
  private splitOperands(expression: Expression): Expression | undefined {
    switch (expression.kind) {
      case 'call':
        return this.splitCall(expression);
      case 'in-list':
        return this.splitList(expression);
      case 'case':
        return this.splitCase(expression);
      case 'greatest':
      case 'least':
        return undefined;
      default:
        if (expression.kind === 'cast' && expression.method !== 'relabel') return undefined;
        return mapOperands(expression, (operand) => this.split(operand));
    }
  }

  private splitCall(call: Call): Expression | undefined {
    const { comparison, kernel } = scalarFunction(call.function);
    if (comparison) return mapOperands(call, (operand) => this.split(operand));
    if (!kernel) return undefined;
    const operation = OPERATIONS[kernel];
    const isFixed = (index: number) => index === operation.constantOperand;
    const operands = call.operands.map((operand, index) =>
      isFixed(index) && this.positionsIn(operand).length === 0
        ? constant(evaluateOnce(operand, this.runtime), operand.type)
        : operand,
    );
    if (!operation.covers({ ...call, operands })) return undefined;
    return {
      ...call,
      operands: operands.map((operand, index) => (isFixed(index) ? operand : this.split(operand))),
    };
  }

  /** A NULL result stays in the tree, where it doesn't widen the other results' form. */
  private splitCase(expression: Special): Expression {
    const last = expression.operands.length - 1;
    const operands = expression.operands.map((operand, index) => {
      const isResult = index % 2 === 1 || index === last;
      const isNull = operand.kind === 'constant' && operand.value === null;
      return isResult && isNull ? operand : this.split(operand);
    });
    return { ...expression, operands };
  }

  private splitList(list: InList): Expression {
    const { type } = list.operands[0];
    const operands = [this.split(list.operands[0])];
    if (list.values.length <= SHORT_LIST) {
      operands.push(...list.values.map((value) => this.fixed(constant(value, looseType(type)))));
    } else {
      const values = list.values.toSorted(orderOf(type));
      const sorted = vectorOf(values, type, this.runtime.workspace.region);
      operands.push(
        this.addInput(looseType(type), () => sorted),
        constant(values.length, INTEGER),
      );
    }
    return { ...list, operands, values: [] };
  }

  private fixed(expression: Expression): Column {
    const value = evaluateOnce(expression, this.runtime);
    const vector = constantVector(value, expression.type, this.runtime.workspace.region);
    return this.addInput(expression.type, () => vector);
  }

  private scalar(expression: Expression): Column {
    const scalar = new ScalarExpression(expression, this.columns, this.runtime);
    return this.addInput(expression.type, (batch, region) => scalar.project(batch, region));
  }

  private addInput(type: SqlType, input: Input): Column {
    this.inputTypes.push(type);
    return { kind: 'column', id: this.inputs.push(input) - 1, name: '', type };
  }
}

/** A list's values need not conform to their operand's modifier. */
const looseType = (type: SqlType) => plainType(type);
