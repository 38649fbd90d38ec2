/** PREPARE, EXECUTE and DEALLOCATE. */
import type {
  CreateTableAsStmt,
  DeallocateStmt,
  ExecuteStmt,
  ExplainStmt,
  Node,
  PrepareStmt,
} from 'libpg-query';
import { bindArgument, resolveTypeName } from '../../binder/bind.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import { compute } from '../../interpreter/computation.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import type { Value } from '../../types/value.ts';
import { type Command, done } from '../command.ts';
import type { Session } from '../session.ts';
import { Statement } from '../statement.ts';

export function prepareCommand(
  { name = '', argtypes = [], query }: PrepareStmt,
  parsed: ParsedStatement,
  session: Session,
): Command {
  return {
    async run() {
      const inner = { ...parsed, node: required(query, 'prepared query') };
      session.transaction.snapshot();
      const types = argtypes.map((node) => typeOidOf(node, session));
      const statement = new Statement(undefined, inner, types);
      await statement.describe(session);
      session.statements.add(name, statement, session.queryText ?? parsed.text);
      return done('PREPARE');
    },
  };
}

function typeOidOf(node: Node, session: Session): number {
  const typeName = required('TypeName' in node ? node.TypeName : undefined, 'type');
  return resolveTypeName(typeName, session.bindingEnvironment()).oid;
}

export function executeCommand(execute: ExecuteStmt, session: Session): MaybePromise<Command> {
  return withArguments(session.statements.named(execute.name ?? ''), execute, session);
}

/** Undefined for any other EXPLAIN, which the binder takes whole. */
export function explainExecuteCommand(
  explain: ExplainStmt,
  session: Session,
): MaybePromise<Command> | undefined {
  if (!explain.query || !('ExecuteStmt' in explain.query)) return undefined;
  const execute = explain.query.ExecuteStmt;
  const { parsed, parameterTypes } = session.statements.named(execute.name ?? '');
  const node = { ExplainStmt: { ...explain, query: parsed?.node } };
  const explained = new Statement(undefined, parsed && { ...parsed, node }, parameterTypes);
  return withArguments(explained, execute, session);
}

/** Undefined for any other CREATE TABLE AS. */
export function tableAsExecuteCommand(
  create: CreateTableAsStmt,
  session: Session,
): MaybePromise<Command> | undefined {
  if (!create.query || !('ExecuteStmt' in create.query)) return undefined;
  const execute = create.query.ExecuteStmt;
  const { parsed, parameterTypes } = session.statements.named(execute.name ?? '');
  if (!parsed || !('SelectStmt' in parsed.node)) {
    throw new SqlError('wrongObjectType', 'prepared statement is not a SELECT');
  }
  const node = { CreateTableAsStmt: { ...create, query: parsed.node } };
  const statement = new Statement(undefined, { ...parsed, node }, parameterTypes);
  const resolved = withArguments(statement, execute, session);
  if (!create.into?.skipData) return resolved;
  // Unlike any other CREATE TABLE AS, PostgreSQL's runs the query for no rows, and says so.
  return andThen(resolved, (command) => ({
    run: (parameters) => andThen(command.run(parameters), () => done('SELECT 0')),
  }));
}

function withArguments(
  statement: Statement,
  execute: ExecuteStmt,
  session: Session,
): MaybePromise<Command> {
  session.transaction.snapshot();
  return andThen(resolveElsewhere(statement, execute, session), (command): Command => ({
    columns: command.columns,
    locks: command.locks,
    run: async () =>
      command.run(await evaluateArguments(execute, statement.parameterTypes ?? [], session)),
  }));
}

/** The statement's locations aren't in the text of the EXECUTE, so its errors lose theirs. */
function resolveElsewhere(
  statement: Statement,
  { name }: ExecuteStmt,
  session: Session,
): MaybePromise<Command> {
  const node = statement.parsed?.node;
  // PREPARE takes only queries, but Parse can name any text.
  if (!node || 'ExecuteStmt' in node || 'TransactionStmt' in node) {
    throw new SqlError(
      'featureNotSupported',
      `prepared statement "${name}" cannot be run by EXECUTE`,
    );
  }
  try {
    const command = statement.resolve(session);
    return command instanceof Promise ? command.catch(throwUnlocated) : command;
  } catch (error) {
    return throwUnlocated(error);
  }
}

function throwUnlocated(error: unknown): never {
  if (!(error instanceof SqlError)) throw error;
  throw new SqlError(error.condition, error.message, { ...error.fields, location: undefined });
}

async function evaluateArguments(
  { name, params: values = [] }: ExecuteStmt,
  types: readonly number[],
  session: Session,
): Promise<Value[]> {
  if (types.length === 0) return [];
  if (values.length !== types.length) {
    const message = `wrong number of parameters for prepared statement "${name}"`;
    const detail = `Expected ${types.length} parameters but got ${values.length}.`;
    throw new SqlError('syntaxError', message, { detail });
  }
  const environment = session.bindingEnvironment();
  const operands = values.map((value, index) =>
    bindArgument(value, types[index], environment, index),
  );
  const results = [];
  for (const operand of operands) results.push(await compute(operand, [], session.routines.host));
  return results;
}

export function deallocateCommand({ name }: DeallocateStmt, { statements }: Session): Command {
  return {
    run() {
      if (name === undefined) {
        statements.removeAllNamed();
        return done('DEALLOCATE ALL');
      }
      statements.named(name);
      statements.remove(name);
      return done('DEALLOCATE');
    },
  };
}
