/** The enforcers of TOPAZ. Each ends a block with a river that gives the required distribution. */
import type { River } from '../../plan/physical.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { EnforcerRule } from '../cascades/rule.ts';
import { buildWork, riverWork } from '../cost/operator-work.ts';
import {
  type Distribution,
  DIVIDED,
  INTRA_OPERATOR,
  request,
  SINGLE,
  type Subplan,
  type Topaz,
  type TopazContext,
} from './model.ts';

interface RiverChoice {
  readonly river: River;
  /** The number of shares that a partition river can keep busy. */
  readonly partitions?: number;
}

interface RiverRule {
  readonly name: string;
  readonly optional?: boolean;
  /** The distribution in the sending block. */
  readonly sender: Distribution;
  choose(wanted: Distribution, subplan: Subplan): RiverChoice | undefined;
}

function riverRule(rule: RiverRule): EnforcerRule<Topaz> {
  const { name, optional, sender } = rule;
  return {
    kind: 'enforcer',
    name,
    optional,
    apply({ group, requirement: { distribution, from } }, context) {
      const subplan = group.properties;
      if (from === 'operator' || subplan.isPinned) return [];
      // A river that changes nothing can pay only by overlap, which is for its consumer to judge.
      if (distribution === SINGLE && sender === SINGLE && from === 'either') return [];
      const choice = rule.choose(distribution, subplan);
      if (!choice) return [];
      const { river, partitions } = choice;
      if (subplan.isOrdered && !keepsOrder(river, sender)) return [];
      const work = (river.kind === 'replicate' ? buildWork : riverWork)(subplan.volume);
      const highestDop = sender === SINGLE ? 1 : highestDopOf(subplan, river, work, context);
      if (sender === DIVIDED && highestDop === 1) return [];
      const outflow = { river, work, partitions, highestDop };
      return [
        {
          inputs: [request(group, sender, 'operator')],
          assemble: ([input]) => context.costs.close(input, outflow),
        },
      ];
    },
  };
}

function keepsOrder({ kind }: River, sender: Distribution): boolean {
  return sender === SINGLE ? kind !== 'partition' : kind === 'merge';
}

/**
 * Phase 2 divides the workers among all subplans, as the thesis does. But most of Midas's blocks run
 * one after another, so later only a pipeline's own blocks are held to their parts of it.
 */
function highestDopOf(
  { work, streams, consumerWork = 0 }: Subplan,
  river: River,
  sendWork: number,
  { phase, parprune }: TopazContext,
): number {
  if (!parprune.meritsShares(work + sendWork)) return 1;
  if (phase === INTRA_OPERATOR) return parprune.highestDop(work);
  if (river.kind !== 'gather' || !streams) return Infinity;
  return Math.max(2, parprune.highestDop(work + sendWork, work + sendWork + consumerWork));
}

function gather({ kind }: Distribution): RiverChoice | undefined {
  return kind === 'single' ? { river: { kind: 'gather' } } : undefined;
}

function merge({ kind }: Distribution, { mergeKeys: keys }: Subplan): RiverChoice | undefined {
  return kind === 'single' && keys ? { river: { kind: 'merge', keys } } : undefined;
}

function replicate({ kind }: Distribution): RiverChoice | undefined {
  return kind === 'replicated' ? { river: { kind: 'replicate' } } : undefined;
}

/** The number of partitions is set when the receiving block is complete. */
function partition(wanted: Distribution, { volume: { rows } }: Subplan): RiverChoice | undefined {
  switch (wanted.kind) {
    case 'divided':
      return {
        river: { kind: 'partition', keys: [], partitions: 0 },
        partitions: rows / BATCH_SIZE,
      };
    case 'hashed':
      return { river: { kind: 'partition', keys: wanted.keys, partitions: 0 }, partitions: rows };
    case 'grouped': {
      const { columns, groups } = wanted;
      return { river: { kind: 'partition', keys: columns, partitions: 0 }, partitions: groups };
    }
    default:
      return undefined;
  }
}

export const pipeline = riverRule({
  name: 'pipeline',
  optional: true,
  sender: SINGLE,
  choose: gather,
});

/** A hash table is built by a block of its own, independently of the probe input. */
export const independentBuild = riverRule({
  name: 'independent-build',
  sender: SINGLE,
  choose: replicate,
});

export const parallelBuild = riverRule({
  name: 'parallel-build',
  optional: true,
  sender: DIVIDED,
  choose: replicate,
});

export const gatherShares = riverRule({
  name: 'gather-shares',
  optional: true,
  sender: DIVIDED,
  choose: gather,
});

export const mergeShares = riverRule({
  name: 'merge-shares',
  optional: true,
  sender: DIVIDED,
  choose: merge,
});

export const partitionRows = riverRule({
  name: 'partition-rows',
  optional: true,
  sender: SINGLE,
  choose: partition,
});

export const repartitionRows = riverRule({
  name: 'repartition-rows',
  optional: true,
  sender: DIVIDED,
  choose: partition,
});
