import { SqlError } from '../../errors/sql-error.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { concreteType } from '../../functions/polymorphism.ts';
import type { WindowFunction } from '../../functions/windows/declaration.ts';
import { locationOf } from '../../parser/nodes.ts';
import { contains, expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { callExpressions, type WindowCall } from '../../plan/window.ts';
import type { Clause, Scope } from '../scope.ts';
import { bindFilter, MATCHING_TARGETS } from './aggregate-call.ts';
import type { ResolvedCall } from './function-call.ts';
import { LATERAL_HINT, usesSetFunction } from './set-function.ts';
import { bindWindow, type BoundWindow, sortKeyText } from './window-definition.ts';

/** A call whose operands are still any expressions over the columns of FROM. */
export interface BoundWindowCall {
  readonly call: WindowCall;
  readonly window: BoundWindow;
  readonly location: number | undefined;
}

/** Adds the call to its query, and gives the column of its result. */
export function bindWindowCall(
  resolved: ResolvedCall<AggregateFunction | WindowFunction>,
  scope: Scope,
): Column {
  const { syntax, declared, operands } = resolved;
  const { location, over = {} } = syntax;
  const { clause, level } = scope;
  const filter = bindFilter(syntax, scope);
  checkOperands(resolved, scope);
  const mayMatch = MATCHING_TARGETS.includes(clause);
  if (clause !== 'SELECT' && !mayMatch) throw misplacedWindowCall(clause, location);
  const window = bindWindow(over, scope);
  const type = concreteType(declared.result, declared.parameters, operands);
  const column = scope.statement.columns.create(declared.name, type);
  const { frame, order } = window;
  const call = {
    column,
    function: declared.id,
    operands,
    filter,
    frame,
    orderLength: order.length,
  };
  const bound = { call, window, location };
  const key = keyOf(bound);
  const earlier = level.windowCalls.find((other) => keyOf(other) === key);
  if (earlier && (mayMatch || !callExpressions(call).some(isVolatile))) return earlier.call.column;
  level.windowCalls.push(bound);
  return column;
}

export function windowCallIn(
  expression: Expression,
  { level }: Scope,
): BoundWindowCall | undefined {
  return level.windowCalls.find(({ call }) => contains(expression, (part) => part === call.column));
}

export function misplacedWindowCall(clause: Clause, location: number | undefined): SqlError {
  const place = clause.startsWith('window') ? 'window definitions' : clause;
  const message = `window functions are not allowed in ${place}`;
  return new SqlError('windowingError', message, { location });
}

function checkOperands({ operands, syntax }: ResolvedCall, scope: Scope): void {
  for (const [index, operand] of operands.entries()) {
    if (usesSetFunction(operand, scope)) {
      const message = 'window function calls cannot contain set-returning function calls';
      const location = locationOf(syntax.args?.[index]);
      throw new SqlError('featureNotSupported', message, { location, hint: LATERAL_HINT });
    }
    const { location } = windowCallIn(operand, scope) ?? {};
    if (location === undefined) continue;
    throw new SqlError('windowingError', 'window function calls cannot be nested', { location });
  }
}

function keyOf({ call, window }: BoundWindowCall): string {
  const { unit, start, end, exclusion } = call.frame;
  return JSON.stringify([
    [call.function, call.operands.length, unit, start.kind, end.kind, exclusion],
    callExpressions(call).map(expressionKey),
    window.partition.map(({ expression }) => expressionKey(expression)),
    window.order.map(sortKeyText),
  ]);
}
