import { aggregateFunction } from '../functions/registry.ts';
import { BYTEA, type SqlType } from '../types/sql-type.ts';
import type { AggregateCall, Expression } from './expression.ts';
import type { IndexScan, PhysicalPlan } from './physical.ts';
import { riverExpressions } from './river.ts';
import { windowExpressions } from './window.ts';

/** A hash join's probe input comes first. */
export function childrenOf(plan: PhysicalPlan): readonly PhysicalPlan[] {
  if (plan.kind === 'hash-join') return [plan.probe, plan.build];
  if ('left' in plan) return [plan.left, plan.right];
  if ('inputs' in plan) return plan.inputs;
  return 'input' in plan ? [plan.input] : [];
}

export function withChildren(plan: PhysicalPlan, children: readonly PhysicalPlan[]): PhysicalPlan {
  const [first, second] = children;
  if (plan.kind === 'hash-join') return { ...plan, probe: first, build: second };
  if ('left' in plan) return { ...plan, left: first, right: second };
  if ('inputs' in plan) return { ...plan, inputs: children };
  return 'input' in plan ? { ...plan, input: first } : plan;
}

/** Everything that the operator itself computes or reads, keys included. */
export function operatorExpressions(plan: PhysicalPlan): readonly Expression[] {
  switch (plan.kind) {
    case 'shared-scan':
    case 'work-scan':
      return [];
    case 'table-scan':
    case 'filter':
      return plan.predicates;
    case 'index-scan':
      return [...rangeExpressions(plan), ...plan.predicates];
    case 'values-scan':
      return plan.rows.flat();
    case 'function-scan':
      return plan.operands;
    case 'expand':
      return plan.calls.flatMap(({ operands }) => operands);
    case 'project':
      return plan.assignments.map(({ expression }) => expression);
    case 'hash-join': {
      const test = plan.mark && plan.mark.test !== 'key' ? [plan.mark.test] : [];
      const keys = plan.keys.flatMap(({ probe, build }) => [probe, build]);
      return [...keys, ...plan.residual, ...test];
    }
    case 'merge-join':
      return [...plan.keys.flatMap(({ left, right }) => [left, right]), ...plan.residual];
    case 'dependent-join':
      return plan.mark ? [plan.condition, plan.mark.test] : [plan.condition];
    case 'hash-aggregate':
      return [
        ...plan.keys,
        ...plan.aggregates.flatMap(({ operands, filter }) => [...operands, filter ?? []].flat()),
      ];
    case 'sort':
      return plan.keys.map(({ column }) => column);
    case 'window':
      return windowExpressions(plan);
    case 'contenders':
      return [...plan.partition, plan.key.column];
    case 'repeat':
      return plan.copies.flat();
    case 'limit':
      return [plan.count ?? [], plan.offset ?? [], plan.ties ?? []].flat();
    case 'first-of-group':
      return plan.keys;
    case 'append':
    case 'recursive-union':
      return plan.inputColumns.flat();
    case 'exchange':
      return riverExpressions(plan.river);
  }
}

export function rangeExpressions({ prefix, low, high }: IndexScan): Expression[] {
  return [...prefix.flat(), ...(low ? [low.value] : []), ...(high ? [high.value] : [])];
}

/** Whether the call can run as a partial and a final phase. */
export function isDecomposable(call: AggregateCall): boolean {
  const declared = aggregateFunction(call.function);
  return !call.distinct && !call.sort && !declared.orderSensitive && 'merge' in declared;
}

export function readsInputOrder(call: AggregateCall): boolean {
  return !call.sort && aggregateFunction(call.function).orderSensitive === true;
}

/** The type of the column in which the partial phase gives this call's state. */
export function partialStateType(call: AggregateCall): SqlType {
  return aggregateFunction(call.function).kernel ? call.column.type : BYTEA;
}
