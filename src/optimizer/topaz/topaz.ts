import type { ColumnFactory } from '../../plan/expression.ts';
import { Memo } from '../cascades/memo.ts';
import type { Rule } from '../cascades/rule.ts';
import { Search } from '../cascades/search.ts';
import { INLINE_WORK } from '../cost/constants.ts';
import type { PlanningEnvironment, PlanningOptions } from '../environment.ts';
import { type Step, totalWork } from '../step.ts';
import { partialAggregate, partitionedAggregate, splitAggregate } from './aggregate-rules.ts';
import { BlockCosts, type ParallelPlan } from './block-costs.ts';
import { isSorted, load } from './load.ts';
import { REPLICATED, request, requirementKey, SINGLE, type Topaz } from './model.ts';
import {
  oneShare,
  parallelSort,
  parallelSource,
  partitionedJoin,
  pipelineInput,
  replicatedJoin,
  rowByRow,
} from './operator-rules.ts';
import { ParPrune } from './parprune.ts';
import { setPartitionCounts } from './partition-counts.ts';
import {
  gatherShares,
  independentBuild,
  parallelBuild,
  partitionRows,
  pipeline,
  repartitionRows,
} from './river-rules.ts';

/** Phase 1: blocks of one share that run side by side. */
const INTER_OPERATOR_RULES: readonly Rule<Topaz>[] = [
  oneShare,
  replicatedJoin,
  independentBuild,
  pipelineInput,
  pipeline,
];

/**
 * Phase 2 applies these to the costly operators, each between rivers. Phase 3 lets the blocks take
 * in their neighbours, and phase 4 leaves out a repartitioning of rows that are already grouped.
 */
export const INTRA_OPERATOR_RULES: readonly Rule<Topaz>[] = [
  gatherShares,
  parallelBuild,
  parallelSort,
  ...INTER_OPERATOR_RULES,
  splitAggregate,
  parallelSource,
  rowByRow,
  partialAggregate,
  partitionedAggregate,
  partitionedJoin,
  repartitionRows,
  partitionRows,
];

const CANDIDATE_BUDGET = 20_000;

/** The top of a block. */
export interface Block {
  readonly step: Step;
  readonly dop: number;
}

/** Cuts the sequential plans of one query into blocks (Nippl §4.5). */
export class Parallelizer {
  private readonly sortedShared = new Set<number>();

  constructor(
    private readonly environment: PlanningEnvironment,
    private readonly columns: ColumnFactory,
  ) {}

  /** The query's own plan, whose top block has one share. */
  topBlock(root: Step): Step {
    if (!isWorthwhile(root, this.environment.options)) return root;
    const plan = this.search(root, false);
    return plan ? setPartitionCounts(plan.step, 1) : root;
  }

  /** Shares store a shared plan's rows as they fill a replicated table: together, in any order. */
  sharedBlock(id: number, root: Step): Block {
    if (isSorted(root, this.sortedShared)) this.sortedShared.add(id);
    if (!isWorthwhile(root, this.environment.options)) return { step: root, dop: 1 };
    const river = this.search(root, true)?.step;
    if (river?.operator.kind !== 'exchange') return { step: this.topBlock(root), dop: 1 };
    const { dop } = river.operator;
    return { step: setPartitionCounts(river.inputs[0], dop), dop };
  }

  /** Each phase widens the space, and has to beat the plan of the phase before. */
  private search(root: Step, isShared: boolean): ParallelPlan | undefined {
    const { options, ruleApplications } = this.environment;
    const memo = new Memo<Topaz>();
    const goal = request(load(root, memo, this.sortedShared), isShared ? REPLICATED : SINGLE);
    const costs = new BlockCosts(options);
    const parprune = new ParPrune(
      root,
      options.workers,
      options.parprune && !options.forceParallel,
    );
    const lastPhase = costs.dopLimit > 1 ? options.topazPhases : 1;
    let best: ParallelPlan | undefined;
    for (let phase = 1; phase <= lastPhase; phase++) {
      const search = new Search<Topaz>({
        rules: phase === 1 ? INTER_OPERATOR_RULES : INTRA_OPERATOR_RULES,
        context: { phase, memo, costs, parprune, columns: this.columns },
        requirementKey,
        budget: CANDIDATE_BUDGET,
        disabledRules: options.disabledRules,
        applications: ruleApplications,
      });
      best = search.optimize(goal, best?.cost) ?? best;
    }
    return best;
  }
}

function isWorthwhile(root: Step, { maxDop, workers, forceParallel }: PlanningOptions): boolean {
  if (maxDop === 0) return false;
  return forceParallel || (workers > 1 && totalWork(root) >= INLINE_WORK);
}
