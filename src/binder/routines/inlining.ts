/** Puts a simple SQL function's expression in place of its call, so that it runs in kernels. */
import { initialCatalog } from '../../catalog/catalog.ts';
import type { CallableRoutine } from '../../catalog/routines.ts';
import { SqlError } from '../../errors/sql-error.ts';
import {
  contains,
  isVolatile,
  mapOperands,
  mayWait,
  operandsOf,
  ownVolatility,
} from '../../plan/expression-analysis.ts';
import { constant, isNull, or } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { isRecordType, knownFieldsOf, plainType } from '../../types/sql-type.ts';
import { bindStatement } from '../bind.ts';
import { followPath } from '../expressions/indirection.ts';
import { relabel, tryCoerce } from '../resolution/coercion.ts';
import type { Scope, StatementState } from '../scope.ts';
import { givesOpenRecord, instantiate } from './instance.ts';
import { plainExpressions } from './plain-query.ts';
import { parameterNamespace, statementsOf } from './sql-body.ts';
import { type Slot, Variables } from './variables.ts';

/** Each level may multiply the size of the expression. */
const DEEPEST_INLINING = 6;
const LARGEST_REPEATED_OPERAND = 12;

const VOLATILITIES = ['immutable', 'stable', 'volatile'];

/** The routines whose bodies are being bound. Binding never waits, so one list serves all. */
const underWay: number[] = [];

export function inlined(
  routine: CallableRoutine,
  operands: readonly Expression[],
  scope: Scope,
): Expression | undefined {
  const { body, settings, returnsSet } = routine;
  if (body.language !== 'sql' || settings.length > 0 || returnsSet) return undefined;
  if (givesOpenRecord(routine)) return undefined;
  try {
    return unlessRecursive(routine, () => expansionOf(routine, operands, scope));
  } catch (error) {
    // The call will say what is wrong, if it is ever made.
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

export function unlessRecursive<Result>(
  { oid }: CallableRoutine,
  expand: () => Result,
): Result | undefined {
  if (underWay.includes(oid) || underWay.length === DEEPEST_INLINING) return undefined;
  underWay.push(oid);
  try {
    return expand();
  } finally {
    underWay.pop();
  }
}

function expansionOf(routine: CallableRoutine, operands: readonly Expression[], scope: Scope) {
  const types = operands.map(({ type }) => plainType(type));
  const { result } = instantiate(routine, types);
  const variables = new Variables(parameterNamespace(routine, types));
  const body = soleExpression(routine, variables, scope.statement);
  if (!body || (isRecordType(result) && body.type.oid !== result.oid)) return undefined;
  const converted = tryCoerce({ expression: body }, result, 'assignment', scope);
  if (!converted || !keepsPromise(routine, converted)) return undefined;
  const { slots } = variables;
  const mayStandIn = (operand: Expression, index: number) =>
    mayBeUsed(operand, usesOf(index, converted, slots) + Number(routine.strict));
  if (!operands.every(mayStandIn)) return undefined;
  if (isVolatile(converted)) scope.statement.volatileCalls++;
  const value = relabel(
    substituted(
      converted,
      slots.map((slot) => valueOf(slot, operands, scope)),
    ),
    result,
  );
  if (!routine.strict || operands.length === 0) return value;
  const branches = [or(operands.map(isNull)), constant(null, value.type), value];
  return { kind: 'case', type: value.type, operands: branches } satisfies Expression;
}

function soleExpression(routine: CallableRoutine, variables: Variables, statement: StatementState) {
  const statements = statementsOf(routine);
  if (statements.length !== 1) return undefined;
  const [{ parsed, stored }] = statements;
  if (!('SelectStmt' in parsed.node) || parsed.node.SelectStmt.fromClause) return undefined;
  const { searchPath, context } = statement;
  // A table's rules serve all sessions, and nothing records what a body given as text depends on.
  const catalog = searchPath.length === 0 && !stored ? initialCatalog() : statement.catalog;
  const bound = bindStatement(parsed, { catalog, searchPath, context, variables, stored });
  if (bound.kind !== 'query' || bound.locks.length > 0 || bound.contextual) return undefined;
  const expressions = plainExpressions(bound.query);
  return expressions?.length === 1 ? expressions[0] : undefined;
}

/** A function may be declared less volatile than its body, which the planner must not find out. */
function keepsPromise({ volatility }: CallableRoutine, body: Expression): boolean {
  const limit = VOLATILITIES.indexOf(volatility);
  return !contains(body, (part) => VOLATILITIES.indexOf(ownVolatility(part)) > limit);
}

function usesOf(index: number, expression: Expression, slots: readonly Slot[]): number {
  if (expression.kind === 'parameter') return Number(slots[expression.index].index === index);
  return operandsOf(expression).reduce((sum, part) => sum + usesOf(index, part, slots), 0);
}

/** A call evaluates each argument once, whatever its body does with it. */
function mayBeUsed(operand: Expression, uses: number): boolean {
  if (isVolatile(operand)) return false;
  const isCostly = mayWait(operand) || contains(operand, ({ kind }) => kind === 'subquery');
  return uses === 1 || (!isCostly && sizeOf(operand) <= LARGEST_REPEATED_OPERAND);
}

function sizeOf(expression: Expression): number {
  return operandsOf(expression).reduce((sum, part) => sum + sizeOf(part), 1);
}

export function valueOf(
  { index, type, field }: Slot,
  operands: readonly Expression[],
  scope: Scope,
): Expression {
  if (field === undefined) return operands[index];
  const sval = knownFieldsOf(type)?.[field].name;
  return followPath({ expression: operands[index] }, [{ String: { sval } }], scope);
}

function substituted(body: Expression, values: readonly Expression[]): Expression {
  if (body.kind === 'parameter') return relabel(values[body.index], body.type);
  return mapOperands(body, (part) => substituted(part, values));
}
