import type { FuncCall } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { FunctionDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { functionsNamed } from '../../functions/registry.ts';
import { knownLocation, namesOf } from '../../parser/nodes.ts';
import { call } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { findTypeByName } from '../../types/registry.ts';
import { sqlType } from '../../types/sql-type.ts';
import { isPostgresFunction } from '../missing-features.ts';
import { mayBeBuiltIn, type QualifiedName, qualifiedName } from '../names.ts';
import type { CallForm } from '../resolution/call-forms.ts';
import { findCastPath } from '../resolution/cast-paths.ts';
import { isUntyped } from '../resolution/coercion.ts';
import { resolveFunction } from '../resolution/overloads.ts';
import { chooseRoutine, declareCall, expandCall, type RoutineChoice } from '../routines/calls.ts';
import { type Operand, type Reference, type Scope, watchReferences } from '../scope.ts';
import { bindAggregateCall } from './aggregate-call.ts';
import { checkCallClauses, withSortedArguments } from './call-clauses.ts';
import { argumentValues, callFormOf, checkVariadicArgument, describeCall } from './call-syntax.ts';
import { castExplicitly } from './casts.ts';
import { bindOperands } from './expression.ts';
import { bindRelationArgument } from './relation-argument.ts';
import { bindSetFunction } from './set-function.ts';
import { bindWindowCall } from './window-call.ts';

const MAXIMUM_ARGUMENTS = 100;

export interface ResolvedCall<Declared = FunctionDeclaration> {
  readonly syntax: FuncCall;
  readonly declared: Declared;
  readonly operands: readonly Expression[];
  /** What the arguments use. */
  readonly references: readonly Reference[];
}

export function bindFunctionCall(syntax: FuncCall, scope: Scope): Expression {
  const resolved = resolveCall(syntax, scope);
  return 'declared' in resolved ? applyCall(resolved, scope) : resolved;
}

export function applyCall(resolved: ResolvedCall, scope: Scope): Expression {
  return expandCall(resolved, scope, () => applyDeclared(resolved, scope));
}

function applyDeclared(resolved: ResolvedCall, scope: Scope): Expression {
  const { declared } = resolved;
  switch (declared.kind) {
    case 'scalar':
      return callScalar(declared, resolved.operands, scope);
    case 'aggregate':
      if (resolved.syntax.over) return bindWindowCall({ ...resolved, declared }, scope);
      return bindAggregateCall({ ...resolved, declared }, scope);
    case 'window':
      return bindWindowCall({ ...resolved, declared }, scope);
    case 'table':
      return bindSetFunction({ ...resolved, declared }, scope);
  }
}

/** Gives an expression when the call is a cast in a function's clothes, as `text(1)` is. */
export function resolveCall(original: FuncCall, scope: Scope): ResolvedCall | Expression {
  const syntax = withSortedArguments(original);
  checkArgumentCount(syntax);
  const location = knownLocation(syntax.location);
  const name = qualifiedName(namesOf(syntax.funcname), scope.statement, location);
  const [written, references] = watchReferences(scope, () => bindArguments(name, syntax, scope));
  const form = callFormOf(syntax, written);
  const chosen = chooseRoutine(name, form, scope);
  const isRoutine = typeof chosen === 'object' && 'routine' in chosen.declared;
  const cast = isRoutine || form.names?.length ? undefined : asCast(name, written, scope);
  const found = cast ?? lookUp(name, form, written, scope, chosen);
  checkCallClauses(syntax, 'declared' in found ? found.declared : undefined, name);
  return 'declared' in found ? { ...found, syntax, references } : found;
}

function bindArguments({ name }: QualifiedName, syntax: FuncCall, scope: Scope): Operand[] {
  const args = argumentValues(syntax);
  const takesRelation = functionsNamed(name).some((it) => it.kind === 'scalar' && it.takesRelation);
  if (!takesRelation || args.length === 0) return bindOperands(args, scope);
  return [bindRelationArgument(args[0], scope), ...bindOperands(args.slice(1), scope)];
}

/** Calls a built-in function that some special syntax stands for, with operands of its types. */
export function callBuiltIn(
  name: string,
  location: number | undefined,
  scope: Scope,
  operands: readonly Expression[] = [],
): Expression {
  const declared = functionsNamed(name).find(
    ({ parameters }) =>
      parameters.length === operands.length &&
      parameters.every(({ oid }, at) => oid === operands[at].type.oid),
  );
  if (declared?.kind !== 'scalar') throw unsupported(`function ${name}`, location);
  return callScalar(declared, operands, scope);
}

function callScalar(declared: ScalarFunction, operands: readonly Expression[], scope: Scope) {
  if (declared.volatility === 'volatile') scope.statement.volatileCalls++;
  // The call itself can't wait for a lock on the sequence that it changes.
  if (declared.takesRelation && declared.volatility === 'volatile') {
    const [relation] = operands;
    const oid = relation.kind === 'constant' ? relation.value : null;
    if (oid !== null) scope.statement.lock(Number(oid), 'row exclusive');
  }
  return call(declared, operands);
}

function asCast(name: QualifiedName, operands: Operand[], scope: Scope): Expression | undefined {
  const type = operands.length === 1 ? findTypeByName(name.name) : undefined;
  if (!type || !mayBeBuiltIn(name, scope.statement)) return undefined;
  const { expression } = operands[0];
  const possible = isUntyped(expression) || findCastPath(expression.type, type, 'explicit');
  return possible
    ? castExplicitly(operands[0], sqlType(type.oid), name.location, scope)
    : undefined;
}

function lookUp(
  name: QualifiedName,
  form: CallForm,
  written: readonly Operand[],
  scope: Scope,
  chosen?: RoutineChoice,
): Pick<ResolvedCall, 'declared' | 'operands'> {
  const builtIn = mayBeBuiltIn(name, scope.statement);
  if (builtIn && form.passesArray) checkVariadicArgument(name.name, written);
  const found = chosen ?? (builtIn ? resolveFunction(name.name, form) : 'missing');
  if (typeof found === 'object') return declareCall(name, form, found, written, scope);
  const { location } = name;
  if (
    builtIn &&
    !chosen &&
    functionsNamed(name.name).length === 0 &&
    isPostgresFunction(name.name)
  ) {
    throw unsupported(`function ${name.name}`, location);
  }
  const signature = describeCall(name, form);
  if (found === 'ambiguous') {
    throw new SqlError('ambiguousFunction', `function ${signature} is not unique`, {
      location,
      hint: 'Could not choose a best candidate function. You might need to add explicit type casts.',
    });
  }
  throw new SqlError('undefinedFunction', `function ${signature} does not exist`, {
    location,
    hint: 'No function matches the given name and argument types. You might need to add explicit type casts.',
  });
}

function checkArgumentCount({ location, args = [] }: FuncCall): void {
  if (args.length > MAXIMUM_ARGUMENTS) {
    const message = `cannot pass more than ${MAXIMUM_ARGUMENTS} arguments to a function`;
    throw new SqlError('tooManyArguments', message, { location });
  }
}
