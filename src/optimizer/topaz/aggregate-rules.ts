import { isDecomposable, partialStateType } from '../../plan/physical-structure.ts';
import type { HashAggregate } from '../../plan/physical.ts';
import type { TransformationRule } from '../cascades/rule.ts';
import { aggregateWork, groupMissWork } from '../cost/operator-work.ts';
import { valuesDrawn } from '../estimation/cardinality.ts';
import { isPartial, type Step } from '../step.ts';
import { readsOrder } from './load.ts';
import type { Topaz, TopazContext } from './model.ts';
import { allAmong, inBlock, mayHaveShares, operatorRule, parallelInput } from './operator-rules.ts';

/** Each share aggregates the rows that it happens to have, and a final phase merges the states. */
export const splitAggregate: TransformationRule<Topaz> = {
  kind: 'transformation',
  name: 'split-aggregate',
  optional: true,
  apply({ operator: step, inputs }, { properties }, { context }) {
    const { operator } = step;
    if (operator.kind !== 'hash-aggregate' || operator.phase !== 'complete') return [];
    if (properties.isPinned || readsOrder(step)) return [];
    if (!operator.aggregates.every(isDecomposable)) return [];
    const partial = partialStep(step, operator, context);
    const work = inputs[0].properties.work + partial.step.work;
    const group = context.memo.add(
      { volume: partial.step.volume, work, isOrdered: false, isPinned: false },
      { operator: partial.step, inputs },
    );
    const aggregates = operator.aggregates.map(({ column, function: id }, index) => ({
      column,
      function: id,
      operands: [partial.states[index]],
      distinct: false,
    }));
    const final: Step = {
      ...step,
      operator: { ...operator, phase: 'final', aggregates },
      inputs: [partial.step],
      work: aggregateWork(aggregates, partial.step.volume.rows, step.volume),
    };
    return [{ operator: final, inputs: [group] }];
  },
};

function partialStep(step: Step, operator: HashAggregate, { columns, costs }: TopazContext) {
  const aggregates = operator.aggregates.map((call) => ({
    ...call,
    column: columns.create(call.column.name, partialStateType(call)),
  }));
  const inputRows = step.inputs[0].volume.rows;
  const shares = costs.dopLimit;
  const groups = Math.min(step.volume.rows, inputRows);
  const rows = Math.max(1, shares * valuesDrawn(groups, inputRows, inputRows / shares));
  const volume = { ...step.volume, rows };
  const partial: Step = {
    ...step,
    operator: { ...operator, phase: 'partial', aggregates },
    volume,
    work: aggregateWork(aggregates, inputRows, volume),
  };
  return { step: partial, states: aggregates.map(({ column }) => column) };
}

export const partialAggregate = operatorRule(
  'partial-aggregate',
  ({ operator: step, inputs }, wanted, context) => {
    if (!isPartial(step) || wanted.kind !== 'divided') return undefined;
    if (!mayHaveShares(step, context)) return undefined;
    return inBlock(step, [parallelInput(inputs[0], wanted, context)], context);
  },
);

/** Each share has all the rows of its groups. Rivers don't keep the order within a group. */
export const partitionedAggregate = operatorRule(
  'partitioned-aggregate',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, volume } = step;
    if (operator.kind !== 'hash-aggregate' || isPartial(step)) return undefined;
    const { keys } = operator;
    if (keys.length === 0 || !mayHaveShares(step, context)) return undefined;
    if (readsOrder(step)) return undefined;
    // Groups that share some of their keys stay together if the input is divided by those alone.
    const bySubset =
      (wanted.kind === 'grouped' && allAmong(wanted.columns, keys)) ||
      (wanted.kind === 'hashed' && allAmong(wanted.keys, keys));
    const byKeys =
      wanted.kind === 'divided' || (wanted.kind === 'grouped' && allAmong(keys, wanted.columns));
    if (!bySubset && !byKeys) return undefined;
    const grouped = byKeys
      ? ({
          kind: 'grouped',
          columns: keys.slice(0, operator.leadingKeys),
          groups: volume.rows,
        } as const)
      : wanted;
    const misses = groupMissWork(inputs[0].properties.volume.rows, volume);
    const cached = { ...step, work: Math.max(step.work / 4, step.work - misses) };
    return inBlock(cached, [parallelInput(inputs[0], grouped, context)], context);
  },
);
