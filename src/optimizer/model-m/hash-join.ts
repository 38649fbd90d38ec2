import type { Candidate, ImplementationRule } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { expressionWork } from '../cost/expression-work.ts';
import { buildWork, probeWork } from '../cost/operator-work.ts';
import { mayFilter } from '../join-filters/reach.ts';
import { type Step, UNFINISHED, type Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import { commute, type OrientedJoin, unfilteredVolume, withFilters } from './join-sides.ts';
import { ANY_ORDER, type ModelM, type ModelMContext, type ModelMGroup } from './model.ts';

export const hashJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'hash-join',
  apply({ operator, inputs }, { group, requirement }, context) {
    if (operator.kind !== 'join' || requirement.order.length > 0) return [];
    const { join, isGreedy } = operator;
    const candidateOf = (oriented: OrientedJoin, sides: readonly ModelMGroup[]) =>
      new HashJoinCandidate(oriented, sides, group.properties, isGreedy, context);
    const commuted = commute(join);
    const given = candidateOf(join, inputs);
    return commuted ? [given, candidateOf(commuted, inputs.toReversed())] : [given];
  },
};

class HashJoinCandidate implements Candidate<ModelM> {
  readonly inputs: Candidate<ModelM>['inputs'];
  readonly promise: number;
  private readonly costs: CostModel;
  private readonly work: number;
  private readonly buildWork: number;
  private readonly survival: number;

  constructor(
    private readonly join: OrientedJoin,
    [probe, build]: readonly ModelMGroup[],
    private readonly volume: Volume,
    isGreedy: boolean,
    { costs, options }: ModelMContext,
  ) {
    this.costs = costs;
    const { type, pairs, condition } = join;
    const residualWork = expressionWork(condition.residual);
    const shape = { type, probe: probe.properties, build: build.properties, pairs, residualWork };
    this.work = probeWork(shape) + (options.hashJoins === false ? COST.unwantedScan : 0);
    this.buildWork = buildWork(build.properties);
    this.survival = Math.min(1, pairs / probe.properties.rows);
    // The greedy join goes first, so that it is known however soon the budget ends.
    const local = 1 + this.work + this.buildWork;
    this.promise = isGreedy ? 1 / local : -local;
    this.inputs = [
      { group: build, requirement: ANY_ORDER },
      { group: probe, requirement: ANY_ORDER },
    ];
  }

  inputLimit(limit: number, [build]: readonly TimedPlan[]): number {
    const own = this.work + this.buildWork;
    if (!build) return limit - this.costs.leastAddition(own);
    if (this.costs.leastCost(own + build.work) >= limit) return 0;
    // A join filter can make the whole cheaper than the probe input is by itself.
    const { type, condition } = this.join;
    if (this.costs.filters && mayFilter(type, condition.keys, this.survival)) return Infinity;
    return limit - this.costs.leastAddition(this.work);
  }

  assemble([build, probe]: readonly TimedPlan[]): TimedPlan {
    const step = this.stepOver(probe.step, build.step);
    const saving = this.costs.filters?.ofJoin(step) ?? 0;
    const joined = this.costs.hashJoin(step, probe, build, saving);
    return withFilters(joined, this.join, this.volume, this.costs);
  }

  private stepOver(probe: Step, build: Step): Step {
    const { type, condition } = this.join;
    return {
      operator: {
        kind: 'hash-join',
        id: UNFINISHED.id,
        columns: UNFINISHED.columns,
        estimate: UNFINISHED.estimate,
        type,
        probe: probe.operator,
        build: build.operator,
        keys: condition.keys,
        residual: condition.residual,
        mark: condition.mark,
      },
      inputs: [probe, build],
      volume: unfilteredVolume(this.join, this.volume),
      work: this.work,
      buildWork: this.buildWork,
      survival: this.survival,
      sourceRows: 0,
    };
  }
}
