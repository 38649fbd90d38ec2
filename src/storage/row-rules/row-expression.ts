import type { CallContext } from '../../functions/declaration.ts';
import { compileScalar, type Evaluator } from '../../plan/evaluate.ts';
import { contains, needsSession, ownVolatility } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';

/** An expression of one row, whose columns have their positions as IDs. It outlives statements. */
export class RowExpression {
  private readonly isImmutable: boolean;
  private readonly byContext = new WeakMap<CallContext, Evaluator>();
  private forAnyContext: Evaluator | undefined;
  private values: readonly Value[] = [];

  constructor(readonly expression: Expression) {
    this.isImmutable =
      !needsSession(expression) &&
      !contains(expression, (part) => ownVolatility(part) !== 'immutable');
  }

  evaluate(values: readonly Value[], context: CallContext): Value {
    this.values = values;
    return this.evaluatorFor(context)(0);
  }

  private evaluatorFor(context: CallContext): Evaluator {
    if (this.isImmutable) {
      return (this.forAnyContext ??= this.compile({ ...context, session: undefined }));
    }
    const evaluator = this.byContext.get(context) ?? this.compile(context);
    this.byContext.set(context, evaluator);
    return evaluator;
  }

  private compile(context: CallContext): Evaluator {
    const column = (source: Column) => () => this.values[source.id];
    return compileScalar(this.expression, { context, parameters: [], column });
  }
}
