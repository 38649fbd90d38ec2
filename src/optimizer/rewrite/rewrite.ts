import type { TableStatistics } from '../../catalog/statistics.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { mapOperands } from '../../plan/expression-analysis.ts';
import { ColumnFactory, type Expression } from '../../plan/expression.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { Value } from '../../types/value.ts';
import type { RewriteContext } from './context.ts';
import { simplifyExpressions } from './expressions/simplify.ts';
import { EXPRESSION_RULES, QUERY_RULES, type Rule } from './rules.ts';
import { updated } from './traversal.ts';

export interface RewriteOptions {
  readonly context: CallContext;
  /** When given, they become constants. */
  readonly parameters?: readonly Value[];
  readonly disabledRules?: ReadonlySet<string>;
  /** Without them, every table counts as small. */
  readonly statistics?: (oid: number) => TableStatistics;
  /** Told the name of a rule each time that it changes something. */
  readonly onRuleFired?: (name: string) => void;
}

/** Normalises a bound query. The result has no subquery expression. See docs/rewrite.md. */
export function rewriteQuery(query: LogicalQuery, options: RewriteOptions): LogicalQuery {
  const rewrite = new Rewrite(options, new ColumnFactory(query.nextColumnId));
  return updated(rewrite.apply(QUERY_RULES, query), { nextColumnId: rewrite.columns.nextId });
}

/** Normalises an expression that has no subquery and no parameter. */
export function rewriteExpression(expression: Expression, context: CallContext): Expression {
  return new Rewrite({ context }, new ColumnFactory()).simplify(expression);
}

class Rewrite implements RewriteContext {
  readonly call: CallContext;
  readonly parameters?: readonly Value[];

  constructor(
    private readonly options: RewriteOptions,
    readonly columns: ColumnFactory,
  ) {
    this.call = options.context;
    this.parameters = options.parameters;
  }

  readonly tableRows = (oid: number): number => this.options.statistics?.(oid).rowCount ?? 0;

  readonly simplify = (original: Expression): Expression => {
    if (original.kind === 'column' || original.kind === 'constant') return original;
    let expression = mapOperands(original, this.simplify);
    if (expression.kind === 'subquery') {
      expression = updated(expression, { plan: simplifyExpressions(expression.plan, this) });
    }
    return this.apply(EXPRESSION_RULES, expression);
  };

  apply<Tree>(rules: readonly Rule<Tree>[], original: Tree): Tree {
    const { disabledRules, onRuleFired } = this.options;
    let tree = original;
    for (const { name, apply, required } of rules) {
      if (disabledRules?.has(name) && !required) continue;
      const result = apply(tree, this);
      if (result !== tree) onRuleFired?.(name);
      tree = result;
    }
    return tree;
  }
}
