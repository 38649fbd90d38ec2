import { aggregateFunction } from '../../../functions/registry.ts';
import { and, constant, FALSE, TRUE } from '../../../plan/expression-builders.ts';
import type { AggregateCall, Assignment, Column, ColumnFactory } from '../../../plan/expression.ts';
import type { Aggregate, LogicalPlan, Repeat } from '../../../plan/logical.ts';
import { BOOLEAN } from '../../../types/sql-type.ts';
import { distinctColumns } from '../analysis/columns.ts';
import { columnFor, extend, when } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { hasVolatileInput, inputKey } from './calls.ts';
import { hasLevels, lowerCalls, type SplitCall, splitPlainCall, upperLevel } from './levels.ts';

/** Groups by the keys and the DISTINCT operands first, which leaves each value once in its group. */
export function splitDistinctAggregates(
  plan: LogicalPlan,
  { columns }: RewriteContext,
): LogicalPlan {
  if (plan.kind !== 'aggregate' || !plan.aggregates.some(({ distinct }) => distinct)) return plan;
  if (!plan.aggregates.every(canSplit)) return plan;
  const assignments: Assignment[] = [];
  const operands = new Map<string, Column[]>();
  for (const call of plan.aggregates) {
    if (!call.distinct || operands.has(inputKey(call))) continue;
    const guarded = call.operands.map((operand) => when(call.filter ?? TRUE, operand));
    operands.set(
      inputKey(call),
      guarded.map((each) => columnFor(each, assignments, columns)),
    );
  }
  const input = extend(plan.input, assignments);
  if (operands.size === 1) return inTwoLevels(plan, input, operands, columns);
  // With keys, the groups are divided among the workers as they are.
  return plan.keys.length === 0 ? withCopies(plan, input, operands, columns) : plan;
}

/** A DISTINCT call must skip NULLs, since they stand for the rows that it is not to see. */
function canSplit(call: AggregateCall): boolean {
  if (!call.distinct) return hasLevels(call);
  const { orderSensitive, acceptsNulls } = aggregateFunction(call.function);
  return !call.sort && !orderSensitive && !acceptsNulls && !hasVolatileInput(call);
}

/** By the `inputKey` of DISTINCT calls, the columns that hold their operands. */
type Operands = ReadonlyMap<string, readonly Column[]>;

function inTwoLevels(
  plan: Aggregate,
  input: LogicalPlan,
  operands: Operands,
  columns: ColumnFactory,
): LogicalPlan {
  const calls = plan.aggregates.map((call): SplitCall => {
    const own = call.distinct ? operands.get(inputKey(call)) : undefined;
    if (!own) return splitPlainCall(call, columns);
    const upper = { ...call, operands: own, distinct: false, filter: undefined };
    return { upper, result: call.column };
  });
  const keys = distinctColumns([...plan.keys, ...[...operands.values()].flat()]);
  return upperLevel(plan, { kind: 'aggregate', input, keys, aggregates: lowerCalls(calls) }, calls);
}

/** Each list of operands has a copy of the rows, in which the others are NULL. */
function withCopies(plan: Aggregate, input: LogicalPlan, given: Operands, columns: ColumnFactory) {
  const lists = [...given.values()];
  const operands = new Map(
    [...given].map(([key, list]) => [
      key,
      list.map(({ name, type }) => columns.create(name, type)),
    ]),
  );
  const isFirst = columns.create('is_first', BOOLEAN);
  const copies = lists.map((own, copy) => [
    ...lists.flatMap((list) =>
      list.map((each) => (list === own ? each : constant(null, each.type))),
    ),
    copy === 0 ? TRUE : FALSE,
  ]);
  const added = [...[...operands.values()].flat(), isFirst];
  const repeat: Repeat = { kind: 'repeat', input, added, copies, fillers: [] };
  const aggregates = plan.aggregates.map((call) =>
    call.distinct ? call : { ...call, filter: and([isFirst, call.filter ?? TRUE]) },
  );
  return inTwoLevels({ ...plan, aggregates }, repeat, operands, columns);
}
