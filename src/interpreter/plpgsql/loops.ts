import { SqlError } from '../../errors/sql-error.ts';
import type {
  ArrayLoop,
  CursorLoop,
  IntegerLoop,
  Loop,
  PlainLoop,
  QueryLoop,
  Sql,
} from '../../parser/plpgsql/tree.ts';
import { describeType, elementTypeOf } from '../../types/registry.ts';
import { baseTypeOf, INTEGER, isRecordType, type SqlType } from '../../types/sql-type.ts';
import { type ArrayDatum, isArray, isRecord } from '../../types/value.ts';
import type { Typed } from '../embedded-sql.ts';
import { type Task, wait } from '../task.ts';
import { fetchRow, runClose, runOpen } from './cursors.ts';
import type { Frame } from './frame.ts';
import { prepareQuery, refuseWithoutRows } from './queries.ts';
import { type Flow, runBody } from './statements.ts';

export function runLoop(loop: Loop, frame: Frame): Task<Flow> {
  switch (loop.kind) {
    case 'loop':
      return runPlainLoop(loop, frame);
    case 'for-integer':
      return runIntegerLoop(loop, frame);
    case 'for-query':
      return runQueryLoop(loop, frame);
    case 'for-cursor':
      return runCursorLoop(loop, frame);
    case 'foreach':
      return runArrayLoop(loop, frame);
  }
}

/** Runs the body for as long as `advance` gives true. A FOR loop sets FOUND as it ends. */
function* repeat(loop: Loop, frame: Frame, advance: () => boolean | Task<boolean>): Task<Flow> {
  let hasRun = false;
  let flow: Flow = undefined;
  for (;;) {
    frame.place = loop;
    const next = advance();
    if (!(typeof next === 'boolean' ? next : yield* next)) break;
    hasRun = true;
    flow = yield* runBody(loop.body, frame);
    if (flow) {
      const isOwn = 'label' in flow && (flow.label ?? loop.label) === loop.label;
      if (!isOwn) break;
      const { kind } = flow;
      flow = undefined;
      if (kind === 'exit') break;
    }
    const pause = frame.host.pace();
    if (pause) yield pause;
  }
  if (loop.kind !== 'loop') frame.setFound(hasRun);
  return flow;
}

function runPlainLoop(loop: PlainLoop, frame: Frame): Task<Flow> {
  const { condition } = loop;
  return repeat(loop, frame, () => !condition || frame.holds(condition));
}

function* runIntegerLoop(loop: IntegerLoop, frame: Frame): Task<Flow> {
  let value = yield* loopNumber(loop.from, 'lower bound', frame);
  const last = yield* loopNumber(loop.to, 'upper bound', frame);
  const step = loop.step ? yield* loopNumber(loop.step, 'BY value', frame) : 1;
  if (step <= 0) {
    throw new SqlError('invalidParameterValue', 'BY value of FOR loop must be greater than zero');
  }
  return yield* repeat(loop, frame, () => {
    if (loop.reverse ? value < last : value > last) return false;
    frame.cells[loop.variable.index] = { value, type: INTEGER };
    value += loop.reverse ? -step : step;
    return true;
  });
}

function* loopNumber(sql: Sql, role: string, frame: Frame): Task<number> {
  const value = yield* frame.evaluateAs(sql, INTEGER);
  if (typeof value === 'number') return value;
  throw new SqlError('nullValueNotAllowed', `${role} of FOR loop cannot be null`);
}

function* runQueryLoop(loop: QueryLoop, frame: Frame): Task<Flow> {
  const statement = yield* prepareQuery(loop.query, frame);
  refuseWithoutRows(statement.parsed.node);
  const result = yield* wait(frame.host.start(statement));
  const { columns = [] } = result;
  frame.sql = undefined;
  try {
    let rows = yield* wait(result.next());
    let at = 0;
    if (!rows) yield* frame.storeRow(loop.targets, columns);
    return yield* repeat(loop, frame, function* () {
      if (at === rows?.length) [rows, at] = [yield* wait(result.next()), 0];
      if (rows) yield* frame.storeRow(loop.targets, columns, rows[at++]);
      return rows !== undefined;
    });
  } finally {
    yield result.close();
  }
}

/** It fetches a row at a time, so that the body can change the row by WHERE CURRENT OF. */
function* runCursorLoop(loop: CursorLoop, frame: Frame): Task<Flow> {
  const { open, variable, line } = loop;
  const { cursor } = open;
  const unopened = frame.cells[cursor.index];
  yield* runOpen(open, frame, true);
  const flow = yield* repeat(loop, frame, function* () {
    const step = { kind: 'fetch', line, cursor, direction: 'forward', count: 1 } as const;
    const { columns, row } = yield* fetchRow({ ...step, targets: [] }, 1, frame);
    if (row) yield* frame.storeRow([{ variable }], columns, row);
    return row !== undefined;
  });
  yield* runClose({ kind: 'close', line, cursor }, frame);
  frame.cells[cursor.index] = unopened;
  return flow;
}

function* runArrayLoop(loop: ArrayLoop, frame: Frame): Task<Flow> {
  const { targets } = loop;
  const items = itemsOf(yield* frame.evaluate(loop.array), loop, frame).values();
  return yield* repeat(loop, frame, function* () {
    const { done, value: item } = items.next();
    if (done) return false;
    const { value, type } = item;
    if (targets.length === 1) yield* frame.store(targets[0], item);
    else if (isRecord(value)) yield* frame.storeRow(targets, value.fields, value.values);
    else if (value === null || isRecordType(type)) yield* frame.storeRow(targets, []);
    else
      throw new SqlError('datatypeMismatch', 'cannot assign non-composite value to a row variable');
    return true;
  });
}

function itemsOf({ value, type }: Typed, { slice, targets }: ArrayLoop, frame: Frame): Typed[] {
  if (value === null) {
    throw new SqlError('nullValueNotAllowed', 'FOREACH expression must not be null');
  }
  const element = elementTypeOf(baseTypeOf(type));
  if (!element || !isArray(value)) {
    const message = `FOREACH expression must yield an array, not type ${describeType(type)}`;
    throw new SqlError('datatypeMismatch', message);
  }
  const rank = value.dimensions.length;
  if (slice > rank) {
    const message = `slice dimension (${slice}) is out of the valid range 0..${rank}`;
    throw new SqlError('arraySubscriptError', message);
  }
  const [{ variable, field }] = targets;
  if (field === undefined) checkLoopVariable(frame.compiled.types[variable.index], slice);
  if (slice === 0) return value.elements.map((item) => ({ value: item, type: element }));
  return slicesOf(value, slice).map((item) => ({ value: item, type: baseTypeOf(type) }));
}

function checkLoopVariable(type: SqlType, slice: number): void {
  if (slice > 0 === (elementTypeOf(baseTypeOf(type)) !== undefined)) return;
  const message =
    slice > 0
      ? 'FOREACH ... SLICE loop variable must be of an array type'
      : 'FOREACH loop variable must not be of an array type';
  throw new SqlError('datatypeMismatch', message);
}

function slicesOf(array: ArrayDatum, rank: number): ArrayDatum[] {
  const dimensions = array.dimensions.slice(-rank);
  const size = dimensions.reduce((product, { length }) => product * length, 1);
  return Array.from({ length: array.elements.length / size }, (_, at) => ({
    dimensions,
    elements: array.elements.slice(at * size, (at + 1) * size),
  }));
}
