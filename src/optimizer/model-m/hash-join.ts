import type { JoinType } from '../../plan/logical.ts';
import type { HashJoinType } from '../../plan/physical.ts';
import type { Candidate } from '../cascades/rule.ts';
import { expressionWork } from '../cost/expression-work.ts';
import { buildWork, probeWork } from '../cost/operator-work.ts';
import { clampRows } from '../estimation/cardinality.ts';
import { filterSaving, mayFilter } from '../join-filters/reach.ts';
import { type Step, UNFINISHED, type Volume } from '../step.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import { ANY_ORDER, type JoinOperator, type ModelM, type ModelMGroup } from './model.ts';
import { filterStep } from './operators.ts';

/** The type that a join has when its left side is the build input. */
const COMMUTED: Partial<Record<JoinType, HashJoinType>> = {
  inner: 'inner',
  full: 'full',
  left: 'right',
  semi: 'right-semi',
  anti: 'right-anti',
};

export type OrientedJoin = Omit<JoinOperator, 'type'> & { readonly type: HashJoinType };

export function commute(join: JoinOperator): OrientedJoin | undefined {
  const type = COMMUTED[join.type];
  if (!type) return undefined;
  const { condition, pairs, rows, filters } = join;
  const keys = condition.keys.map(({ probe, build, nullsMatch }) => ({
    probe: build,
    build: probe,
    nullsMatch,
  }));
  return { type, condition: { keys, residual: condition.residual }, pairs, rows, filters };
}

export class HashJoinCandidate implements Candidate<ModelM> {
  readonly inputs: Candidate<ModelM>['inputs'];
  readonly promise: number;
  private readonly work: number;
  private readonly buildWork: number;
  private readonly survival: number;

  constructor(
    private readonly join: OrientedJoin,
    [probe, build]: readonly ModelMGroup[],
    private readonly volume: Volume,
    isGreedy: boolean,
    private readonly costs: CostModel,
  ) {
    const { type, pairs, condition } = join;
    const residualWork = expressionWork(condition.residual);
    const shape = { type, probe: probe.properties, build: build.properties, pairs, residualWork };
    this.work = probeWork(shape);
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
    if (!build) return limit - this.costs.leastCost(own);
    if (this.costs.leastCost(own + build.work) >= limit) return 0;
    // A join filter can make the whole cheaper than the probe input is by itself.
    const { type, condition } = this.join;
    if (this.costs.usesJoinFilters && mayFilter(type, condition.keys, this.survival))
      return Infinity;
    return limit - this.costs.leastCost(this.work);
  }

  assemble([build, probe]: readonly TimedPlan[]): TimedPlan {
    const { filters } = this.join;
    const step = this.stepOver(probe.step, build.step);
    const saving = this.costs.usesJoinFilters ? filterSaving(step) : 0;
    const joined = this.costs.hashJoin(step, probe, build, saving);
    if (filters.length === 0) return joined;
    return this.costs.pipe(filterStep(filters, step, this.volume), [joined]);
  }

  private stepOver(probe: Step, build: Step): Step {
    const { type, condition, rows, filters } = this.join;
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
      volume: filters.length === 0 ? this.volume : { ...this.volume, rows: clampRows(rows) },
      work: this.work,
      buildWork: this.buildWork,
      survival: this.survival,
      sourceRows: 0,
    };
  }
}
