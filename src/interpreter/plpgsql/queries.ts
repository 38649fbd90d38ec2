/** SQL statements in a body, whether written there or given to EXECUTE. */
import type { Node } from 'libpg-query';
import type { Namespace } from '../../binder/routines/variables.ts';
import { statementName } from '../../binder/statements/statement-name.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { namesOf } from '../../parser/nodes.ts';
import { parseOnce } from '../../parser/parse-cache.ts';
import { readingsOf } from '../../parser/plpgsql/names.ts';
import type {
  Command,
  DynamicSql,
  Execute,
  Into,
  Query,
  Sql,
  Target,
  TransactionEnd,
} from '../../parser/plpgsql/tree.ts';
import type { Value } from '../../types/value.ts';
import { EmbeddedSql, type Summary, type Typed } from '../embedded-sql.ts';
import type { Task } from '../task.ts';
import type { Frame } from './frame.ts';

type Prepared = EmbeddedSql | EmbeddedSql<Sql>;

const WRITES = ['InsertStmt', 'UpdateStmt', 'DeleteStmt', 'MergeStmt'];
const isWrite = (node: Node) => WRITES.some((kind) => kind in node);

/** For a loop, a cursor or RETURN QUERY. */
export function* prepareQuery(query: Query, frame: Frame): Task<Prepared> {
  if (!('command' in query)) return frame.embed(query);
  const { statements } = yield* prepareDynamic(query, frame);
  if (statements.length === 1) return statements[0];
  throw new SqlError('invalidCursorDefinition', 'cannot open multi-query plan as cursor');
}

export function refuseWithoutRows(node: Node): void {
  const [syntax] = Object.values<object>(node);
  const givesRows = ['SelectStmt', 'ExplainStmt', 'VariableShowStmt', 'FetchStmt', 'ExecuteStmt'];
  const isQuery = givesRows.some((kind) => kind in node) && !('intoClause' in syntax);
  if (isQuery || 'returningClause' in syntax) return;
  const message = `cannot open ${statementName(node)} query as cursor`;
  throw new SqlError('invalidCursorDefinition', message);
}

function* prepareDynamic({ command, using }: DynamicSql, frame: Frame) {
  const text = yield* frame.evaluateText(command);
  if (text === null) {
    throw new SqlError('nullValueNotAllowed', 'query string argument of EXECUTE is null');
  }
  const cells: Typed[] = [];
  for (const value of using) cells.push(yield* frame.evaluate(value));
  const namespace: Namespace = {
    conflict: 'use_column',
    named: () => [],
    numbered: (number) => (number >= 1 && number <= cells.length ? number - 1 : undefined),
    typeOf: (index) => cells[index].type,
  };
  frame.sql = { text, parsed: { ...command.parsed, text } };
  const variables = { cells, namespaceOf: () => namespace };
  const statements = parseOnce(text).map(
    (parsed) => new EmbeddedSql({ parsed }, variables, frame.host),
  );
  return { statements, cells };
}

export function* runSql({ kind, sql, into }: Command, frame: Frame): Task {
  const { node } = sql.parsed;
  if ('TransactionStmt' in node) {
    throw new SqlError('featureNotSupported', 'unsupported transaction command in PL/pgSQL');
  }
  const statement = frame.embed(sql);
  const parameters = () => usedVariables(statement, frame);
  const { columns, rowCount } = yield* runInto(statement, into, isWrite(node), parameters, frame);
  if (columns && !into && kind === 'sql') {
    const hint = 'If you want to discard the results of a SELECT, use PERFORM instead.';
    const fields = 'SelectStmt' in node ? { hint } : {};
    throw new SqlError('syntaxError', 'query has no destination for result data', fields);
  }
  if ('SelectStmt' in node || isWrite(node)) frame.setFound(rowCount > 0);
}

export function* runExecute(execute: Execute, frame: Frame): Task {
  const { statements, cells } = yield* prepareDynamic(execute, frame);
  const parameters = () => cells.map((cell, at): Parameter => [`$${at + 1}`, cell]);
  const { sql } = frame;
  frame.rowCount = 0;
  for (const statement of statements) {
    const { node } = statement.parsed;
    if ('TransactionStmt' in node) throw notImplemented('transaction commands');
    if ('SelectStmt' in node && node.SelectStmt.intoClause) throw notImplemented('SELECT ... INTO');
    const into = statement === statements.at(-1) ? execute.into : undefined;
    frame.sql = sql;
    yield* runInto(statement, into, false, parameters, frame);
  }
  frame.sql = undefined;
  if (statements.length === 0 && execute.into) throw noDataForInto();
}

