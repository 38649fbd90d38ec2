/** Where the set-returning calls of a select list go in its plan. */
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { SetCall } from '../../plan/set-calls.ts';
import { ONE_ROW } from './plans.ts';

/** Calls that run in step. */
export function expand(
  input: LogicalPlan,
  calls: readonly SetCall[],
  ordinality?: Column,
): LogicalPlan {
  if (input === ONE_ROW && calls.length === 1) {
    return { kind: 'function-scan', ...calls[0], ordinality };
  }
  return { kind: 'expand', input, calls, ordinality, keepsEmpty: false };
}

/** The calls that a query has yet to place. They come as late as they can. */
export class PendingCalls {
  constructor(private calls: readonly SetCall[]) {}

  get count(): number {
    return this.calls.length;
  }

  areReadBy(expressions: readonly Expression[]): boolean {
    return this.calls.length > 0 && this.readBy(expressions).length > 0;
  }

  /** Places those that the expressions need, such as the keys of a grouping. */
  expandFor(input: LogicalPlan, expressions: readonly Expression[]): LogicalPlan {
    if (this.calls.length === 0) return input;
    const needed = new Set(this.readBy(expressions));
    for (const call of needed) for (const inner of this.readBy(call.operands)) needed.add(inner);
    return this.place(input, [...needed]);
  }

  expandAll(input: LogicalPlan): LogicalPlan {
    return this.place(input, this.calls);
  }

  mapOperands(map: (operand: Expression) => Expression): void {
    this.calls = this.calls.map((call) => ({ ...call, operands: call.operands.map(map) }));
  }

  /** The calls of one depth of nesting run in step, the innermost first. */
  private place(input: LogicalPlan, calls: readonly SetCall[]): LogicalPlan {
    if (calls.length === 0) return input;
    const ready = calls.filter((call) => this.readBy(call.operands).length === 0);
    const isLeft = (call: SetCall) => !ready.includes(call);
    this.calls = this.calls.filter(isLeft);
    return this.place(expand(input, ready), calls.filter(isLeft));
  }

  private readBy(expressions: readonly Expression[]): SetCall[] {
    const used = new Set(referencedColumns(expressions).map(({ id }) => id));
    return this.calls.filter(({ outputs }) => used.has(outputs[0].id));
  }
}
