/** Starts a PL/pgSQL routine or a DO block, and gives its result. */
import type { Instance } from '../../binder/routines/instance.ts';
import { programOf, variableTypes } from '../../binder/routines/plpgsql-body.ts';
import { signatureOf } from '../../binder/routines/lookup.ts';
import { StatementState } from '../../binder/scope.ts';
import { argumentsOf, type CallableRoutine, isInput, isOutput } from '../../catalog/routines.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Program } from '../../parser/plpgsql/tree.ts';
import { triggerType } from '../../types/routine-types.ts';
import { TypeOid } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { activate } from '../activation.ts';
import { BindingCache, type RoutineHost } from '../host.ts';
import type { Invocation } from '../invoke.ts';
import type { Task } from '../task.ts';
import { type Compiled, Frame, shaped } from './frame.ts';
import { implicitResult } from './returns.ts';
import { runBlock } from './statements.ts';

const programs = new BindingCache<Instance, Compiled>();

export function runProgram(call: Invocation, instance: Instance, host: RoutineHost): Task<Value[]> {
  const { routine, values, types, controlsTransaction = false } = call;
  const compiled = programs.get(host, instance, () => compile(routine, instance, host));
  const frame = new Frame(compiled, host, controlsTransaction);
  for (const { at, index } of compiled.inputs) {
    const [value, type] = [values[at], compiled.types[index]];
    frame.cells[index] = type.oid === TypeOid.record ? shaped(value, types[at]) : { value, type };
  }
  return activate(frame, routine.settings, host, runBody(frame));
}

function compile(routine: CallableRoutine, instance: Instance, host: RoutineHost): Compiled {
  if (routine.result.oid === triggerType.oid) {
    throw new SqlError('featureNotSupported', 'trigger functions can only be called as triggers');
  }
  const program = parsedBody(routine);
  const statement = new StatementState(host.environment());
  return {
    program,
    name: routine.oid === 0 ? routine.name : signatureOf(routine, statement),
    instance,
    types: variableTypes(program, instance, statement),
    inputs: argumentsOf(routine).flatMap((parameter, at) =>
      isInput(parameter) ? { at, index: routine.parameters.indexOf(parameter) } : [],
    ),
    outputs: routine.parameters.flatMap((parameter, index) => (isOutput(parameter) ? index : [])),
    returnsSet: routine.returnsSet,
    readOnly: routine.volatility !== 'volatile',
  };
}

function parsedBody(routine: CallableRoutine): Program {
  try {
    return programOf(routine);
  } catch (error) {
    if (!(error instanceof SqlError) || !('text' in routine.body)) throw error;
    const { location, ...fields } = error.fields;
    const place =
      location === undefined
        ? {}
        : { internalQuery: routine.body.text, internalLocation: location };
    throw new SqlError(error.condition, error.message, { ...fields, ...place });
  }
}

function* runBody(frame: Frame): Task<Value[]> {
  const { program, returnsSet } = frame.compiled;
  yield* runBlock(program.body, frame);
  frame.place = { phase: '' };
  if (returnsSet || frame.results.length > 0) return frame.results;
  const result = implicitResult(frame);
  if (result !== undefined) return [result];
  const message = 'control reached end of function without RETURN';
  throw new SqlError('functionExecutedNoReturnStatement', message);
}
