import { aggregateFunction } from '../../../functions/registry.ts';
import { substituteColumns } from '../../../plan/expression-analysis.ts';
import { and, constant, FALSE, isNull, not, TRUE } from '../../../plan/expression-builders.ts';
import type {
  AggregateCall,
  Assignment,
  Column,
  ColumnId,
  Expression,
} from '../../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../../plan/logical-structure.ts';
import type { Aggregate, Join, LogicalPlan } from '../../../plan/logical.ts';
import { BOOLEAN } from '../../../types/sql-type.ts';
import { columnSet, dependsOn, uses } from '../analysis/columns.ts';
import { isPositive, isVolatilePlan } from '../analysis/effects.ts';
import { isCheapToInline } from '../analysis/growth.ts';
import { propagatesNulls } from '../analysis/nulls.ts';
import { extend, filter, isNotTrue, isOneRow, join, when } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { mapJoinExpressions, updated } from '../traversal.ts';
import { type Lifted, Lifter } from './lifting.ts';

/** The right input has been done already, so subqueries are decorrelated from the inside out. */
export function decorrelate(original: LogicalPlan, context: RewriteContext): LogicalPlan {
  if (original.kind !== 'join') return original;
  if (original.type === 'inner' && isOneRow(original.left)) {
    return filter(original.right, [original.condition]);
  }
  if (!original.dependent || isVolatilePlan(original.right)) return original;
  const plan = testsExistence(original)
    ? updated(original, { right: rowSource(original.right) })
    : original;
  if (!dependsOn(plan.right, columnSet(plan.left))) return { ...plan, dependent: false };

  const lifter = new Lifter(plan.left, context.columns, (inner) => decorrelate(inner, context));
  const oneRow = joinOneRow(plan.left, plan.right, lifter, context);
  if (oneRow) return finishOneRow(plan, oneRow, context);
  const lifted = lifter.lift(plan.right);
  return lifted ? joinLifted(plan, lifted, context) : plan;
}

/** The join asks only whether its right input has a row. */
export function testsExistence(plan: Join): boolean {
  if (plan.type !== 'semi' && plan.type !== 'anti' && plan.type !== 'mark') return false;
  return !expressionsOf(plan).some((expression) => uses(expression, columnSet(plan.right)));
}

/** Strips the operators that give a row exactly when their input has one. */
function rowSource(plan: LogicalPlan): LogicalPlan {
  switch (plan.kind) {
    case 'project':
    case 'sort':
    case 'window':
    case 'distinct-on':
      return rowSource(plan.input);
    case 'aggregate':
      return plan.keys.length > 0 ? rowSource(plan.input) : plan;
    case 'limit':
      return !plan.offset && plan.count && isPositive(plan.count) ? rowSource(plan.input) : plan;
    default:
      return plan;
  }
}

function joinLifted(plan: Join, lifted: Lifted, context: RewriteContext): LogicalPlan {
  const { deferred, predicates } = lifted;
  const resolved = mapJoinExpressions(plan, (each) => substituteColumns(each, deferred));
  const condition = and([...predicates, resolved.condition]);
  const joined = { ...resolved, right: lifted.plan, condition, dependent: false };
  const assignments = outputColumns(plan).flatMap((column) => {
    const expression = deferred.get(column.id);
    return expression ? [{ column, expression }] : [];
  });
  if (plan.type === 'inner') return extend(joined, assignments);

  // A left row without a match must get NULL, also from an expression such as `coalesce(x, 0)`.
  const staysNull = ({ expression }: Assignment) =>
    expression.kind === 'column' && propagatesNulls(expression, columnSet(lifted.plan));
  if (assignments.every(staysNull)) return extend(joined, assignments);
  const [right, matched] = withMatchFlag(lifted.plan, context);
  return extend(
    { ...joined, right },
    assignments.map((each) => ({ ...each, expression: when(matched, each.expression) })),
  );
}

function withMatchFlag(plan: LogicalPlan, context: RewriteContext): [LogicalPlan, Expression] {
  const column = context.columns.create('matched', BOOLEAN);
  return [extend(plan, [{ column, expression: TRUE }]), not(isNull(column))];
}

