/** RAISE, ASSERT and GET DIAGNOSTICS. */
import { SqlError } from '../../errors/sql-error.ts';
import { errorCodeNamed, isSqlState, SQL_STATES } from '../../errors/sql-state.ts';
import type {
  Assert,
  Diagnostics,
  DiagnosticsItem,
  Raise,
  RaiseOption,
} from '../../parser/plpgsql/tree.ts';
import { BIGINT, TEXT } from '../../types/sql-type.ts';
import type { Task } from '../task.ts';
import type { Frame } from './frame.ts';

type Options = Partial<Record<RaiseOption, string>>;

export function* runRaise(raise: Raise, frame: Frame): Task {
  const { level, condition, format } = raise;
  if (condition === undefined && format === undefined && raise.options.length === 0) {
    throw caughtError('RAISE without parameters', frame);
  }
  const options = yield* optionsOf(raise, frame);
  const { errcode, detail, hint, column, constraint, datatype: dataType, table, schema } = options;
  const usual = level === 'exception' ? SQL_STATES.raiseException : SQL_STATES.successfulCompletion;
  const given = errcode === undefined ? undefined : codeOf(errcode);
  // An error can't pass for success.
  const code = given === undefined || given === SQL_STATES.successfulCompletion ? usual : given;
  const message = options.message ?? errcode ?? code;
  const fields = { code, detail, hint, column, constraint, dataType, table, schema };
  if (level === 'exception') throw new SqlError('raiseException', message, fields);
  const isPlainWarning = level === 'warning' && given === undefined;
  frame.host.notify(level, {
    condition: 'warning',
    message,
    fields: {
      ...fields,
      code: isPlainWarning ? undefined : code,
      where: frame.host.stack.describe(),
    },
  });
}

function* optionsOf({ condition, format, values, options }: Raise, frame: Frame): Task<Options> {
  const texts: string[] = [];
  for (const value of values) texts.push((yield* frame.evaluateText(value)) ?? '<NULL>');
  const message = format?.replace(/%%?/g, (mark) => (mark === '%' ? (texts.shift() ?? '') : '%'));
  const given: Options = { errcode: condition, message };
  for (const { name, value } of options) {
    const text = yield* frame.evaluateText(value);
    if (text === null) {
      throw new SqlError('nullValueNotAllowed', 'RAISE statement option cannot be null');
    }
    if (given[name] !== undefined) {
      throw new SqlError('syntaxError', `RAISE option already specified: ${name.toUpperCase()}`);
    }
    given[name] = text;
  }
  return given;
}

function codeOf(condition: string): string {
  const code = isSqlState(condition) ? condition : errorCodeNamed(condition);
  if (code !== undefined) return code;
  throw new SqlError('undefinedObject', `unrecognized exception condition "${condition}"`);
}

function caughtError(statement: string, { caught }: Frame): SqlError {
  if (caught) return caught;
  const message = `${statement} cannot be used outside an exception handler`;
  throw new SqlError('stackedDiagnosticsAccessedWithoutActiveHandler', message);
}

export function* runAssert({ condition, message }: Assert, frame: Frame): Task {
  if (!frame.host.options.checksAsserts || (yield* frame.holds(condition))) return;
  const text = message && (yield* frame.evaluateText(message));
  throw new SqlError('assertFailure', text ?? 'assertion failed');
}

export function* runDiagnostics({ stacked, items }: Diagnostics, frame: Frame): Task {
  const error = stacked ? caughtError('GET STACKED DIAGNOSTICS', frame) : undefined;
  for (const { target, item } of items) {
    if (item === 'row_count') {
      yield* frame.store(target, { value: BigInt(frame.rowCount), type: BIGINT });
    } else {
      const value = item === 'pg_context' ? frame.host.stack.describe() : partOf(error, item);
      yield* frame.store(target, { value: value ?? '', type: TEXT });
    }
  }
}

function partOf(
  error: SqlError | undefined,
  item: Exclude<DiagnosticsItem, 'row_count' | 'pg_context'>,
): string | undefined {
  const { detail, hint, where, column, constraint, dataType, table, schema } = error?.fields ?? {};
  return {
    returned_sqlstate: error?.code,
    message_text: error?.message,
    pg_exception_detail: detail,
    pg_exception_hint: hint,
    pg_exception_context: where,
    column_name: column,
    constraint_name: constraint,
    pg_datatype_name: dataType,
    table_name: table,
    schema_name: schema,
  }[item];
}
