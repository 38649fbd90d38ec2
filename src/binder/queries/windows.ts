/** Turns a query's window calls into operators, one for each sort that they need. */
import {
  contains,
  expressionKey,
  isVolatile,
  needsSession,
} from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Assignment, Column, Expression } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { mapWindowCall, type WindowCall } from '../../plan/window.ts';
import type { BoundWindowCall } from '../expressions/window-call.ts';
import { type BoundWindow, sortKeyText } from '../expressions/window-definition.ts';
import type { Operand, Scope } from '../scope.ts';
import { columnIdsOf, extend } from './plans.ts';

export function keysOf({ partition, order }: BoundWindow): Operand[] {
  return [...partition, ...order];
}

/** The same calls over other columns, such as those of a grouping. */
export function mapWindowCalls(
  calls: readonly BoundWindowCall[],
  map: (operand: Operand) => Expression,
): BoundWindowCall[] {
  const mapKey = <Key extends Operand>(key: Key) => ({ ...key, expression: map(key) });
  return calls.map(({ call, window, location }) => ({
    call: mapWindowCall(call, (expression) => map({ expression })),
    window: { ...window, partition: window.partition.map(mapKey), order: window.order.map(mapKey) },
    location,
  }));
}

/**
 * The window that is written first is computed last, and so leaves the rows in its order, as it
 * usually does in PostgreSQL. One without keys comes after all others.
 */
export function applyWindows(
  input: LogicalPlan,
  calls: readonly BoundWindowCall[],
  scope: Scope,
): LogicalPlan {
  if (calls.length === 0) return input;
  const inputs = new WindowInputs(input, scope);
  const operators = groupBySort(calls).map(({ window, members }) => ({
    kind: 'window' as const,
    partition: window.partition.map(({ expression }) => inputs.key(expression)),
    order: window.order.map(({ expression, descending, nullsFirst }) => {
      return { column: inputs.key(expression), descending, nullsFirst };
    }),
    calls: members.map((call) => inputs.call(call)),
  }));
  const keyless = operators.filter(({ partition, order }) => partition.length + order.length === 0);
  return [...keyless, ...operators.filter((operator) => !keyless.includes(operator))].reduceRight(
    (below: LogicalPlan, operator) => ({ ...operator, input: below }),
    inputs.plan(),
  );
}

function groupBySort(calls: readonly BoundWindowCall[]) {
  const groups: { window: BoundWindow; members: WindowCall[] }[] = [];
  for (const { call, window } of calls) {
    const group = groups.find((other) => canShareSort(other.window, window));
    if (!group) groups.push({ window, members: [call] });
    else {
      group.members.push(call);
      if (window.order.length > group.window.order.length) group.window = window;
    }
  }
  return groups;
}

/** They have the same partitions, and one's order starts with the other's. */
function canShareSort(first: BoundWindow, second: BoundWindow): boolean {
  const partitionOf = ({ partition }: BoundWindow) =>
    partition
      .map(({ expression }) => expressionKey(expression))
      .sort()
      .join();
  const shared = first.order.slice(0, second.order.length);
  return (
    partitionOf(first) === partitionOf(second) &&
    shared.every((key, at) => sortKeyText(key) === sortKeyText(second.order[at]))
  );
}

/** Computes all that the windows read: first the keys and filters, and then the operands. */
class WindowInputs {
  private readonly given: ReadonlySet<number>;
  private readonly computed = new Map<string, Column>();
  private readonly first: Assignment[] = [];
  private readonly guarded: Assignment[] = [];

  constructor(
    private readonly input: LogicalPlan,
    private readonly scope: Scope,
  ) {
    this.given = columnIdsOf(input);
  }

  plan(): LogicalPlan {
    return extend(extend(this.input, this.first), this.guarded);
  }

  key(expression: Expression): Column {
    if (expression.kind === 'column' && this.given.has(expression.id)) return expression;
    const column =
      this.computed.get(expressionKey(expression)) ?? this.define(expression, this.first);
    this.computed.set(expressionKey(expression), column);
    return column;
  }

  /** An operand is not computed for a row that the filter drops, since it might fail there. */
  call(call: WindowCall): WindowCall {
    const bare = mapWindowCall({ ...call, operands: [] }, (expression) => this.value(expression));
    const { filter } = bare;
    const operands = call.operands.map((operand) => {
      if (!filter || operand.kind === 'column' || isUniform(operand)) return this.value(operand);
      const { type } = operand;
      const parts = [filter, operand, constant(null, type)];
      return this.define({ kind: 'case', type, operands: parts }, this.guarded);
    });
    return { ...bare, operands };
  }

  private value(expression: Expression): Expression {
    if (isVolatile(expression)) return this.define(expression, this.first);
    return isUniform(expression) ? expression : this.key(expression);
  }

  private define(expression: Expression, assignments: Assignment[]): Column {
    const column = this.scope.statement.columns.create('?column?', expression.type);
    assignments.push({ column, expression });
    return column;
  }
}

/** The operator can work it out by itself, once. */
function isUniform(expression: Expression): boolean {
  const varies = contains(expression, ({ kind }) => kind === 'column' || kind === 'subquery');
  return !varies && !isVolatile(expression) && !needsSession(expression);
}