/**
 * For a right input of filters and projections over exactly one row: a plan with one row for each
 * left row, the predicates under which the right input gives its row, and all of that row's values.
 */
function joinOneRow(
  left: LogicalPlan,
  right: LogicalPlan,
  lifter: Lifter,
  context: RewriteContext,
): Lifted | undefined {
  if (right.kind === 'values' && right.rows.length === 1) {
    const deferred = new Map(right.columns.map(({ id }, index) => [id, right.rows[0][index]]));
    return { plan: left, predicates: [], deferred };
  }
  if (right.kind === 'aggregate') {
    return right.keys.length === 0 ? joinAggregate(left, right, lifter, context) : undefined;
  }
  if (right.kind !== 'filter' && right.kind !== 'project') return undefined;
  const input = joinOneRow(left, right.input, lifter, context);
  if (!input || !expressionsOf(right).every((each) => isCheapToInline(each, input.deferred)))
    return undefined;
  const resolve = (expression: Expression) => substituteColumns(expression, input.deferred);
  if (right.kind === 'filter') {
    return { ...input, predicates: [...input.predicates, resolve(right.predicate)] };
  }
  const deferred = new Map(
    right.assignments.map(({ column, expression }) => [column.id, resolve(expression)]),
  );
  return { ...input, deferred };
}

/** A left row with no group gets what each aggregate gives for no rows, such as a count of 0. */
function joinAggregate(
  left: LogicalPlan,
  aggregate: Aggregate,
  lifter: Lifter,
  context: RewriteContext,
): Lifted | undefined {
  // The original columns are defined above the join, where their values may differ.
  const aggregates = aggregate.aggregates.map((call) => ({
    ...call,
    column: context.columns.create(call.column.name, call.column.type),
  }));
  const input = lifter.lift(aggregate.input);
  const groups = input && lifter.liftAggregate({ ...aggregate, aggregates }, input);
  if (!groups) return undefined;
  const [flagged, matched] = withMatchFlag(groups.plan, context);
  const values = aggregates.map((call) => valueOrDefault(call, matched));
  const right = values.some(({ kind }) => kind === 'case') ? flagged : groups.plan;
  return {
    plan: join('left', left, right, and(groups.predicates)),
    predicates: [],
    deferred: new Map<ColumnId, Expression>(
      aggregate.aggregates.map(({ column }, index) => [column.id, values[index]]),
    ),
  };
}

function valueOrDefault({ column, function: id }: AggregateCall, matched: Expression): Expression {
  const declared = aggregateFunction(id);
  const ofNoRows = constant(declared.finish(declared.start()), column.type);
  if (ofNoRows.value === null) return column;
  if (declared.kernel !== 'count') return when(matched, column, ofNoRows);
  return { kind: 'coalesce', type: column.type, operands: [column, ofNoRows] };
}

/** With one candidate for each left row, every type of join is a filter or a projection. */
function finishOneRow(plan: Join, oneRow: Lifted, context: RewriteContext): LogicalPlan {
  const resolve = (expression: Expression) => substituteColumns(expression, oneRow.deferred);
  const matches = context.simplify(and([...oneRow.predicates, resolve(plan.condition)]));
  const define = (valueOf: (column: Column) => Expression) =>
    outputColumns(plan.right).map((column) => ({ column, expression: valueOf(column) }));
  if (plan.mark) {
    const expression = when(matches, resolve(plan.mark.test), FALSE);
    return extend(oneRow.plan, [{ column: plan.mark.column, expression }]);
  }
  switch (plan.type) {
    case 'semi':
      return filter(oneRow.plan, [matches]);
    case 'anti':
      return filter(oneRow.plan, [isNotTrue(matches)]);
    case 'inner':
      return extend(filter(oneRow.plan, [matches]), define(resolve));
    default:
      return extend(
        oneRow.plan,
        define((column) => when(matches, resolve(column))),
      );
  }
}
