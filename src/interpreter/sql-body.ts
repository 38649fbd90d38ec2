/** Runs the body of a routine in SQL. The rows of its last statement are its result. */
import type { Instance } from '../binder/routines/instance.ts';
import { recordOf } from '../binder/routines/row-types.ts';
import {
  type BodyStatement,
  checkAllowedInBody,
  givesWholeResult,
  parameterNamespace,
  statementsOf,
} from '../binder/routines/sql-body.ts';
import type { Namespace } from '../binder/routines/variables.ts';
import { argumentsOf, type CallableRoutine, isInput } from '../catalog/routines.ts';
import { type Field, TypeOid } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import { activate } from './activation.ts';
import type { Activation } from './call-stack.ts';
import { convert } from './conversion.ts';
import { EmbeddedSql, type Typed, type VariableSource } from './embedded-sql.ts';
import type { RoutineHost } from './host.ts';
import type { Invocation } from './invoke.ts';
import type { Task } from './task.ts';

export function runSqlBody(call: Invocation, instance: Instance, host: RoutineHost): Task<Value[]> {
  const frame = new SqlFrame(call, instance, host);
  return activate(frame, call.routine.settings, host, frame.run());
}

class SqlFrame implements Activation, VariableSource<BodyStatement> {
  readonly readOnly: boolean;
  readonly lendsControl = false;
  readonly cells: readonly Typed[];
  private readonly routine: CallableRoutine;
  private started = 0;

  constructor(
    { routine, values, types }: Invocation,
    private readonly instance: Instance,
    private readonly host: RoutineHost,
  ) {
    this.routine = routine;
    this.readOnly = routine.volatility !== 'volatile';
    this.cells = argumentsOf(routine).flatMap((parameter, at) =>
      isInput(parameter) ? { value: values[at], type: types[at] } : [],
    );
  }

  get running(): Activation['running'] {
    const { body } = this.routine;
    return 'text' in body ? { text: body.text, offset: 0 } : undefined;
  }

  describe(): string[] {
    const place = this.started === 0 ? 'during startup' : `statement ${this.started}`;
    return [`SQL function "${this.routine.name}" ${place}`];
  }

  namespaceOf(): Namespace {
    const types = this.cells.map(({ type }) => type);
    return parameterNamespace(this.routine, types);
  }

  *run(): Task<Value[]> {
    const { routine, instance, host } = this;
    const statements = statementsOf(routine);
    const isVoid = instance.result.oid === TypeOid.void;
    const rows: Value[][] = [];
    let columns: readonly Field[] | undefined;
    for (const statement of statements) {
      this.started++;
      checkAllowedInBody(statement.parsed.node);
      const isWanted = !isVoid && this.started === statements.length;
      const take = (row: Value[]) => isWanted && rows.push(row) > 0 && !routine.returnsSet;
      ({ columns } = yield* new EmbeddedSql(statement, this, host).forEachRow(take));
    }
    if (isVoid) return routine.returnsSet ? [] : [null];
    const results = yield* this.resultsOf(rows, columns);
    return routine.returnsSet || results.length > 0 ? results : [null];
  }

  private *resultsOf(rows: Value[][], columns: readonly Field[] | undefined): Task<Value[]> {
    const { routine, instance, host } = this;
    const isWhole = givesWholeResult(routine, instance, columns);
    const fields = columns ?? [];
    const type = isWhole ? fields[0].type : recordOf(fields);
    const results = [];
    for (const values of rows) {
      const value = isWhole ? values[0] : { fields, values };
      results.push(yield* convert(value, type, instance.result, host));
      const pause = host.pace();
      if (pause) yield pause;
    }
    return results;
  }
}
