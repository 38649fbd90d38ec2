/** RETURN, RETURN NEXT and RETURN QUERY. */
import { recordOf } from '../../binder/routines/row-types.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Return, ReturnQuery } from '../../parser/plpgsql/tree.ts';
import { describeType } from '../../types/registry.ts';
import {
  type Field,
  isRecordType,
  knownFieldsOf,
  NO_MODIFIER,
  TypeOid,
} from '../../types/sql-type.ts';
import { isRecord, type Value } from '../../types/value.ts';
import { convert, needsNoConversion } from '../conversion.ts';
import type { Typed } from '../embedded-sql.ts';
import type { Task } from '../task.ts';
import type { Frame } from './frame.ts';
import { prepareQuery } from './queries.ts';

/** What a RETURN without a value gives. Nothing, if the routine needs a value. */
export function implicitResult({ compiled, cells }: Frame): Value | undefined {
  const { outputs, instance } = compiled;
  if (outputs.length === 0) return instance.result.oid === TypeOid.void ? '' : undefined;
  const values = outputs.map((index) => cells[index].value);
  return instance.outputs ? { fields: instance.outputs, values } : values[0];
}

export function* runReturn({ kind, value }: Return, frame: Frame): Task {
  if (value) {
    const given = frame.evaluateAtOnce(value) ?? (yield* frame.evaluate(value));
    if (needsNoConversion(given.type, frame.compiled.instance.result))
      return void frame.results.push(given.value);
    const complaint =
      kind === 'return'
        ? 'returned record type does not match expected record type'
        : 'wrong record type supplied in RETURN NEXT';
    frame.results.push(yield* resultOf(given, complaint, frame));
  } else if (kind === 'return-next') {
    frame.unshared = undefined;
    frame.results.push(implicitResult(frame) ?? null);
  }
}

function* resultOf({ value, type }: Typed, complaint: string, frame: Frame): Task<Value> {
  const {
    instance: { result },
    returnsSet,
  } = frame.compiled;
  // A set holds rows, and so has one of NULLs for a NULL.
  const fields = value === null && returnsSet ? knownFieldsOf(result) : undefined;
  if (fields)
    return yield* convert(
      { fields, values: fields.map(() => null) },
      recordOf(fields),
      result,
      frame.host,
    );
  if (isRecordType(result) && value !== null) {
    if (!isRecord(value)) {
      const message = 'cannot return non-composite value from function returning composite type';
      throw new SqlError('datatypeMismatch', message);
    }
    checkStructure(value.fields, knownFieldsOf(result) ?? value.fields, complaint);
  }
  return yield* convert(value, type, result, frame.host);
}

export function* runReturnQuery({ query }: ReturnQuery, frame: Frame): Task {
  const { result } = frame.compiled.instance;
  const rows: Value[][] = [];
  const statement = yield* prepareQuery(query, frame);
  const { columns } = yield* statement.forEachRow((row) => void rows.push(row));
  if (!columns) throw new SqlError('syntaxError', 'query does not return tuples');
  const isRow = isRecordType(result);
  const fields = isRow
    ? (knownFieldsOf(result) ?? columns)
    : [{ name: '', number: 1, type: result }];
  checkStructure(columns, fields, 'structure of query does not match function result type');
  frame.sql = undefined;
  for (const values of rows) {
    const row = isRow && (yield* convert({ fields, values }, recordOf(fields), result, frame.host));
    frame.results.push(isRow ? row : values[0]);
    const pause = frame.host.pace();
    if (pause) yield pause;
  }
  frame.rowCount = rows.length;
  frame.setFound(rows.length > 0);
}

/** The fields of a result are never cast. */
function checkStructure(given: readonly Field[], wanted: readonly Field[], message: string): void {
  if (given === wanted) return;
  const refuse = (detail: string) => new SqlError('datatypeMismatch', message, { detail });
  for (const [at, { type }] of wanted.slice(0, given.length).entries()) {
    const actual = given[at].type;
    const modifierFits = type.modifier === NO_MODIFIER || type.modifier === actual.modifier;
    if (actual.oid === type.oid && modifierFits) continue;
    const [returned, expected] = [actual, type].map((each) => describeType(each));
    throw refuse(
      `Returned type ${returned} does not match expected type ${expected} in column ${at + 1}.`,
    );
  }
  if (given.length === wanted.length) return;
  throw refuse(
    `Number of returned columns (${given.length}) does not match expected column count (${wanted.length}).`,
  );
}
