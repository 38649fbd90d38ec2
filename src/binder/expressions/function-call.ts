import type { FuncCall } from 'libpg-query';
import { routinesNamed } from '../../catalog/routines.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { FunctionDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { functionsNamed } from '../../functions/registry.ts';
import { knownLocation, namesOf } from '../../parser/nodes.ts';
import { call } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { fieldsOf, isRecordType, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { isPostgresFunction } from '../missing-features.ts';
import { mayBeBuiltIn, type QualifiedName, qualifiedName } from '../names.ts';
import type { CallForm } from '../resolution/call-forms.ts';
import { findCastPath } from '../resolution/cast-paths.ts';
import { isUntyped } from '../resolution/coercion.ts';
import { resolveFunction } from '../resolution/overloads.ts';
import { chooseRoutine, declareCall, expandCall, type RoutineChoice } from '../routines/calls.ts';
import { type Operand, type Reference, type Scope, watchReferences } from '../scope.ts';
import { collatedCall } from '../types/collations.ts';
import { checkedInput } from '../types/domain-checks.ts';
import { resolveType, useType } from '../types/lookup.ts';
import { bindAggregateCall } from './aggregate-call.ts';
import { checkCallClauses, withSortedArguments } from './call-clauses.ts';
import { argumentValues, callFormOf, checkVariadicArgument, describeCall } from './call-syntax.ts';
import { castExplicitly } from './casts.ts';
import { bindOperands } from './expression.ts';
import { fieldPart } from './fields.ts';
import { withoutDomain } from './indirection.ts';
import { bindSetFunction } from './set-function.ts';
import { bindWindowCall } from './window-call.ts';

const MAXIMUM_ARGUMENTS = 100;

export interface ResolvedCall<Declared = FunctionDeclaration> {
  readonly syntax: FuncCall;
  readonly declared: Declared;
  readonly operands: readonly Expression[];
  /** The arguments before any cast. */
  readonly written?: readonly Operand[];
  /** What the arguments use. */
  readonly references: readonly Reference[];
}

export function bindFunctionCall(syntax: FuncCall, scope: Scope): Expression {
  const resolved = resolveCall(syntax, scope);
  return 'declared' in resolved ? applyCall(resolved, scope) : resolved;
}

/** `value.f` for `f(value)`, where the value has no such field. Gives nothing if no `f` takes it. */
export function callAsField(
  field: string,
  bindValue: () => Expression,
  location: number | undefined,
  scope: Scope,
): Expression | undefined {
  const name = { name: field, location };
  const isFrozen = scope.replay?.stored.routines?.some((it) => it.location === location);
  const candidates =
    functionsNamed(field).length + routinesNamed(scope.statement.catalog, field).length;
  if (candidates === 0 && !isFrozen) return undefined;
  const [expression, references] = watchReferences(scope, bindValue);
  const form = { types: [expression.type] };
  const found = chooseRoutine(name, form, scope) ?? resolveFunction(field, form);
  if (typeof found !== 'object') return undefined;
  const names = [{ String: { sval: field } }];
  const syntax: FuncCall = {
    funcname: names,
    args: [{ ColumnRef: { fields: names, location } }],
    location,
  };
  const declared = declareCall(name, form, found, [{ expression }], scope);
  checkCallClauses(syntax, declared.declared, name);
  return applyCall({ ...declared, syntax, references }, scope);
}

/** `f(record)` for `(record).f`, where no function takes the record. */
function asField({ schema, name, location }: QualifiedName, operands: Operand[], scope: Scope) {
  const record = operands.length === 1 && schema === undefined ? operands[0].expression : undefined;
  if (!record || !isRecordType(record.type)) return undefined;
  return fieldPart(withoutDomain(record, scope), name, location, scope)?.value;
}

export function applyCall(resolved: ResolvedCall, scope: Scope): Expression {
  const result = expandCall(resolved, scope, () => applyDeclared(resolved, scope));
  return resolved.declared.readsInput ? checkedInput(result, scope) : result;
}

function applyDeclared(resolved: ResolvedCall, scope: Scope): Expression {
  const { declared } = resolved;
  switch (declared.kind) {
    case 'scalar':
      return collatedCall(
        callScalar(declared, resolved.operands, scope),
        resolved.written ?? [],
        scope,
      );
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
  const [written, references] = watchReferences(scope, () =>
    bindOperands(argumentValues(syntax), scope),
  );
  const form = callFormOf(syntax, written);
  const chosen = chooseRoutine(name, form, scope);
  const isRoutine = typeof chosen === 'object' && 'routine' in chosen.declared;
  const cast = isRoutine || form.names?.length ? undefined : asCast(name, written, scope);
  const isMissing = () => (chosen ?? resolveFunction(name.name, form)) === 'missing';
  const field = written.length === 1 && isMissing() ? asField(name, written, scope) : undefined;
  const found = field ?? cast ?? lookUp(name, form, written, scope, chosen);
  checkCallClauses(syntax, 'declared' in found ? found.declared : undefined, name);
  return 'declared' in found ? { ...found, syntax, written, references } : found;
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
  if (declared.volatility === 'volatile' && declared.parameters.at(0)?.oid === TypeOid.regclass) {
    const [relation] = operands;
    const oid = relation.kind === 'constant' ? relation.value : null;
    if (oid !== null) scope.statement.lock(Number(oid), 'row exclusive');
  }
  return call(declared, operands);
}

/** As in PostgreSQL, a composite is never made this way, and a record never turned to text. */
function asCast(name: QualifiedName, operands: Operand[], scope: Scope): Expression | undefined {
  const type = operands.length === 1 ? resolveType(name, scope) : undefined;
  if (!type || fieldsOf(type) || isTemporaryType(name, type, scope)) return undefined;
  const [operand] = operands;
  const { expression } = operand;
  const path = isUntyped(expression) || findCastPath(expression.type, type, 'explicit');
  if (!path || (path === 'text' && isRecordType(expression.type))) return undefined;
  useType(type, name.location, scope);
  return castExplicitly(operand, type, name.location, scope);
}

/** Like a temporary function, it is found only under its schema's name. */
function isTemporaryType({ schema }: QualifiedName, { oid }: SqlType, { statement }: Scope) {
  return schema === undefined && statement.catalog.types.get(oid)?.temporary === true;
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
