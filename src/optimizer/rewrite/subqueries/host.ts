import {
  contains,
  isVolatile,
  mapOperands,
  substituteColumns,
} from '../../../plan/expression-analysis.ts';
import {
  conjunctsOf,
  constant,
  FALSE,
  isNull,
  isTrue,
  not,
  TRUE,
} from '../../../plan/expression-builders.ts';
import type {
  Column,
  ColumnFactory,
  Expression,
  Special,
  Subquery,
} from '../../../plan/expression.ts';
import type { JoinType, LogicalPlan, Mark } from '../../../plan/logical.ts';
import { BIGINT, BOOLEAN } from '../../../types/sql-type.ts';
import { hasAtMostOneRow, hasExactlyOneRow } from '../analysis/cardinality.ts';
import { columnSet, definitionsOf, dependsOn, uses } from '../analysis/columns.ts';
import { isVolatilePlan, mayFail, planMayFail } from '../analysis/effects.ts';
import { isNeverNull } from '../analysis/nulls.ts';
import { extend, filter, isNotTrue, when } from '../builders.ts';

export function hasSubquery(expression: Expression): boolean {
  return contains(expression, ({ kind }) => kind === 'subquery');
}

/**
 * An operator's input, which gains a join for each subquery that is taken out of the operator's
 * expressions. The subqueries' own plans must be free of subqueries already.
 *
 * A `guard` is true for the rows that reach a subquery through the CASEs and COALESCEs around it.
 */
export class SubqueryHost {
  constructor(
    public plan: LogicalPlan,
    private readonly columns: ColumnFactory,
  ) {}

  /** The expression with columns of `plan` in place of its subqueries. */
  extract(expression: Expression, guard: Expression = TRUE): Expression {
    if (!hasSubquery(expression)) return expression;
    switch (expression.kind) {
      case 'subquery':
        return expression.form === 'scalar'
          ? this.joinScalar(expression, guard)
          : this.joinMark(expression, guard);
      case 'case':
        return this.extractFromCase(expression, guard);
      case 'coalesce':
        return this.extractFromCoalesce(expression, guard);
      default:
        return mapOperands(expression, (operand) => this.extract(operand, guard));
    }
  }

  /** Like `extract`, for a result that a guard will repeat. */
  extractOnce(expression: Expression, guard: Expression = TRUE): Expression {
    const extracted = this.extract(expression, guard);
    return isVolatile(extracted) ? this.compute('value', when(guard, extracted)) : extracted;
  }

  /** Keeps the rows of `plan` for which the conjunct is true. */
  restrict(conjunct: Expression): void {
    const negated = conjunct.kind === 'not';
    const subquery = negated ? conjunct.operands[0] : conjunct;
    if (subquery.kind !== 'subquery' || subquery.form === 'scalar') {
      const predicate = this.extract(conjunct);
      this.plan = filter(this.plan, [predicate]);
      return;
    }
    const test = this.testOf(subquery, TRUE);
    // NOT IN drops a row for which the test is NULL, and an anti join would keep it.
    if (!negated || isNeverNull(test, [this.plan, subquery.plan])) {
      this.join(negated ? 'anti' : 'semi', subquery.plan, test);
    } else {
      this.restrict(not(this.mark(subquery.plan, test, TRUE)));
    }
  }

  private extractFromCase(expression: Special, guard: Expression): Expression {
    const last = expression.operands.length - 1;
    const operands: Expression[] = [];
    const exits: Expression[] = [];
    for (let index = 0; index < last; index += 2) {
      const condition = this.extractOnce(expression.operands[index], past(guard, exits));
      const result = this.extract(expression.operands[index + 1], past(guard, exits, condition));
      operands.push(condition, result);
      exits.push(condition);
    }
    operands.push(this.extract(expression.operands[last], past(guard, exits)));
    return { ...expression, operands };
  }

