import type { CallContext } from '../../functions/declaration.ts';
import type { ColumnFactory, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';

/** What a rule may use beside the tree that it is given. */
export interface RewriteContext {
  readonly call: CallContext;
  readonly parameters?: readonly Value[];
  readonly columns: ColumnFactory;
  /** An estimate, which is zero where none is at hand. */
  readonly tableRows: (oid: number) => number;
  /** Applies the expression rules that are switched on, operands first. */
  readonly simplify: (expression: Expression) => Expression;
}
