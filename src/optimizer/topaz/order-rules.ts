/** Operators whose shares each keep an order, which `merge-shares` then makes into one. */
import { typeKey } from '../../types/registry.ts';
import { suits } from './join-rules.ts';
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

/** Both inputs are partitioned below their sorts, so each share merges its own keys. */
export const partitionedMergeJoin = operatorRule(
  'partitioned-merge-join',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator } = step;
    if (operator.kind !== 'merge-join' || !mayHaveShares(step, context)) return undefined;
    // Equal values of different types need not have equal hashes.
    const keys = operator.keys.filter(
      ({ left, right }) => typeKey(left.type) === typeKey(right.type),
    );
    const sides = [keys.map(({ left }) => left), keys.map(({ right }) => right)];
    if (keys.length === 0 || (wanted.kind !== 'divided' && !suits(sides[0], wanted)))
      return undefined;
    const requests = sides.map((columns, side) =>
      parallelInput(inputs[side], { kind: 'hashed', keys: columns }, context),
    );
    return inBlock(step, requests, context);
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