  private extractFromCoalesce(expression: Special, guard: Expression): Expression {
    const exits: Expression[] = [];
    return mapOperands(expression, (operand) => {
      const extracted = this.extractOnce(operand, past(guard, exits));
      exits.push(not(isNull(extracted)));
      return extracted;
    });
  }

  private joinScalar({ plan, operands: [result] }: Subquery, guard: Expression): Expression {
    // What is computed from the one row is best left to the branch, which guards it for nothing.
    if (!isTrue(guard) && plan.kind === 'project' && hasExactlyOneRow(plan)) {
      const computed = substituteColumns(result, definitionsOf(plan.assignments));
      if (mayFail(computed) && !isVolatile(computed) && !needsGate(plan.input)) {
        this.join('inner', plan.input, TRUE);
        return computed;
      }
    }
    const right = this.gated(plan, guard);
    if (hasExactlyOneRow(right)) this.join('inner', right, TRUE);
    else if (hasAtMostOneRow(right)) this.join('left', right, TRUE);
    else this.join('single', right, right === plan ? guard : TRUE);
    return result;
  }

  private joinMark(subquery: Subquery, guard: Expression): Column {
    return this.mark(subquery.plan, this.testOf(subquery, guard), guard);
  }

  private mark(plan: LogicalPlan, test: Expression, guard: Expression): Column {
    const column = this.columns.create('mark', BOOLEAN);
    const right = this.gated(plan, guard);
    this.join('mark', right, TRUE, { column, test });
    return column;
  }

  /** The test runs for each pair of rows, so what must run once for each left row is taken out. */
  private testOf({ plan, operands: [test = TRUE] }: Subquery, guard: Expression): Expression {
    const visit = (part: Expression): Expression => {
      if (uses(part, columnSet(plan))) return mapOperands(part, visit);
      const value = this.extractOnce(part, guard);
      return !isTrue(guard) && mayFail(value) ? this.compute('value', when(guard, value)) : value;
    };
    return visit(test);
  }

  /** A limit of zero keeps a plan from running at all, where a filter would only drop its rows. */
  private gated(plan: LogicalPlan, guard: Expression): LogicalPlan {
    if (isTrue(guard) || !needsGate(plan)) return plan;
    const skipped = this.compute('skipped', isNotTrue(guard));
    return { kind: 'limit', input: plan, count: when(skipped, constant(0n, BIGINT)) };
  }

  private compute(name: string, expression: Expression): Column {
    const column = this.columns.create(name, expression.type);
    this.plan = extend(this.plan, [{ column, expression }]);
    return column;
  }

  private join(type: JoinType, right: LogicalPlan, condition: Expression, mark?: Mark): void {
    const dependent = dependsOn(right, columnSet(this.plan));
    this.plan = { kind: 'join', type, left: this.plan, right, condition, dependent, mark };
  }
}

/** Plain conjuncts go first, so that no subquery runs, or fails, for a row that they drop. */
export function restrict(
  input: LogicalPlan,
  predicate: Expression,
  columns: ColumnFactory,
): LogicalPlan {
  const conjuncts = conjunctsOf(predicate);
  const plain = conjuncts.filter((conjunct) => !hasSubquery(conjunct));
  const host = new SubqueryHost(filter(input, plain), columns);
  for (const conjunct of conjuncts.filter(hasSubquery)) host.restrict(conjunct);
  return host.plan;
}

function needsGate(plan: LogicalPlan): boolean {
  return planMayFail(plan) || isVolatilePlan(plan);
}

/** True when the guard is, then none of the exits, and then `entry`. Each is tested only if reached. */
function past(
  guard: Expression,
  exits: readonly Expression[],
  entry: Expression = TRUE,
): Expression {
  if (exits.length === 0) return when(guard, entry, FALSE);
  const operands = [...exits.flatMap((exit) => [exit, FALSE]), entry];
  return when(guard, { kind: 'case', type: BOOLEAN, operands }, FALSE);
}
