/** Where queries call users' routines. */
import type { VariableSetStmt } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { RoutineAccess, RoutineCall } from '../../functions/routines.ts';
import { fold } from '../../interpreter/aggregate.ts';
import { invoke } from '../../interpreter/invoke.ts';
import { drive, type Task } from '../../interpreter/task.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import { knownFieldsOf } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { joinArguments } from '../commands/set.ts';
import type { Session } from '../session.ts';
import { CallGate } from './call-gate.ts';
import { SessionRoutineHost } from './host.ts';

export class SessionRoutines implements RoutineAccess {
  readonly host: SessionRoutineHost;
  private readonly gates = new WeakMap<CallContext, CallGate>();

  constructor(private readonly session: Session) {
    this.host = new SessionRoutineHost(session);
  }

  call(call: RoutineCall, caller: CallContext, ended: AbortSignal): MaybePromise<Value[]> {
    const { host } = this;
    if (host.owns(caller)) return drive(this.taskOf(call));
    return this.gateOf(caller).pass(() => drive(host.calledByQuery(ended, this.taskOf(call))));
  }

  callAtOnce(call: RoutineCall): Value[] {
    const results = drive(this.host.withoutPausing(this.taskOf(call)));
    if (results instanceof Promise) throw new Error('a routine paused where it may not');
    return results;
  }

  /** A query is known by its context. */
  gateOf(query: CallContext): CallGate {
    let gate = this.gates.get(query);
    if (!gate) this.gates.set(query, (gate = new CallGate()));
    return gate;
  }

  readSetting({ kind, name = '', args = [] }: VariableSetStmt): [string, string | undefined] {
    const { settings } = this.session;
    if (kind === 'VAR_SET_MULTI') throw unsupported(`SET ${name} in a function's definition`);
    const setting = settings.findOrCreate(name);
    if (kind === 'VAR_SET_CURRENT') return [setting.name, settings.show(setting)];
    if (kind !== 'VAR_SET_VALUE') return [setting.name, undefined];
    const restore = settings.override(setting, joinArguments(args, setting));
    const value = settings.show(setting);
    restore();
    return [setting.name, value];
  }

  private taskOf({ oid, values, types, result }: RoutineCall): Task<Value[]> {
    const { host } = this;
    const routine = this.session.transaction.storage.catalog.routines.get(oid);
    if (!routine)
      throw new SqlError('undefinedFunction', `function with OID ${oid} does not exist`);
    if (routine.kind === 'aggregate') return fold(routine, values[0], types.slice(1), host);
    return invoke({ routine, values, types, columns: result && knownFieldsOf(result) }, host);
  }
}
