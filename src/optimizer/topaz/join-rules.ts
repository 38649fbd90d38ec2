/** The three ways in which shares meet the rows of a hash join's build input. */
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import type { Expression } from '../../plan/expression.ts';
import { operatorExpressions } from '../../plan/physical-structure.ts';
import type { HashJoin } from '../../plan/physical.ts';
import type { ImplementationRule } from '../cascades/rule.ts';
import { COST, INLINE_WORK, MORSEL_ROWS } from '../cost/constants.ts';
import { partitionedProbeSaving } from '../cost/operator-work.ts';
import { hasJoinFilter } from '../join-filters/place.ts';
import type { Step } from '../step.ts';
import {
  BLOCK_EXPANSION,
  type Distribution,
  INTER_OPERATOR,
  REPLICATED,
  request,
  SINGLE,
  type Topaz,
} from './model.ts';
import {
  allAmong,
  givesProbeRows,
  inBlock,
  mayHaveShares,
  operatorRule,
  over,
  parallelInput,
  passesThrough,
} from './operator-rules.ts';

/** All shares probe one table. The rows keep the distribution that the probe input gave them. */
export const replicatedJoin: ImplementationRule<Topaz> = {
  ...operatorRule('replicated-join', ({ operator: step, inputs }, wanted, context) => {
    if (step.operator.kind !== 'hash-join') return undefined;
    const probing = { ...step, buildWork: 0 };
    const build = request(inputs[1], REPLICATED);
    if (wanted.kind === 'single') {
      return inBlock(probing, [request(inputs[0], SINGLE), build], context);
    }
    if (context.phase === INTER_OPERATOR || !mayHaveShares(step, context)) return undefined;
    if (!passesThrough(step, wanted)) return undefined;
    return inBlock(probing, [parallelInput(inputs[0], wanted, context), build], context);
  }),
  optional: false,
};

/**
 * Each share builds the whole table for itself, as in figure 4.11. That pays for an input that is
 * too large for the main thread, and yet not worth the start of a block of its own.
 */
export const ownTableJoin = operatorRule(
  'own-table-join',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator } = step;
    if (operator.kind !== 'hash-join' || wanted.kind !== 'divided') return undefined;
    const building = inputs[1].properties.work + step.buildWork;
    if (building < INLINE_WORK || building > 2 * COST.blockStart) return undefined;
    if (context.phase < BLOCK_EXPANSION || !givesProbeRows(operator)) return undefined;
    if (!isSmallScan(step.inputs[1])) return undefined;
    return {
      inputs: [parallelInput(inputs[0], wanted, context)],
      assemble([probe]) {
        if (probe.isPartitioned || (probe.hasRivers && hasJoinFilter(step))) return undefined;
        return context.costs.joinWithOwnTables(over(step, [probe]), probe);
      },
    };
  },
);

/** It is too small to be divided, and every run of it gives the same rows. */
function isSmallScan({ operator, inputs, sourceRows }: Step): boolean {
  return (
    sourceRows <= MORSEL_ROWS &&
    ['table-scan', 'filter', 'project'].includes(operator.kind) &&
    !operatorExpressions(operator).some(isVolatile) &&
    inputs.every(isSmallScan)
  );
}

/** Rows with equal keys meet in one partition, whose table fits in the cache. */
export const partitionedJoin = operatorRule(
  'partitioned-join',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, work, survival } = step;
    if (operator.kind !== 'hash-join' || !canPartition(operator)) return undefined;
    if (!mayHaveShares(step, context) || !context.parprune.matters(step)) return undefined;
    if (hasJoinFilter(step)) return undefined;
    const probeKeys = operator.keys.map(({ probe }) => probe);
    const buildKeys = operator.keys.map(({ build }) => build);
    const fits =
      wanted.kind === 'divided' ||
      (givesProbeRows(operator) && suits(probeKeys, wanted)) ||
      (givesBuildRows(operator) && suits(buildKeys, wanted));
    if (!fits) return undefined;
    const [probe, build] = inputs.map(({ properties }) => properties.volume);
    const saving = Math.min(work / 2, partitionedProbeSaving(build, probe.rows * survival));
    const requests = [probeKeys, buildKeys].map((keys, side) =>
      parallelInput(inputs[side], { kind: 'hashed', keys }, context),
    );
    return inBlock({ ...step, work: work - saving }, requests, context);
  },
);

/** Whether rows that are hashed by `keys` have the wanted distribution. */
export function suits(keys: readonly Expression[], wanted: Distribution): boolean {
  if (wanted.kind === 'grouped') return allAmong(keys, wanted.columns);
  if (wanted.kind !== 'hashed' || wanted.keys.length !== keys.length) return false;
  return keys.every((key, index) => expressionKey(key) === expressionKey(wanted.keys[index]));
}

function givesBuildRows({ type }: HashJoin): boolean {
  return type === 'inner' || type.startsWith('right');
}

function canPartition({ keys, mark }: HashJoin): boolean {
  return keys.length > 0 && mark?.test !== 'key';
}
