/** Operators whose shares each keep an order, which `merge-shares` then makes into one. */
import { allAmong, inBlock, mayHaveShares, operatorRule, parallelInput } from './operator-rules.ts';

/** Each share sorts its own rows, and they stay in that share. */
export const sortShares = operatorRule(
  'sort-shares',
  ({ operator: step, inputs }, wanted, context) => {
    if (step.operator.kind !== 'sort' || wanted.kind === 'single') return undefined;
    if (!mayHaveShares(step, context)) return undefined;
    return inBlock(step, [parallelInput(inputs[0], wanted, context)], context);
  },
);

/** DISTINCT ON, where each share has all the rows of its groups. */
export const partitionedUnique = operatorRule(
  'partitioned-unique',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, volume } = step;
    if (operator.kind !== 'first-of-group' || operator.keys.length === 0) return undefined;
    const { keys } = operator;
    const fits =
      wanted.kind === 'divided' || (wanted.kind === 'grouped' && allAmong(keys, wanted.columns));
    if (!fits || !mayHaveShares(step, context)) return undefined;
    const grouped = { kind: 'grouped', columns: keys, groups: volume.rows } as const;
    return inBlock(step, [parallelInput(inputs[0], grouped, context)], context);
  },
);
