/** The enforcers of TOPAZ. Each ends a block with a river that gives the required distribution. */
import type { River } from '../../plan/physical.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { Candidate, EnforcerRule } from '../cascades/rule.ts';

import { buildWork, riverWork } from '../cost/operator-work.ts';
import {
  type Distribution,
  DIVIDED,
  request,
  SINGLE,
  type Topaz,
  type TopazGroup,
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
  choose(wanted: Distribution, group: TopazGroup): RiverChoice | undefined;
}

function riverRule(rule: RiverRule): EnforcerRule<Topaz> {
  const { name, optional, sender } = rule;
  return {
    kind: 'enforcer',
    name,
    optional,
    apply({ group, requirement }, context) {
      const { volume, work, isPinned, isOrdered } = group.properties;
      const { distribution, from } = requirement;
      if (from === 'operator' || isPinned) return [];
      // A river that changes nothing can pay only by overlap, which is for its consumer to judge.
      if (distribution === SINGLE && sender === SINGLE && from !== 'river') return [];
      const choice = rule.choose(distribution, group);
      if (!choice) return [];
      const { river, partitions } = choice;
      const sendWork = river.kind === 'replicate' ? buildWork(volume) : riverWork(volume);
      const canDivide = !isOrdered && context.parprune.meritsShares(work + sendWork);
      if (sender === DIVIDED && !canDivide) return [];
      const candidate: Candidate<Topaz> = {
        inputs: [request(group, sender, 'operator')],
        assemble: ([input]) => context.costs.close(input, river, sendWork, partitions),
      };
      return [candidate];
    },
  };
}

function gather({ kind }: Distribution): RiverChoice | undefined {
  return kind === 'single' ? { river: { kind: 'gather' } } : undefined;
}

function replicate({ kind }: Distribution): RiverChoice | undefined {
  return kind === 'replicated' ? { river: { kind: 'replicate' } } : undefined;
}

/** The number of partitions is set when the receiving block is complete. */
function partition(wanted: Distribution, { properties }: TopazGroup): RiverChoice | undefined {
  const { rows } = properties.volume;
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
