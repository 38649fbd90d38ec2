import { aggregateFunction, scalarFunction } from '../../../functions/registry.ts';
import type { Call, Column, Expression } from '../../../plan/expression.ts';
import type { Join, LogicalPlan } from '../../../plan/logical.ts';
import { columnSet, type ColumnSet } from './columns.ts';

export function isNullConstant(expression: Expression): boolean {
  return expression.kind === 'constant' && expression.value === null;
}

export function isNeverTrue(expression: Expression): boolean {
  return expression.kind === 'constant' && expression.value !== true;
}

/** The expression is certainly NULL when all of `nulls` are. */
export function propagatesNulls(expression: Expression, nulls: ColumnSet): boolean {
  const propagates = (operand: Expression) => propagatesNulls(operand, nulls);
  switch (expression.kind) {
    case 'column':
      return nulls.has(expression.id);
    case 'constant':
      return expression.value === null;
    case 'call':
      return scalarFunction(expression.function).strict && expression.operands.some(propagates);
    case 'cast':
    case 'not':
    case 'in-list':
    case 'and':
    case 'or':
    case 'coalesce':
    case 'greatest':
    case 'least':
      return expression.operands.every(propagates);
    default:
      return false;
  }
}

/** The predicate is certainly not true when all of `nulls` are NULL. */
export function rejectsNulls(predicate: Expression, nulls: ColumnSet): boolean {
  const rejects = (operand: Expression) => rejectsNulls(operand, nulls);
  if (predicate.kind === 'and') return predicate.operands.some(rejects);
  if (predicate.kind === 'or') return predicate.operands.every(rejects);
  const negated = predicate.kind === 'not' ? predicate.operands[0] : undefined;
  return propagatesNulls(negated?.kind === 'is-null' ? negated.operands[0] : predicate, nulls);
}

/** The expression is not NULL in any row, or combination of rows, of the inputs. */
export function isNeverNull(expression: Expression, inputs: readonly LogicalPlan[]): boolean {
  const neverNull = (operand: Expression) => isNeverNull(operand, inputs);
  switch (expression.kind) {
    case 'column': {
      const input = inputs.find((each) => columnSet(each).has(expression.id));
      return input !== undefined && givesNoNulls(input, expression);
    }
    case 'constant':
      return expression.value !== null;
    case 'is-null':
    case 'not-distinct':
      return true;
    case 'call':
      return alwaysGivesValue(expression) && expression.operands.every(neverNull);
    case 'in-list':
      return !expression.hasNull && neverNull(expression.operands[0]);
    case 'cast':
    case 'not':
    case 'and':
    case 'or':
      return expression.operands.every(neverNull);
    case 'coalesce':
    case 'greatest':
    case 'least':
      return expression.operands.some(neverNull);
    default:
      return false;
  }
}

/** Strict functions may still give NULL, as `extract` does for an infinite date. */
function alwaysGivesValue(call: Call): boolean {
  const { comparison, kernel } = scalarFunction(call.function);
  return comparison !== undefined || (kernel !== undefined && kernel !== 'extract');
}

function givesNoNulls(plan: LogicalPlan, column: Column): boolean {
  const isIt = ({ id }: Column) => id === column.id;
  switch (plan.kind) {
    case 'scan':
    case 'shared-scan':
    case 'work-scan':
      return plan.sources.some((source) => isIt(source.column) && source.notNull);
    case 'values': {
      const position = plan.columns.findIndex(isIt);
      return plan.rows.every((row) => isNeverNull(row[position], []));
    }
    case 'function-scan':
      return !plan.outputs.some(isIt);
    case 'expand':
      return isNeverNull(column, [plan.input]);
    case 'filter':
      return rejectsNulls(plan.predicate, new Set([column.id])) || givesNoNulls(plan.input, column);
    case 'project':
      return plan.assignments.some(
        (assignment) => isIt(assignment.column) && isNeverNull(assignment.expression, [plan.input]),
      );
    case 'join':
      return joinGivesNoNulls(plan, column);
    case 'aggregate': {
      const call = plan.aggregates.find((each) => isIt(each.column));
      if (call) return aggregateFunction(call.function).kernel === 'count';
      return isNeverNull(column, [plan.input]);
    }
    case 'recursive-union':
    case 'union-all': {
      const position = plan.columns.findIndex(isIt);
      return plan.inputs.every((input, index) =>
        isNeverNull(plan.inputColumns[index][position], [input]),
      );
    }
    case 'window':
    case 'contenders':
      return isNeverNull(column, [plan.input]);
    case 'repeat':
      return plan.fillers.length === 0 && isNeverNull(column, [plan.input]);
    case 'sort':
    case 'limit':
    case 'distinct-on':
      return givesNoNulls(plan.input, column);
  }
}

function joinGivesNoNulls({ type, left, right, condition, mark }: Join, column: Column): boolean {
  if (type === 'full') return false;
  if (mark?.column.id === column.id) return isNeverNull(mark.test, [left, right]);
  if (type !== 'inner' && type !== 'semi') return isNeverNull(column, [left]);
  return rejectsNulls(condition, new Set([column.id])) || isNeverNull(column, [left, right]);
}
