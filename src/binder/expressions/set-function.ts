/** A set-returning function in a select list. It stands for a column that an expansion gives. */
import { SqlError } from '../../errors/sql-error.ts';
import type { FunctionDeclaration, TableFunction } from '../../functions/declaration.ts';
import { concreteType } from '../../functions/polymorphism.ts';
import { contains, expressionKey } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { SetCall } from '../../plan/set-calls.ts';
import { rowTypeOf, type SqlType } from '../../types/sql-type.ts';
import type { Clause, Scope } from '../scope.ts';
import type { ResolvedCall } from './function-call.ts';

/** Only the one row of an INSERT's VALUES may keep it: other lists forbid it themselves. */
const ALLOWED_IN: readonly Clause[] = [
  'SELECT',
  'GROUP BY',
  'ORDER BY',
  'DISTINCT ON',
  'VALUES',
  'window definitions',
];

export const LATERAL_HINT =
  'You might be able to move the set-returning function into a LATERAL FROM item.';

/** Several OUT parameters make a record whose fields are known. */
export function resultTypeOf(
  { result, parameters, outputs = [] }: FunctionDeclaration,
  operands: readonly Expression[],
): SqlType {
  if (outputs.length < 2) return concreteType(result, parameters, operands);
  return rowTypeOf(
    outputs.map(({ name, type }) => ({ name, type: concreteType(type, parameters, operands) })),
  );
}

/** The call, with one column for its whole result. */
export function setCall(
  declared: TableFunction,
  operands: readonly Expression[],
  { statement }: Scope,
): SetCall {
  if (declared.volatility === 'volatile') statement.volatileCalls++;
  const resultType = resultTypeOf(declared, operands);
  const outputs = [statement.columns.create(declared.name, resultType)];
  return { function: declared.id, operands, resultType, isSpread: false, outputs };
}

export function bindSetFunction(resolved: ResolvedCall<TableFunction>, scope: Scope): Column {
  const { declared, operands, syntax } = resolved;
  const { clause, level } = scope;
  if (!ALLOWED_IN.includes(clause)) throw misplacedSetFunction(clause, syntax.location);
  const call = setCall(declared, operands, scope);
  const twin = level.setCalls.find((other) => keyOf(other) === keyOf(call));
  if (!twin) level.setCalls.push(call);
  level.setCallLocations.push(syntax.location);
  return (twin ?? call).outputs[0];
}

function keyOf(call: SetCall): string {
  return `${call.function} ${call.operands.map(expressionKey).join()}`;
}

function misplacedSetFunction(place: Clause | Construct, location: number | undefined): SqlError {
  const message =
    place === 'functions in FROM'
      ? 'set-returning functions must appear at top level of FROM'
      : `set-returning functions are not allowed in ${place}`;
  const hint = place === 'CASE' || place === 'COALESCE' ? LATERAL_HINT : undefined;
  return new SqlError('featureNotSupported', message, { location, hint });
}

export function usesSetFunction(expression: Expression, { level }: Scope): boolean {
  return level.setCalls.some(({ outputs }) => contains(expression, (part) => part === outputs[0]));
}

type Construct = 'CASE' | 'COALESCE' | 'VALUES';

/** Conditional forms can't hold one, since it would run whichever branch is taken. */
export function forbidSetFunctions<T>(construct: Construct, { level }: Scope, bind: () => T): T {
  const calls = level.setCallLocations;
  const before = calls.length;
  const result = bind();
  if (calls.length > before) throw misplacedSetFunction(construct, calls.at(-1));
  return result;
}
