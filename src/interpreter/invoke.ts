/** One call of a user's routine, in whatever language. */
import {
  givesOpenRecord,
  type Instance,
  instantiate,
  takesManyTypes,
} from '../binder/routines/instance.ts';
import type { CallableRoutine } from '../catalog/routines.ts';
import { typeKey } from '../types/registry.ts';
import type { Field, SqlType } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import { BindingCache, type RoutineHost } from './host.ts';
import { runProgram } from './plpgsql/program.ts';
import { runSqlBody } from './sql-body.ts';
import type { Task } from './task.ts';

export interface Invocation {
  readonly routine: CallableRoutine;
  /** One for each of the routine's arguments. */
  readonly values: readonly Value[];
  readonly types: readonly SqlType[];
  /** What the caller takes a result of type `record` to hold. */
  readonly columns?: readonly Field[];
  /** It is a procedure that is called outside any transaction block. */
  readonly controlsTransaction?: boolean;
}

const instances = new BindingCache<CallableRoutine, Map<string, Instance>>();

/** Gives all values of a function that returns a set, and otherwise just one. */
export function invoke(invocation: Invocation, host: RoutineHost): Task<Value[]> {
  const instance = instanceOf(invocation, host);
  const run = invocation.routine.body.language === 'plpgsql' ? runProgram : runSqlBody;
  return run(invocation, instance, host);
}

function instanceOf({ routine, types, columns }: Invocation, host: RoutineHost): Instance {
  if (columns && givesOpenRecord(routine)) return instantiate(routine, types, columns);
  const known = instances.get(host, routine, () => new Map());
  const key = takesManyTypes(routine) ? types.map(typeKey).join() : '';
  let instance = known.get(key);
  if (!instance) known.set(key, (instance = instantiate(routine, types)));
  return instance;
}
