import { MAXIMUM_PARTITIONS, PARTITION_BYTES } from '../cost/constants.ts';
import { tableBytes } from '../cost/operator-work.ts';
import type { Step } from '../step.ts';

/**
 * Gives all partition rivers into a block one count: enough for each partition's hash tables to
 * stay in the cache, and for the block's workers to even out partitions of different sizes.
 */
export function setPartitionCounts(top: Step, dop: number): Step {
  const wanted = Math.max(2 * dop, largestTable(top) / PARTITION_BYTES);
  const partitions = Math.min(MAXIMUM_PARTITIONS, 2 ** Math.ceil(Math.log2(wanted)));
  const visit = (step: Step): Step => {
    const { operator, inputs } = step;
    if (operator.kind !== 'exchange') return { ...step, inputs: inputs.map(visit) };
    const { river } = operator;
    return {
      ...step,
      operator:
        river.kind === 'partition' ? { ...operator, river: { ...river, partitions } } : operator,
      inputs: [setPartitionCounts(inputs[0], operator.dop)],
    };
  };
  return visit(top);
}

/** In bytes, over all shares, among the hash tables that are private to the block's shares. */
function largestTable(step: Step): number {
  const { operator, inputs, volume, buildWork } = step;
  if (operator.kind === 'exchange') return 0;
  const holdsRows = operator.kind === 'hash-aggregate' || operator.kind === 'window';
  const sortsInput =
    operator.kind === 'hash-aggregate' && operator.aggregates.some(({ sort }) => sort);
  const held = sortsInput ? inputs[0].volume : volume;
  const table = holdsRows ? held : buildWork && inputs[1].volume;
  const own = table ? tableBytes(table) : 0;
  return inputs.reduce((largest, input) => Math.max(largest, largestTable(input)), own);
}
