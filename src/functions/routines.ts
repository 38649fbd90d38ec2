/**
 * How plans call users' routines. The identifier says all that planning needs, so any thread can
 * make the declaration from it. The call itself goes to the session, which has the catalog.
 */
import type { VariableSetStmt } from 'libpg-query';
import { unsupported } from '../errors/sql-error.ts';
import { checkScriptHeap } from '../memory/script-heap.ts';
import { anyType } from '../types/pseudo.ts';
import { definitionOf } from '../types/registry.ts';
import { type Field, plainType, type SqlType, TypeOid } from '../types/sql-type.ts';
import type { ArrayDatum, RecordDatum, Value } from '../types/value.ts';
import type {
  AggregateFunction,
  CallContext,
  FunctionId,
  ScalarFunction,
  TableFunction,
  Volatility,
} from './declaration.ts';

export interface RoutineCall {
  readonly oid: number;
  readonly values: readonly Value[];
  readonly types: readonly SqlType[];
  /** For a result of type `record`, it has the fields that the query expects. */
  readonly result?: SqlType;
}

/** A call gives all values of a set, and otherwise just one. */
export interface RoutineAccess {
  call(call: RoutineCall, caller: CallContext, ended: AbortSignal): Value[] | Promise<Value[]>;
  /** Where the engine can't pause. The routine may compute, but not run statements. */
  callAtOnce(call: RoutineCall): Value[];
  /** The name and the checked value in a routine's SET clause. RESET has no value. */
  readSetting(clause: VariableSetStmt): readonly [string, string | undefined];
}

interface Properties {
  readonly oid: number;
  readonly name: string;
  readonly volatility: Volatility;
  readonly strict: boolean;
}

const IDENTIFIER = /^routine (\d+) (immutable|stable|volatile) (strict|called) (.*)$/s;
const VOLATILITIES: readonly Volatility[] = ['immutable', 'stable', 'volatile'];

function common({ oid, name, volatility, strict }: Properties) {
  const id = `routine ${oid} ${volatility} ${strict ? 'strict' : 'called'} ${name}`;
  return { id, name, volatility, strict, needsSession: true, parameters: [], result: anyType };
}

function propertiesIn(id: FunctionId): Properties | undefined {
  const [, oid, written, strictness, name] = IDENTIFIER.exec(id) ?? [];
  const volatility = VOLATILITIES.find((each) => each === written);
  return volatility && { oid: Number(oid), name, volatility, strict: strictness === 'strict' };
}

export function routineOidOf(id: FunctionId): number | undefined {
  return propertiesIn(id)?.oid;
}

function routinesOf({ session }: CallContext, { name }: Properties): RoutineAccess {
  if (!session) throw unsupported(`calling ${name}() in this part of a statement`);
  return session.routines;
}

export function scalarRoutine(routine: Properties): ScalarFunction {
  const { oid } = routine;
  return {
    ...common(routine),
    kind: 'scalar',
    call: (values, context, types) =>
      routinesOf(context, routine).callAtOnce({ oid, values, types: types.map(plainType) })[0],
    wait(values, context, ended, { argumentTypes: types, resultType: result }) {
      const call = { oid, values: [...values], types, result };
      const results = routinesOf(context, routine).call(call, context, ended);
      return results instanceof Promise ? results.then(([result]) => result) : results[0];
    },
  };
}

export function tableRoutine(routine: Properties): TableFunction {
  const { oid } = routine;
  return {
    ...common(routine),
    kind: 'table',
    rows: (values, context, { argumentTypes: types, resultType: result }) =>
      routinesOf(context, routine).callAtOnce({ oid, values, types, result }),
    wait: (values, context, ended, { argumentTypes: types, resultType: result }) =>
      routinesOf(context, routine).call({ oid, values, types, result }, context, ended),
  };
}

const MOST_KEPT = 1000;
const declarations = new Map<FunctionId, { scalar: ScalarFunction; table: TableFunction }>();

/** Gives nothing for an identifier that is no routine's. */
export function routineDeclarations(id: FunctionId) {
  const properties = declarations.has(id) ? undefined : propertiesIn(id);
  if (properties) {
    if (declarations.size === MOST_KEPT) declarations.clear();
    declarations.set(id, { scalar: scalarRoutine(properties), table: tableRoutine(properties) });
  }
  return declarations.get(id);
}

const ROWS_BETWEEN_CHECKS = 4096;
let rowsCollected = 0;

interface Collected {
  fields?: readonly Field[];
  readonly rows: RecordDatum[];
}

/** The first half of a user's aggregate. A call of the aggregate's routine then folds the rows. */
export const collectRows: AggregateFunction<Collected> = {
  kind: 'aggregate',
  id: 'collect_rows(any)',
  name: 'collect_rows',
  internal: true,
  parameters: [anyType],
  variadic: true,
  result: definitionOf({ oid: TypeOid.recordArray }),
  orderSensitive: true,
  acceptsNulls: true,
  start: () => ({ rows: [] }),
  update(state, values, types) {
    state.fields ??= types.map((type, at) => ({ name: '', number: at + 1, type: plainType(type) }));
    if (++rowsCollected % ROWS_BETWEEN_CHECKS === 0) checkScriptHeap();
    state.rows.push({ fields: state.fields, values: [...values] });
    return state;
  },
  finish: ({ rows }): ArrayDatum => ({
    dimensions: rows.length === 0 ? [] : [{ lower: 1, length: rows.length }],
    elements: [...rows],
  }),
};
