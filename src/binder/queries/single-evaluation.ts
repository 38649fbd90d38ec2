/**
 * `CASE random() WHEN ...`, NULLIF and IN are spelt out with their operand in several places. A
 * volatile one must still have one value for each row, so it moves to a projection below.
 */
import { unsupported } from '../../errors/sql-error.ts';
import { isVolatile, mapOperands, operandsOf } from '../../plan/expression-analysis.ts';
import { TRUE } from '../../plan/expression-builders.ts';
import type { Column, ColumnFactory, Expression } from '../../plan/expression.ts';
import { expressionsOf, inputsOf, withInputs } from '../../plan/logical-structure.ts';
import type { LogicalPlan, Values } from '../../plan/logical.ts';
import { extend, filter, ONE_ROW } from './plans.ts';

export function evaluateVolatileOnce(root: LogicalPlan, factory: ColumnFactory): LogicalPlan {
  // The rewrite knows a subquery that stands twice by its plan's identity.
  const subqueryPlans = new Map<LogicalPlan, LogicalPlan>();
  const inPlan = (plan: LogicalPlan): LogicalPlan => {
    const hoisted = hoistRepeated(withInputs(plan, inputsOf(plan).map(inPlan)), factory);
    return mapExpressions(hoisted, inSubqueries);
  };
  const inSubqueries = (expression: Expression): Expression => {
    const mapped = mapOperands(expression, inSubqueries);
    if (mapped.kind !== 'subquery') return mapped;
    const plan = subqueryPlans.get(mapped.plan) ?? inPlan(mapped.plan);
    subqueryPlans.set(mapped.plan, plan);
    return { ...mapped, plan };
  };
  return inPlan(root);
}

function hoistRepeated(plan: LogicalPlan, factory: ColumnFactory): LogicalPlan {
  const expression = findRepeatedVolatile(expressionsOf(plan));
  if (!expression) return plan;
  if (plan.kind === 'values') return evaluateVolatileOnce(asProjections(plan, factory), factory);
  if (plan.kind === 'join' && plan.type === 'inner') {
    return hoistRepeated(filter({ ...plan, condition: TRUE }, plan.condition), factory);
  }
  if (
    plan.kind !== 'project' &&
    plan.kind !== 'filter' &&
    plan.kind !== 'expand' &&
    plan.kind !== 'aggregate'
  ) {
    throw unsupported(`a volatile operand of CASE, NULLIF or IN in a ${plan.kind}`);
  }
  const column = factory.create('?column?', expression.type);
  const input = hoistRepeated(extend(plan.input, [{ column, expression }]), factory);
  return hoistRepeated(mapExpressions({ ...plan, input }, replacing(expression, column)), factory);
}

export function findRepeatedVolatile(expressions: readonly Expression[]): Expression | undefined {
  const seen = new Set<Expression>();
  const pending = [...expressions];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!seen.has(next)) for (const operand of operandsOf(next)) pending.push(operand);
    else if (isVolatile(next)) return next;
    seen.add(next);
  }
  return undefined;
}

/** What stood in several places stays one object, since it may be repeated itself. */
function replacing(target: Expression, column: Column): (expression: Expression) => Expression {
  const results = new Map<Expression, Expression>([[target, column]]);
  const replace = (expression: Expression): Expression => {
    const result = results.get(expression) ?? mapOperands(expression, replace);
    results.set(expression, result);
    return result;
  };
  return replace;
}

function asProjections({ columns, rows }: Values, factory: ColumnFactory): LogicalPlan {
  const inputColumns = rows.map(() => columns.map(({ name, type }) => factory.create(name, type)));
  const inputs = rows.map((row, index): LogicalPlan => {
    const assignments = row.map((expression, at) => ({
      column: inputColumns[index][at],
      expression,
    }));
    return { kind: 'project', input: ONE_ROW, assignments };
  });
  return { kind: 'union-all', columns, inputs, inputColumns };
}

function mapExpressions(plan: LogicalPlan, map: (old: Expression) => Expression): LogicalPlan {
  switch (plan.kind) {
    case 'values':
      return { ...plan, rows: plan.rows.map((row) => row.map(map)) };
    case 'function-scan':
      return { ...plan, operands: plan.operands.map(map) };
    case 'expand':
      return {
        ...plan,
        calls: plan.calls.map((call) => ({ ...call, operands: call.operands.map(map) })),
      };
    case 'filter':
      return { ...plan, predicate: map(plan.predicate) };
    case 'join':
      return { ...plan, condition: map(plan.condition) };
    case 'limit':
      return {
        ...plan,
        count: plan.count && map(plan.count),
        offset: plan.offset && map(plan.offset),
      };
    case 'project': {
      const assignments = plan.assignments.map((old) => ({
        ...old,
        expression: map(old.expression),
      }));
      return { ...plan, assignments };
    }
    case 'aggregate': {
      const aggregates = plan.aggregates.map((old) => ({
        ...old,
        operands: old.operands.map(map),
        filter: old.filter && map(old.filter),
      }));
      return { ...plan, aggregates };
    }
    default:
      return plan;
  }
}
