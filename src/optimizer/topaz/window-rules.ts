import { allAmong, inBlock, mayHaveShares, operatorRule, parallelInput } from './operator-rules.ts';

/** Each share has all the rows of its partitions, and sorts them by itself. */
export const partitionedWindow = operatorRule(
  'partitioned-window',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, volume } = step;
    if (operator.kind !== 'window' || operator.partition.length === 0) return undefined;
    if (!mayHaveShares(step, context)) return undefined;
    const { partition } = operator;
    const bySubset = wanted.kind === 'grouped' && allAmong(wanted.columns, partition);
    const byKeys =
      wanted.kind === 'divided' ||
      (wanted.kind === 'grouped' && allAmong(partition, wanted.columns));
    if (!bySubset && !byKeys) return undefined;
    const groups = volume.rows;
    const grouped = byKeys ? ({ kind: 'grouped', columns: partition, groups } as const) : wanted;
    return inBlock(step, [parallelInput(inputs[0], grouped, context)], context);
  },
);