function notImplemented(what: string): SqlError {
  return new SqlError('featureNotSupported', `EXECUTE of ${what} is not implemented`);
}

function noDataForInto(): SqlError {
  return new SqlError('syntaxError', 'INTO used with a command that cannot return data');
}

type Parameter = readonly [name: string, value: Typed];

function* runInto(
  statement: Prepared,
  into: Into | undefined,
  refusesSeveral: boolean,
  parameters: () => Parameter[],
  frame: Frame,
): Task<Summary> {
  const rows: Value[][] = [];
  const { extraErrors, extraWarnings } = frame.host.options;
  const isStrict = into?.strict || refusesSeveral;
  const isChecked =
    extraErrors.includes('too_many_rows') || extraWarnings.includes('too_many_rows');
  const wanted = isStrict || isChecked ? 2 : 1;
  const summary = yield* statement.forEachRow((row) => into && rows.push(row) === wanted);
  frame.sql = undefined;
  frame.rowCount = into ? rows.length : summary.rowCount;
  if (!into) return summary;
  if (!summary.columns) throw noDataForInto();
  if (rows.length > 1 || (rows.length === 0 && into.strict)) {
    const error = notOneRow(rows.length, parameters(), frame);
    if (isStrict) throw error;
    frame.remark('too_many_rows', error);
  }
  yield* frame.storeRow(into.targets, summary.columns, rows.at(0));
  return summary;
}

function usedVariables({ binding }: Prepared, frame: Frame): Parameter[] {
  const indexes = [...new Set(binding?.slots.map(({ index }) => index))].sort((a, b) => a - b);
  return indexes.map((index) => [frame.compiled.program.variables[index].name, frame.cells[index]]);
}

function notOneRow(count: number, parameters: readonly Parameter[], frame: Frame): SqlError {
  const prints =
    frame.compiled.program.printsStrictParameters ?? frame.host.options.printsStrictParameters;
  const listed = parameters.map(([name, value]) => {
    const text = frame.format(value);
    return `${name} = ${text === null ? 'NULL' : `'${text.replaceAll("'", "''")}'`}`;
  });
  const detail = prints && listed.length > 0 ? `parameters: ${listed.join(', ')}` : undefined;
  return count === 0
    ? new SqlError('noDataFound', 'query returned no rows', { detail })
    : new SqlError('tooManyRows', 'query returned more than one row', { detail });
}

/** CALL and DO. A procedure's outputs go to the variables that stand in their places. */
export function* runCall({ sql }: Command, frame: Frame): Task {
  const statement = frame.embed(sql);
  const bound = 'CallStmt' in sql.parsed.node && statement.bind(frame.host.environment());
  const outputs = bound && bound.kind === 'call' ? bound.outputs : [];
  const targets = outputs.map((output) => targetOf(output, sql));
  const rows: Value[][] = [];
  const { columns = [] } = yield* statement.forEachRow((row) => void rows.push(row));
  frame.sql = undefined;
  for (const [at, target] of targets.entries()) {
    yield* frame.store(target, { value: rows[0][at], type: columns[at].type });
  }
}

function targetOf({ label, node }: { label: string; node?: Node }, { names }: Sql): Target {
  const numbered = node && 'ParamRef' in node ? [`$${node.ParamRef.number}`] : [];
  const parts = node && 'ColumnRef' in node ? namesOf(node.ColumnRef.fields) : numbered;
  const reading = readingsOf(parts, names).at(0);
  if (!reading || reading.fields.length > 1) {
    const message = `procedure parameter ${label} is an output parameter but corresponding argument is not writable`;
    throw new SqlError('syntaxError', message);
  }
  const { variable, fields } = reading;
  if (!variable.constant) return { variable, field: fields.at(0) };
  throw new SqlError('errorInAssignment', `variable "${variable.name}" is declared CONSTANT`);
}

export function* runTransactionEnd({ kind, chain }: TransactionEnd, frame: Frame): Task {
  if (!frame.controlsTransaction) {
    throw new SqlError('invalidTransactionTermination', 'invalid transaction termination');
  }
  yield frame.host.endTransaction(kind, chain);
}
