/** Calls of users' routines. They compete with the built-in functions of their name. */
import { SYSTEM_SCHEMA } from '../../catalog/catalog.ts';
import { argumentsOf, type Routine, routinesNamed } from '../../catalog/routines.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { Callable, FunctionDeclaration } from '../../functions/declaration.ts';
import { collectRows, scalarRoutine, tableRoutine } from '../../functions/routines.ts';
import { call, constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { describeCall } from '../expressions/call-syntax.ts';
import { bindOperand } from '../expressions/expression.ts';
import { mayBeBuiltIn, type QualifiedName } from '../names.ts';
import { arrangeArguments } from '../resolution/arguments.ts';
import type { CallForm, Overload } from '../resolution/call-forms.ts';
import { builtInCandidates, chooseOverload, type Resolution } from '../resolution/overloads.ts';
import type { Operand, Scope } from '../scope.ts';
import { replayExpression } from '../table-rules.ts';
import { inlined } from './inlining.ts';
import { instantiate, outputsOf } from './instance.ts';
import { schemaRank, visibleRoutines } from './lookup.ts';

export interface Candidate extends Callable {
  readonly routine: Routine;
}

export type RoutineChoice = Resolution<Candidate | FunctionDeclaration>;

export interface DeclaredCall {
  readonly declared: FunctionDeclaration;
  readonly operands: readonly Expression[];
}

const routinesOfDeclarations = new WeakMap<FunctionDeclaration, Routine>();

export function candidateOf(routine: Routine): Candidate {
  const parameters = argumentsOf(routine);
  return {
    routine,
    parameters: parameters.map(({ type }) => definitionOf(type)),
    parameterNames: parameters.map(({ name }) => name),
    gathers: parameters.at(-1)?.mode === 'variadic',
    optionalCount: parameters.filter((parameter) => parameter.default).length,
  };
}

/** Gives nothing when no user's routine has the name. Stored SQL keeps to its first choice. */
export function chooseRoutine(
  name: QualifiedName,
  form: CallForm,
  { statement, replay }: Scope,
): RoutineChoice | undefined {
  if (replay) {
    const frozen = replay.stored.routines?.find(({ location }) => location === name.location);
    const routine = frozen && statement.catalog.routines.get(frozen.oid);
    return frozen && chooseOverload(routine ? [candidateOf(routine)] : [], form);
  }
  if (routinesNamed(statement.catalog, name.name).length === 0) return undefined;
  const builtIn = mayBeBuiltIn(name, statement) ? builtInCandidates(name.name, form) : [];
  const candidates = [...builtIn, ...visibleRoutines(name, statement).map(candidateOf)];
  const rankOf = (it: Candidate | FunctionDeclaration) =>
    schemaRank('routine' in it ? it.routine.schema : SYSTEM_SCHEMA, statement);
  return chooseOverload(candidates, form, rankOf);
}

/** For a call within an expression or in FROM. */
export function declareCall(
  name: QualifiedName,
  form: CallForm,
  overload: Overload<Candidate | FunctionDeclaration>,
  written: readonly Operand[],
  scope: Scope,
): DeclaredCall {
  const { declared } = overload;
  if (!('routine' in declared))
    return { declared, operands: arrangeArguments(overload, written, scope) };
  const { routine } = declared;
  const { location } = name;
  if (routine.kind === 'procedure') {
    const hint = 'To call a procedure, use CALL.';
    const message = `${describeCall(name, form)} is a procedure`;
    throw new SqlError('wrongObjectType', message, { location, hint });
  }
  if (scope.recording && location !== undefined) {
    refuseTemporary(routine, location);
    scope.recording.noteRoutine({ location, oid: routine.oid });
    scope.statement.lock(routine.oid, 'access share');
  }
  const operands = routineOperands({ ...overload, declared }, written, scope);
  const declaration = declarationOf(routine, operands);
  routinesOfDeclarations.set(declaration, routine);
  return { declared: declaration, operands };
}

/** A crash would take the function away, and leave the definition. */
export function refuseTemporary({ temporary }: Routine, location?: number): void {
  if (temporary) throw unsupported('a temporary function in a definition', location);
}

export function routineOperands(
  overload: Overload<Candidate>,
  written: readonly Operand[],
  scope: Scope,
): Expression[] {
  const parameters = argumentsOf(overload.declared.routine);
  return arrangeArguments(overload, written, scope, (position) => {
    const stored = required(parameters[position].default, 'default value');
    return { expression: replayExpression(stored, undefined, scope, bindOperand).expression };
  });
}

/** With the types of this one call. An aggregate first only collects its rows. */
function declarationOf(routine: Routine, operands: readonly Expression[]): FunctionDeclaration {
  const types = operands.map(({ type }) => type);
  const parameters = types.map((type) => definitionOf(type));
  if (routine.kind === 'aggregate') return { ...collectRows, name: routine.name, parameters };
  const instance = instantiate(routine, types);
  const result = definitionOf(instance.result);
  const isNamed =
    instance.outputs ??
    routine.parameters.some(({ name, mode }) => name && mode !== 'in' && mode !== 'variadic');
  const outputs = isNamed
    ? outputsOf(routine, instance.parameters).map(({ name, type }) => ({
        name,
        type: definitionOf(type),
      }))
    : undefined;
  const declared = routine.returnsSet ? tableRoutine(routine) : scalarRoutine(routine);
  return { ...declared, parameters, result, outputs };
}

/** `bind` binds it as any other call. That is all, unless it can be inlined or is an aggregate. */
export function expandCall(
  { declared, operands }: DeclaredCall,
  scope: Scope,
  bind: () => Expression,
): Expression {
  const routine = routinesOfDeclarations.get(declared);
  if (!routine) return bind();
  if (routine.kind !== 'aggregate') return inlined(routine, operands, scope) ?? bind();
  const types = operands.map(({ type }) => type);
  const result = definitionOf(instantiate(routine, types).result);
  const fold = { ...scalarRoutine({ ...routine, volatility: 'stable', strict: false }), result };
  return call(fold, [bind(), ...types.map((type) => constant(null, type))]);
}
