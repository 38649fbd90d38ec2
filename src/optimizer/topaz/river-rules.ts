/** The enforcers of TOPAZ. Each ends a block with a river that gives the required distribution. */
import type { River } from '../../plan/physical.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { EnforcerRule } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { buildWork, riverWork } from '../cost/operator-work.ts';
import type { Outflow } from './block-costs.ts';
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
  /** Where the sending shares need more than to be divided. */
  readonly sender?: Distribution;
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
      const materializes = from === 'buffer';
      if (materializes && river.kind !== 'gather') return [];
      const receiving = receivingWork(river, subplan.volume.rows);
      const outflow = { river, work, partitions, highestDop, materializes, receiving };
      return [
        {
          inputs: [request(group, choice.sender ?? sender, 'operator')],
          assemble: ([input]) => context.costs.close(input, outflow),
        },
      ];
    },
  };
}

function keepsOrder(river: River, sender: Distribution): boolean {
  if (sender === SINGLE) return river.kind !== 'partition' || river.isOrdered === true;
  return river.kind === 'merge' || (river.kind === 'gather' && river.inTurn === true);
}

/** A merge compares in one share, and each share of a range looks for its own among all rows. */
function receivingWork(river: River, rows: number): Outflow['receiving'] {
  const comparisons = rows * COST.sortComparison;
  if (river.kind === 'merge') return (senders) => comparisons * Math.log2(senders);
  return river.kind === 'partition' && river.ranges ? () => comparisons : undefined;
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

function concatenate({ kind }: Distribution, subplan: Subplan): RiverChoice | undefined {
  const { mergeKeys: keys, reader, volume } = subplan;
  if (kind !== 'single' || !keys || reader === 'limit' || volume.rows < BATCH_SIZE)
    return undefined;
  return { river: { kind: 'gather', inTurn: true }, sender: { kind: 'ranged', keys } };
}

function replicate({ kind }: Distribution): RiverChoice | undefined {
  return kind === 'replicated' ? { river: { kind: 'replicate' } } : undefined;
}

/** The number of partitions is set when the receiving block is complete. */
function partition(wanted: Distribution, subplan: Subplan): RiverChoice | undefined {
  const { rows } = subplan.volume;
  switch (wanted.kind) {
    case 'divided':
      return {
        river: { kind: 'partition', keys: [], partitions: 0 },
        partitions: rows / BATCH_SIZE,
      };
    case 'hashed': {
      // Only a merge join asks for sorted rows to be hashed, and it needs their order in each share.
      const { isOrdered } = subplan;
      const river = { kind: 'partition', keys: wanted.keys, partitions: 0, isOrdered } as const;
      return { river, partitions: rows };
    }
    case 'grouped': {
      const { columns, groups } = wanted;
      return { river: { kind: 'partition', keys: columns, partitions: 0 }, partitions: groups };
    }
    case 'ranged': {
      const ranges = wanted.keys;
      const keys = ranges.map(({ column }) => column);
      const river = { kind: 'partition', keys, ranges, partitions: 0 } as const;
      return { river, partitions: rows / BATCH_SIZE };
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

/** Sorted ranges need no merge, which one share would have to do alone. */
export const concatenateRanges = riverRule({
  name: 'concatenate-ranges',
  optional: true,
  sender: DIVIDED,
  choose: concatenate,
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
