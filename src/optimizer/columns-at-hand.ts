import type { Column } from '../plan/expression.ts';
import type { PhysicalPlan } from '../plan/physical.ts';
import { setOutputsOf } from '../plan/set-calls.ts';

/** The columns that an operator gives without taking them from one of its `visibleInputs`. */
export function ownColumns(operator: PhysicalPlan): readonly Column[] {
  switch (operator.kind) {
    case 'table-scan':
    case 'index-scan':
    case 'shared-scan':
    case 'work-scan':
      return operator.sources.map(({ column }) => column);
    case 'values-scan':
    case 'append':
      return operator.columns;
    case 'function-scan':
    case 'expand':
      return setOutputsOf(operator);
    case 'recursive-union':
      return operator.working;
    case 'project':
      return operator.assignments.map(({ column }) => column);
    case 'hash-aggregate':
      return [...operator.keys, ...operator.aggregates.map(({ column }) => column)];
    case 'window':
      return operator.calls.map(({ column }) => column);
    case 'repeat':
      return operator.added;
    case 'hash-join':
    case 'dependent-join':
      return operator.mark ? [operator.mark.column] : [];
    default:
      return [];
  }
}

/** Those of the inputs whose columns the operator can pass on. */
export function visibleInputs<Input>(
  operator: PhysicalPlan,
  inputs: readonly Input[],
): readonly Input[] {
  if (operator.kind === 'hash-aggregate' || 'inputs' in operator) return [];
  if (operator.kind !== 'hash-join' && !('left' in operator)) return inputs;
  if (['semi', 'anti', 'mark'].includes(operator.type)) return inputs.slice(0, 1);
  return ['right-semi', 'right-anti'].includes(operator.type) ? inputs.slice(1) : inputs;
}
