/** How a value goes into a variable or a result of another type. */
import { bindConversion } from '../binder/routines/conversion.ts';
import {
  baseTypeOf,
  type Field,
  isRecordType,
  knownFieldsOf,
  NO_MODIFIER,
  type SqlType,
} from '../types/sql-type.ts';
import { isRecord, type RecordDatum, type Value } from '../types/value.ts';
import { Computation } from './computation.ts';
import { BindingCache, type RoutineHost } from './host.ts';
import { type Task, wait } from './task.ts';

const casts = new BindingCache<SqlType, WeakMap<SqlType, Computation>>();

export function needsNoConversion(from: SqlType, to: SqlType): boolean {
  if (from.oid !== to.oid) return false;
  return (to.modifier === NO_MODIFIER || to.modifier === from.modifier) && !isRecordType(to);
}

/** As by an assignment cast, or else through text. Rows go field by field. */
export function* convert(value: Value, from: SqlType, to: SqlType, host: RoutineHost): Task<Value> {
  if (needsNoConversion(from, to)) return value;
  if (!isRecordType(to) || !(isRecord(value) || value === null)) {
    return yield* wait(castOf(from, to, host).evaluate([value], host));
  }
  const fields = knownFieldsOf(to);
  const row =
    fields && value && value.fields !== fields ? yield* reshape(value, fields, host) : value;
  const base = baseTypeOf(to);
  return base.oid === to.oid ? row : yield* wait(castOf(base, to, host).evaluate([row], host));
}

/** Fields that are left over are dropped, and those that are missing become NULL. */
export function* reshape(
  row: RecordDatum,
  fields: readonly Field[],
  host: RoutineHost,
): Task<RecordDatum> {
  const values = [];
  for (const [at, { type }] of fields.entries()) {
    const from = row.fields.at(at)?.type ?? baseTypeOf(type);
    values.push(yield* convert(row.values[at] ?? null, from, type, host));
  }
  return { fields, values };
}

function castOf(from: SqlType, to: SqlType, host: RoutineHost): Computation {
  const bySource = casts.get(host, to, () => new WeakMap());
  let cast = bySource.get(from);
  if (!cast)
    bySource.set(from, (cast = new Computation(bindConversion(from, to, host.environment()))));
  return cast;
}
