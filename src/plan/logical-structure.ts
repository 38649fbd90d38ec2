import type { Column, Expression } from './expression.ts';
import type { Join, LogicalPlan } from './logical.ts';
import { setOutputsOf } from './set-calls.ts';
import { windowExpressions } from './window.ts';

export function inputsOf(plan: LogicalPlan): readonly LogicalPlan[] {
  if (plan.kind === 'join') return [plan.left, plan.right];
  if ('inputs' in plan) return plan.inputs;
  return 'input' in plan ? [plan.input] : [];
}

/** Gives the same object when no input changes. */
export function withInputs(plan: LogicalPlan, inputs: readonly LogicalPlan[]): LogicalPlan {
  if (inputsOf(plan).every((input, index) => input === inputs[index])) return plan;
  if (plan.kind === 'join') return { ...plan, left: inputs[0], right: inputs[1] };
  if ('inputs' in plan) return { ...plan, inputs };
  return 'input' in plan ? { ...plan, input: inputs[0] } : plan;
}

export function outputColumns(plan: LogicalPlan): readonly Column[] {
  switch (plan.kind) {
    case 'scan':
    case 'shared-scan':
    case 'work-scan':
      return plan.sources.map(({ column }) => column);
    case 'values':
    case 'union-all':
    case 'recursive-union':
      return plan.columns;
    case 'function-scan':
      return setOutputsOf(plan);
    case 'expand':
      return [...outputColumns(plan.input), ...setOutputsOf(plan)];
    case 'project':
      return plan.assignments.map(({ column }) => column);
    case 'join':
      return joinColumns(plan);
    case 'aggregate':
      return [...plan.keys, ...plan.aggregates.map(({ column }) => column)];
    case 'window':
      return [...outputColumns(plan.input), ...plan.calls.map(({ column }) => column)];
    case 'repeat':
      return [...outputColumns(plan.input), ...plan.added];
    case 'filter':
    case 'contenders':
    case 'sort':
    case 'limit':
    case 'distinct-on':
      return outputColumns(plan.input);
  }
}

function joinColumns({ type, left, right, mark }: Join): readonly Column[] {
  if (type === 'semi' || type === 'anti') return outputColumns(left);
  return [...outputColumns(left), ...(mark ? [mark.column] : outputColumns(right))];
}

/** Everything that the operator itself computes or reads, keys included. */
export function expressionsOf(plan: LogicalPlan): readonly Expression[] {
  switch (plan.kind) {
    case 'scan':
    case 'shared-scan':
    case 'work-scan':
      return [];
    case 'values':
      return plan.rows.flat();
    case 'function-scan':
      return plan.operands;
    case 'expand':
      return plan.calls.flatMap(({ operands }) => operands);
    case 'filter':
      return [plan.predicate];
    case 'project':
      return plan.assignments.map(({ expression }) => expression);
    case 'join':
      return plan.mark ? [plan.condition, plan.mark.test] : [plan.condition];
    case 'aggregate':
      return [
        ...plan.keys,
        ...plan.aggregates.flatMap(({ operands, filter }) =>
          filter ? [...operands, filter] : operands,
        ),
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
    case 'distinct-on':
      return plan.keys;
    case 'union-all':
    case 'recursive-union':
      return plan.inputColumns.flat();
  }
}
