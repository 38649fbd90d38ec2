/**
 * Several grouping sets are one aggregation over a copy of the input for each set. In a copy, the
 * keys that its set lacks are NULL, and the set's number is one more key.
 */
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import { and, constant, FALSE, TRUE } from '../../plan/expression-builders.ts';
import type { AggregateCall, Assignment, Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { BOOLEAN, INTEGER } from '../../types/sql-type.ts';
import type { GroupingCall } from '../expressions/grouping-call.ts';
import type { Scope } from '../scope.ts';
import type { GroupBy } from './group-by.ts';
import { extend } from './plans.ts';

export interface GroupedInput {
  readonly plan: LogicalPlan;
  /** What to group by. It starts with a column for each key of GROUP BY. */
  readonly keys: readonly Column[];
  readonly aggregates: readonly AggregateCall[];
}

/** The value of `GROUPING(...)` in the groups of one set. */
export function groupingBits(
  { operands }: GroupingCall,
  { keys }: GroupBy,
  set: readonly number[],
): Expression {
  const bits = operands.reduce((higher, { expression, node }) => {
    const key = keys.findIndex(
      (each) => expressionKey(each.expression) === expressionKey(expression),
    );
    if (key >= 0) return 2 * higher + (set.includes(key) ? 0 : 1);
    const message =
      'arguments to GROUPING must be grouping expressions of the associated query level';
    throw new SqlError('groupingError', message, { location: locationOf(node) });
  }, 0);
  return constant(bits, INTEGER);
}

export function repeatForSets(plain: GroupedInput, groupBy: GroupBy, scope: Scope): GroupedInput {
  const { sets } = groupBy;
  const { columns } = scope.statement;
  const { groupingCalls } = scope.level;
  const keys = plain.keys.map((key, at) =>
    sets.every((set) => set.includes(at)) ? key : columns.create(key.name, key.type, key.relation),
  );
  const varying = [...keys.keys()].filter((at) => keys[at] !== plain.keys[at]);
  const labels = [columns.create('set', INTEGER), ...groupingCalls.map(({ column }) => column)];
  const valuesOf = (set: readonly number[], number: number) => [
    ...varying.map((at) => (set.includes(at) ? plain.keys[at] : constant(null, keys[at].type))),
    constant(number, INTEGER),
    ...groupingCalls.map((call) => groupingBits(call, groupBy, set)),
  ];
  // An empty set has its group even without input. A filler makes it, and no aggregate counts that.
  const isInput = columns.create('is_input', BOOLEAN);
  const fillers = sets.flatMap((set, at) =>
    set.length > 0 ? [] : [[...valuesOf(set, at), FALSE]],
  );
  const { plan: input, aggregates } = drawOnce(plain, scope);
  return {
    plan: {
      kind: 'repeat',
      input,
      added: [...varying.map((at) => keys[at]), ...labels, isInput],
      copies: sets.map((set, at) => [...valuesOf(set, at), TRUE]),
      fillers,
    },
    keys: [...keys, ...labels],
    aggregates: aggregates.map((call) =>
      fillers.length > 0 ? { ...call, filter: and([isInput, call.filter ?? TRUE]) } : call,
    ),
  };
}

/** All copies of a row must agree on what is volatile, so that is computed before they are made. */
function drawOnce({ plan, aggregates }: GroupedInput, { statement }: Scope) {
  const [filters, operands]: Assignment[][] = [[], []];
  const draw = (expression: Expression, assignments: Assignment[]) => {
    const column = statement.columns.create('?column?', expression.type);
    assignments.push({ column, expression });
    return column;
  };
  const calls = aggregates.map((call) => {
    const drawsOperand = call.operands.some(isVolatile);
    const filter =
      call.filter && (drawsOperand || isVolatile(call.filter))
        ? draw(call.filter, filters)
        : call.filter;
    const guard = (operand: Expression): Expression => {
      const { type } = operand;
      return filter
        ? { kind: 'case', type, operands: [filter, operand, constant(null, type)] }
        : operand;
    };
    const drawn = call.operands.map((each) =>
      isVolatile(each) ? draw(guard(each), operands) : each,
    );
    return { ...call, filter, operands: drawn };
  });
  return { plan: extend(extend(plan, filters), operands), aggregates: calls };
}
