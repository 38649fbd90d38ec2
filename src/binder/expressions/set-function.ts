/** A set-returning function in a select list, which runs as a join after grouping. */
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { TableFunction } from '../../functions/declaration.ts';
import { contains, expressionKey } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { FunctionScan } from '../../plan/logical.ts';
import { sqlType } from '../../types/sql-type.ts';
import type { Clause, Scope } from '../scope.ts';
import type { ResolvedCall } from './function-call.ts';

/** Only the one row of an INSERT's VALUES may keep it: other lists forbid it themselves. */
const ALLOWED_IN: readonly Clause[] = ['SELECT', 'ORDER BY', 'DISTINCT ON', 'VALUES'];

export function functionScan(
  declared: TableFunction,
  operands: readonly Expression[],
  { statement }: Scope,
): FunctionScan {
  if (declared.volatility === 'volatile') statement.volatileCalls++;
  const column = statement.columns.create(declared.name, sqlType(declared.result.oid));
  return { kind: 'function-scan', function: declared.id, operands, column };
}

export function bindSetFunction(resolved: ResolvedCall<TableFunction>, scope: Scope): Column {
  const { declared, operands, syntax } = resolved;
  if (!ALLOWED_IN.includes(scope.clause)) throw misplacedSetFunction(scope.clause, syntax.location);
  const scan = functionScan(declared, operands, scope);
  const first = (scope.level.setFunction ??= scan);
  if (keyOf(first) !== keyOf(scan)) {
    throw unsupported('more than one set-returning function in a select list', syntax.location);
  }
  scope.level.setFunctionCalls.push(syntax.location);
  return first.column;
}

function keyOf(scan: FunctionScan): string {
  return `${scan.function} ${scan.operands.map(expressionKey).join()}`;
}

function misplacedSetFunction(place: string, location: number | undefined): SqlError {
  const message = `set-returning functions are not allowed in ${place}`;
  return new SqlError('featureNotSupported', message, { location });
}

export function usesSetFunction(expression: Expression, { level }: Scope): boolean {
  const column = level.setFunction?.column;
  return column !== undefined && contains(expression, (part) => part === column);
}

/** Conditional forms can't hold one, since it would run whichever branch is taken. */
export function forbidSetFunctions<T>(construct: string, { level }: Scope, bind: () => T): T {
  const calls = level.setFunctionCalls;
  const before = calls.length;
  const result = bind();
  if (calls.length > before) throw misplacedSetFunction(construct, calls.at(-1));
  return result;
}
