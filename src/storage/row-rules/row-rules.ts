/** The rules that one row can keep or break by itself: generated columns, NOT NULL and CHECK. */
import type { CheckConstraint, Table } from '../../catalog/catalog.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';
import { RowExpression } from './row-expression.ts';
import { checkViolation, nullViolation } from './violations.ts';

export type NamedCheck = Pick<CheckConstraint, 'oid' | 'name'>;

/** Plain data, so that a worker can apply it. */
export interface RowRules {
  readonly table: Table;
  /** What the expressions refer to. A column's ID is its position. */
  readonly columns: readonly Column[];
  readonly generated: readonly { readonly position: number; readonly expression: Expression }[];
  readonly checks: readonly {
    readonly constraint: NamedCheck;
    readonly expression: Expression;
  }[];
}

export function expressionsOf({ generated, checks }: RowRules): Expression[] {
  return [...generated, ...checks].map(({ expression }) => expression);
}

/** Applies the rules to one row at a time, in PostgreSQL's order. */
export class RowChecker {
  private readonly table: Table;
  private readonly generated: readonly { position: number; value: RowExpression }[];
  private readonly notNull: readonly number[];
  private readonly checks: readonly { constraint: NamedCheck; test: RowExpression }[];

  constructor({ table, generated, checks }: RowRules) {
    this.table = table;
    this.generated = generated.map(({ position, expression }) => ({
      position,
      value: new RowExpression(expression),
    }));
    this.notNull = table.columns.flatMap(({ notNull }, position) => (notNull ? [position] : []));
    this.checks = checks.map(({ constraint, expression }) => ({
      constraint,
      test: new RowExpression(expression),
    }));
  }

  generate(values: Value[], context: CallContext): void {
    for (const { position, value } of this.generated) {
      values[position] = value.evaluate(values, context);
    }
  }

  /** Fills in the generated columns, and throws for the first rule that the row breaks. */
  complete(values: Value[], context: CallContext): void {
    this.generate(values, context);
    for (const position of this.notNull) {
      if (values[position] === null) throw nullViolation(this.table, position, values, context);
    }
    for (const { constraint, test } of this.checks) {
      if (test.evaluate(values, context) !== false) continue;
      throw checkViolation(this.table, constraint, values, context);
    }
  }
}
