/** Walks a body: blocks with their handlers, conditionals, and the choice of what runs the rest. */
import { SqlError } from '../../errors/sql-error.ts';
import type {
  Block,
  Body,
  Choice,
  Exceptions,
  Jump,
  Return,
  Statement,
} from '../../parser/plpgsql/tree.ts';
import { BOOLEAN, TEXT } from '../../types/sql-type.ts';
import { type Task, wait } from '../task.ts';
import { runAssignment } from './assignment.ts';
import { runClose, runFetch, runOpen } from './cursors.ts';
import type { Frame } from './frame.ts';
import { runLoop } from './loops.ts';
import { runCall, runExecute, runSql, runTransactionEnd } from './queries.ts';
import { runAssert, runDiagnostics, runRaise } from './reports.ts';
import { runReturn, runReturnQuery } from './returns.ts';

/** The statement that is leaving the ones around it, if any is. */
export type Flow = Jump | Return | undefined;

export function* runBody(body: Body, frame: Frame): Task<Flow> {
  for (const statement of body) {
    frame.place = statement;
    const task = run(statement, frame);
    const flow = task && (yield* task);
    if (flow) return flow;
  }
  return undefined;
}

/** Gives nothing for a statement that is done already. */
function run(statement: Statement, frame: Frame): Task<Flow> | Task | undefined {
  switch (statement.kind) {
    case 'assign':
      return runAssignment(statement, frame);
    case 'block':
      return runBlock(statement, frame);
    case 'if':
    case 'case':
      return runChoice(statement, frame);
    case 'loop':
    case 'for-integer':
    case 'for-query':
    case 'for-cursor':
    case 'foreach':
      return runLoop(statement, frame);
    case 'exit':
    case 'continue':
      return runJump(statement, frame);
    case 'return':
      return leave(statement, frame);
    case 'return-next':
      return runReturn(statement, frame);
    case 'return-query':
      return runReturnQuery(statement, frame);
    case 'raise':
      return runRaise(statement, frame);
    case 'assert':
      return runAssert(statement, frame);
    case 'diagnostics':
      return runDiagnostics(statement, frame);
    case 'sql':
    case 'perform':
      return runSql(statement, frame);
    case 'call':
      return runCall(statement, frame);
    case 'execute':
      return runExecute(statement, frame);
    case 'open':
      return runOpen(statement, frame);
    case 'fetch':
    case 'move':
      return runFetch(statement, frame);
    case 'close':
      return runClose(statement, frame);
    case 'commit':
    case 'rollback':
      return runTransactionEnd(statement, frame);
  }
}

function* leave(statement: Return, frame: Frame): Task<Flow> {
  yield* runReturn(statement, frame);
  return statement;
}

function* runJump(jump: Jump, frame: Frame): Task<Flow> {
  return !jump.condition || (yield* frame.holds(jump.condition)) ? jump : undefined;
}

function* runChoice({ kind, subject, branches, otherwise }: Choice, frame: Frame): Task<Flow> {
  if (subject) frame.cells[subject.variable.index] = yield* frame.evaluate(subject.value);
  for (const { condition, body } of branches) {
    if (yield* frame.holds(condition)) return yield* runBody(body, frame);
  }
  if (otherwise || kind === 'if') return yield* runBody(otherwise ?? [], frame);
  throw new SqlError('caseNotFound', 'case not found', {
    hint: 'CASE statement is missing ELSE part.',
  });
}

export function* runBlock(block: Block, frame: Frame): Task<Flow> {
  const { label, body, exceptions } = block;
  if (block.declarations.length > 0) yield* initialize(block, frame);
  const flow = yield* exceptions ? runGuarded(body, exceptions, frame) : runBody(body, frame);
  const isLeft = flow?.kind === 'exit' && label !== undefined && flow.label === label;
  return isLeft ? undefined : flow;
}

function* initialize({ declarations }: Block, frame: Frame): Task {
  for (const variable of declarations) {
    const { line, initial, cursor, name } = variable;
    frame.place = { line, phase: 'during statement block local variable initialization' };
    const given = initial ? yield* frame.evaluate(initial) : { value: null, type: BOOLEAN };
    yield* frame.assign(variable, cursor ? { value: name, type: TEXT } : given);
  }
}

function* runGuarded(body: Body, exceptions: Exceptions, frame: Frame): Task<Flow> {
  const { host } = frame;
  const subtransaction = host.beginSubtransaction();
  let error: SqlError;
  try {
    const flow = yield* runBody(body, frame);
    subtransaction.release();
    return flow;
  } catch (thrown) {
    error = host.stack.annotate(thrown);
  }
  yield* wait(subtransaction.rollBack());
  const handler = exceptions.handlers.find(({ conditions }) =>
    conditions.some((condition) => covers(condition, error.code)),
  );
  if (!handler) throw error;
  frame.sql = undefined;
  // A cancel throws again here, since the queries around this routine have already stopped.
  yield* wait(host.pace());
  return yield* runHandler(handler.body, error, exceptions, frame);
}

function* runHandler(body: Body, error: SqlError, names: Exceptions, frame: Frame): Task<Flow> {
  const outer = frame.caught;
  frame.cells[names.sqlState.index] = { value: error.code, type: TEXT };
  frame.cells[names.message.index] = { value: error.message, type: TEXT };
  frame.caught = error;
  try {
    return yield* runBody(body, frame);
  } finally {
    frame.caught = outer;
  }
}

const CANCELED = '57014';
const ASSERTION_FAILED = 'P0004';

/** A code that ends in three zeros stands for its whole class. */
function covers(condition: string, code: string): boolean {
  if (condition === 'others') return code !== CANCELED && code !== ASSERTION_FAILED;
  return condition === code || condition === `${code.slice(0, 2)}000`;
}
