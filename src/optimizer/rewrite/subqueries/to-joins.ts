import { mapOperands, substituteColumns } from '../../../plan/expression-analysis.ts';
import { TRUE } from '../../../plan/expression-builders.ts';
import type { ColumnFactory, Expression, Subquery } from '../../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../../plan/logical-structure.ts';
import type {
  Aggregate,
  Expand,
  FunctionScan,
  Limit,
  LogicalPlan,
  LogicalQuery,
  Values,
} from '../../../plan/logical.ts';
import { join, ONE_ROW, project } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { keepingOrder } from '../order.ts';
import { bottomUp, copyPlan, mapExpressions, mapPlans } from '../traversal.ts';
import { hasSubquery, restrict, SubqueryHost } from './host.ts';
import { convertJoinCondition } from './join-conditions.ts';

export function subqueriesToJoins(query: LogicalQuery, { columns }: RewriteContext): LogicalQuery {
  const seen = new Set<LogicalPlan>();

  const convert = (plan: LogicalPlan): LogicalPlan =>
    bottomUp(plan, (operator) => {
      if (!expressionsOf(operator).some(hasSubquery)) return operator;
      return convertOperator(mapExpressions(operator, convertNested), columns);
    });

  const convertNested = (original: Expression): Expression => {
    const expression = mapOperands(original, convertNested);
    if (expression.kind !== 'subquery') return expression;
    const converted = { ...expression, plan: convert(expression.plan) };
    // One subquery can stand in two places, as the operand of BETWEEN does.
    if (seen.has(expression.plan)) return copySubquery(converted, columns);
    seen.add(expression.plan);
    return converted;
  };

  return mapPlans(query, convert);
}

function copySubquery(subquery: Subquery, columns: ColumnFactory): Subquery {
  const { plan, renames } = copyPlan(subquery.plan, columns);
  const operands = subquery.operands.map((operand) => substituteColumns(operand, renames));
  return { ...subquery, plan, operands };
}

function convertOperator(plan: LogicalPlan, columns: ColumnFactory): LogicalPlan {
  switch (plan.kind) {
    case 'filter':
      return keepingOrder(plan.input, (input) => restrict(input, plan.predicate, columns));
    case 'project': {
      let assignments = plan.assignments;
      const input = keepingOrder(plan.input, (unordered) => {
        const host = new SubqueryHost(unordered, columns);
        assignments = assignments.map(({ column, expression }) => ({
          column,
          expression: host.extract(expression),
        }));
        return host.plan;
      });
      return project(input, assignments);
    }
    case 'aggregate':
      return convertAggregate(plan, columns);
    case 'join':
      return convertJoinCondition(plan, columns);
    case 'values':
      return convertValues(plan, columns);
    case 'expand':
      return convertExpand(plan, columns);
    case 'function-scan':
      return convertArguments(plan, columns);
    case 'limit':
      return keepingOrder(plan.input, (input) => convertArguments({ ...plan, input }, columns));
    default:
      return plan;
  }
}

function convertAggregate(plan: Aggregate, columns: ColumnFactory): LogicalPlan {
  let aggregates = plan.aggregates;
  const input = keepingOrder(plan.input, (unordered) => {
    const host = new SubqueryHost(unordered, columns);
    aggregates = aggregates.map((call) => {
      const guard = call.filter && host.extractOnce(call.filter);
      const operands = call.operands.map((operand) => host.extract(operand, guard));
      return { ...call, operands, filter: guard };
    });
    return host.plan;
  });
  return { ...plan, input, aggregates };
}

function convertExpand(plan: Expand, columns: ColumnFactory): LogicalPlan {
  let { calls } = plan;
  const input = keepingOrder(plan.input, (unordered) => {
    const host = new SubqueryHost(unordered, columns);
    calls = calls.map((call) => ({
      ...call,
      operands: call.operands.map((operand) => host.extract(operand)),
    }));
    return host.plan;
  });
  return { ...plan, input, calls };
}

/** Arguments that no input row feeds become outer references to one row of subquery results. */
function convertArguments(plan: FunctionScan | Limit, columns: ColumnFactory): LogicalPlan {
  const host = new SubqueryHost(ONE_ROW, columns);
  const right = mapExpressions(plan, (expression) => host.extract(expression));
  return { ...join('inner', host.plan, right, TRUE), dependent: true };
}

/** Each row with a subquery is an input of a union, and so is each run of other rows. */
function convertValues(plan: Values, columns: ColumnFactory): LogicalPlan {
  const convertRow = (row: readonly Expression[], into = plan.columns): LogicalPlan => {
    const host = new SubqueryHost(ONE_ROW, columns);
    const assignments = into.map((column, index) => ({
      column,
      expression: host.extract(row[index]),
    }));
    return project(host.plan, assignments);
  };
  if (plan.rows.length === 1) return convertRow(plan.rows[0]);

  const newColumns = () => plan.columns.map(({ name, type }) => columns.create(name, type));
  const inputs: LogicalPlan[] = [];
  let run: (readonly Expression[])[] = [];
  for (const row of plan.rows) {
    if (row.some(hasSubquery)) {
      inputs.push(convertRow(row, newColumns()));
      run = [];
    } else if (run.push(row) === 1) {
      inputs.push({ kind: 'values', columns: newColumns(), rows: run });
    }
  }
  const inputColumns = inputs.map(outputColumns);
  return { kind: 'union-all', columns: plan.columns, inputs, inputColumns };
}
