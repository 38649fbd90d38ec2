import type { ColumnFactory } from '../../plan/expression.ts';
import type { Prediction } from '../../plan/physical.ts';
import { Memo } from '../cascades/memo.ts';
import type { Rule } from '../cascades/rule.ts';
import { Search } from '../cascades/search.ts';
import { COST } from '../cost/constants.ts';
import type { PlanningEnvironment, PlanningOptions } from '../environment.ts';
import { RiverSettler } from '../rivers/settle.ts';
import { type Step, totalWork } from '../step.ts';
import { partialAggregate, partitionedAggregate, splitAggregate } from './aggregate-rules.ts';
import { BlockCosts, type ParallelPlan } from './block-costs.ts';
import { stopEarly } from './early-stop.ts';
import { ownTableJoin, partitionedJoin, replicatedJoin } from './join-rules.ts';
import { isSorted, load, OF_CLIENT, OF_SHARED_ROWS } from './load.ts';
import {
  BLOCK_COMBINATION,
  INTER_OPERATOR,
  INTRA_OPERATOR,
  REPLICATED,
  request,
  requirementKey,
  SINGLE,
  type Topaz,
} from './model.ts';
import { oneShare, parallelSource, pipelineInput, rowByRow, runAhead } from './operator-rules.ts';
import { partitionedMergeJoin, partitionedUnique, sortShares } from './order-rules.ts';
import { ParPrune } from './parprune.ts';
import { sequentialPrediction } from './predictions.ts';
import {
  concatenateRanges,
  gatherShares,
  independentBuild,
  mergeShares,
  parallelBuild,
  partitionRows,
  pipeline,
  repartitionRows,
} from './river-rules.ts';
import { partitionedWindow } from './window-rules.ts';

/** Phase 1: blocks of one share that run side by side. */
const INTER_OPERATOR_RULES: readonly Rule<Topaz>[] = [
  oneShare,
  replicatedJoin,
  independentBuild,
  pipelineInput,
  runAhead,
  pipeline,
];

/**
 * Phase 2 applies these to the costly operators, each between rivers. Phase 3 lets the blocks take
 * in their neighbours, and phase 4 leaves out a repartitioning of rows that are already grouped.
 */
export const INTRA_OPERATOR_RULES: readonly Rule<Topaz>[] = [
  gatherShares,
  parallelBuild,
  mergeShares,
  concatenateRanges,
  ...INTER_OPERATOR_RULES,
  splitAggregate,
  parallelSource,
  rowByRow,
  partialAggregate,
  partitionedAggregate,
  partitionedWindow,
  partitionedJoin,
  ownTableJoin,
  sortShares,
  partitionedUnique,
  partitionedMergeJoin,
  repartitionRows,
  partitionRows,
];

const CANDIDATE_BUDGET = 20_000;

/** The top of a block, with all the blocks below it. */
export interface Block {
  readonly step: Step;
  readonly dop: number;
  readonly prediction: Prediction | undefined;
}

/** Cuts the sequential plans of one query into blocks (Nippl §4.5). */
export class Parallelizer {
  readonly rivers: RiverSettler;
  private readonly sortedShared = new Set<number>();
  private readonly costs: BlockCosts;

  constructor(
    private readonly environment: PlanningEnvironment,
    private readonly columns: ColumnFactory,
  ) {
    this.costs = new BlockCosts(environment.options);
    this.rivers = new RiverSettler(environment.options);
  }

  /** The query's own plan, whose top block has one share. */
  topBlock(sequential: Step): Block {
    const root = stopEarly(sequential);
    const plan = this.search(root, false);
    if (!plan) return { step: root, dop: 1, prediction: sequentialPrediction(root) };
    return { step: this.rivers.settle(plan.step, 1), dop: 1, prediction: this.costs.predict(plan) };
  }

  /** Shares store a shared plan's rows as they fill a replicated table: together, in any order. */
  sharedBlock(id: number, root: Step): Block {
    if (isSorted(root, this.sortedShared)) this.sortedShared.add(id);
    const step = stopEarly(root);
    const plan = this.search(step, true);
    if (!plan) return { step, dop: 1, prediction: sequentialPrediction(step, true) };
    if (plan.step.operator.kind !== 'exchange') return this.topBlock(root);
    const { dop } = plan.step.operator;
    const top = this.rivers.settle(plan.step.inputs[0], dop);
    return { step: top, dop, prediction: this.costs.predict(plan) };
  }

  /** Each phase widens the space, and has to beat the plan of the phase before. */
  private search(root: Step, isShared: boolean): ParallelPlan | undefined {
    const { costs, columns } = this;
    const { options, ruleApplications } = this.environment;
    if (!isWorthwhile(root, options)) return undefined;
    const memo = new Memo<Topaz>();
    const group = load(root, memo, this.sortedShared, isShared ? OF_SHARED_ROWS : OF_CLIENT);
    const goal = request(group, isShared ? REPLICATED : SINGLE);
    const prunes = options.parprune && !options.forceParallel;
    const parprune = new ParPrune(root, options.workers, prunes);
    const lastPhase = costs.dopLimit > 1 ? options.topazPhases : INTER_OPERATOR;
    let best: ParallelPlan | undefined;
    for (let phase = INTER_OPERATOR; phase <= lastPhase; phase++) {
      if (phase === INTRA_OPERATOR && !parprune.hasParallelDriver(root)) continue;
      if (phase === BLOCK_COMBINATION && prunes && best && !repartitions(best.step)) break;
      const search = new Search<Topaz>({
        rules: phase === INTER_OPERATOR ? INTER_OPERATOR_RULES : INTRA_OPERATOR_RULES,
        context: { phase, memo, costs, parprune, columns },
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

/** A plan that takes less than a block's start can gain nothing from one. */
function isWorthwhile(root: Step, options: PlanningOptions): boolean {
  const { maxDop, workers, forceParallel, topazPhases } = options;
  if (maxDop === 0 || topazPhases === 0) return false;
  return forceParallel || (workers > 1 && totalWork(root) >= COST.blockStart);
}

/** Whether the plan has a river that block combination could remove or move. */
function repartitions({ operator, inputs }: Step): boolean {
  const isPartition = operator.kind === 'exchange' && operator.river.kind === 'partition';
  return isPartition || inputs.some(repartitions);
}
