/** The implementation rules of TOPAZ: how an operator runs in a block of one share, or of many. */
import { tableFunction } from '../../functions/registry.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { operatorExpressions } from '../../plan/physical-structure.ts';
import type { HashJoin, PhysicalPlan } from '../../plan/physical.ts';
import type { LogicalExpression } from '../cascades/memo.ts';
import type { Candidate, ImplementationRule, Request } from '../cascades/rule.ts';
import { ownColumns, visibleInputs } from '../columns-at-hand.ts';
import { partitionedProbeSaving, riverWork } from '../cost/operator-work.ts';
import { hasJoinFilter } from '../join-filters/place.ts';
import { isPartial, type Step } from '../step.ts';
import type { ParallelPlan } from './block-costs.ts';
import {
  type Distribution,
  DIVIDED,
  REPLICATED,
  request,
  SINGLE,
  type Topaz,
  type TopazContext,
  type TopazGroup,
} from './model.ts';

export const BLOCK_EXPANSION = 3;
export const BLOCK_COMBINATION = 4;

type Implement = (
  expression: LogicalExpression<Topaz>,
  wanted: Distribution,
  context: TopazContext,
) => Candidate<Topaz> | undefined;

export function operatorRule(name: string, implement: Implement): ImplementationRule<Topaz> {
  return {
    kind: 'implementation',
    name,
    optional: true,
    apply(expression, { group, requirement: { distribution, from } }, context) {
      if (from === 'river' || distribution.kind === 'replicated') return [];
      const { isOrdered, isPinned } = group.properties;
      if (distribution.kind !== 'single' && (isOrdered || isPinned)) return [];
      const candidate = implement(expression, distribution, context);
      return candidate ? [candidate] : [];
    },
  };
}

/** Puts the step into the open block of its inputs. */
export function inBlock(
  step: Step,
  inputs: readonly Request<Topaz>[],
  { costs }: TopazContext,
): Candidate<Topaz> {
  return { inputs, assemble: (planned) => costs.extend(over(step, planned), planned) };
}

function over(step: Step, planned: readonly ParallelPlan[]): Step {
  const inputs = step.inputs.map((input, index) => planned[index]?.step ?? input);
  return { ...step, inputs };
}

/** Before block expansion, only a costly operator has shares. */
export function mayHaveShares(step: Step, { phase, parprune }: TopazContext): boolean {
  return phase >= BLOCK_EXPANSION || parprune.isDriver(step);
}

/** Before the phase that lets blocks grow together, an operator with shares reads from rivers. */
export function parallelInput(
  group: TopazGroup,
  wanted: Distribution,
  { phase }: TopazContext,
): Request<Topaz> {
  const joinsBlocks = phase >= (wanted.kind === 'grouped' ? BLOCK_COMBINATION : BLOCK_EXPANSION);
  return request(group, wanted, joinsBlocks ? 'either' : 'river');
}

export const oneShare: ImplementationRule<Topaz> = {
  ...operatorRule('one-share', ({ operator: step, inputs }, wanted, context) => {
    if (wanted.kind !== 'single' || isPartial(step)) return undefined;
    if (inputs.length === 0)
      return { inputs: [], assemble: () => context.costs.source(step, false) };
    const requests = inputs.map((input) => request(input, SINGLE));
    const candidate = inBlock(step, requests, context);
    if (!hasJoinFilter(step)) return candidate;
    // A table that is private to this block is of no use to a scan in another.
    const assemble = (planned: readonly ParallelPlan[]) =>
      planned[0].hasRivers ? undefined : candidate.assemble(planned);
    return { inputs: requests, assemble };
  }),
  optional: false,
};

/** An operator and its input run side by side, each on a worker of its own. */
export const pipelineInput = operatorRule(
  'pipeline-input',
  ({ operator: step, inputs }, wanted, context) => {
    if (wanted.kind !== 'single' || inputs.length !== 1 || isPartial(step)) return undefined;
    const { parprune } = context;
    if (!parprune.meritsPipeline(step.work, inputs[0].properties.work)) return undefined;
    return inBlock(step, [request(inputs[0], SINGLE, 'river')], context);
  },
);

/** All shares probe one table. The rows keep the distribution that the probe input gave them. */
export const replicatedJoin: ImplementationRule<Topaz> = {
  ...operatorRule('replicated-join', ({ operator: step, inputs }, wanted, context) => {
    const { operator } = step;
    if (operator.kind !== 'hash-join') return undefined;
    const probing = { ...step, buildWork: 0 };
    const build = request(inputs[1], REPLICATED);
    if (wanted.kind === 'single') {
      return inBlock(probing, [request(inputs[0], SINGLE), build], context);
    }
    if (context.phase === 1 || !mayHaveShares(step, context)) return undefined;
    if (!passesThrough(step, wanted)) return undefined;
    return inBlock(probing, [parallelInput(inputs[0], wanted, context), build], context);
  }),
  optional: false,
};

/** Rows with equal keys meet in one partition, whose table fits in the cache. */
export const partitionedJoin = operatorRule(
  'partitioned-join',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, work, survival } = step;
    if (operator.kind !== 'hash-join' || !context.parprune.isDriver(step)) return undefined;
    if (!canPartition(operator) || hasJoinFilter(step)) return undefined;
    const probeKeys = operator.keys.map(({ probe }) => probe);
    const buildKeys = operator.keys.map(({ build }) => build);
    const isGrouped =
      wanted.kind === 'grouped' &&
      ((givesProbeRows(operator) && allAmong(probeKeys, wanted.columns)) ||
        (givesBuildRows(operator) && allAmong(buildKeys, wanted.columns)));
    if (wanted.kind !== 'divided' && !isGrouped) return undefined;
    const [probe, build] = inputs.map(({ properties }) => properties.volume);
    const saving = Math.min(work / 2, partitionedProbeSaving(build, probe.rows * survival));
    const requests = [probeKeys, buildKeys].map((keys, side) =>
      request(inputs[side], { kind: 'hashed', keys }, 'river'),
    );
    return inBlock({ ...step, work: work - saving }, requests, context);
  },
);

export const parallelSource = operatorRule(
  'parallel-source',
  ({ operator: step }, wanted, context) => {
    const { operator } = step;
    if (wanted.kind !== 'divided' || !('parallel' in operator)) return undefined;
    if (!mayHaveShares(step, context) || !isRepeatable(operator)) return undefined;
    // One share runs the whole function, so more shares don't shorten it.
    const runs = operator.kind === 'function-scan' ? context.costs.dopLimit : 1;
    const divided = { ...step, operator: { ...operator, parallel: true }, work: step.work * runs };
    return { inputs: [], assemble: () => context.costs.source(divided, true) };
  },
);

/** An operator that treats each row by itself works on any part of its input. */
export const rowByRow = operatorRule(
  'row-by-row',
  ({ operator: step, inputs }, wanted, context) => {
    if (!['filter', 'project', 'dependent-join', 'append'].includes(step.operator.kind)) {
      return undefined;
    }
    if (!mayHaveShares(step, context) || !passesThrough(step, wanted)) return undefined;
    const requests = inputs.map((input) => parallelInput(input, wanted, context));
    return inBlock(step, requests, context);
  },
);

/** Each share sorts its own rows, and the river merges them. */
export const parallelSort = operatorRule(
  'parallel-sort',
  ({ operator: step, inputs }, wanted, context) => {
    const { operator, volume } = step;
    if (operator.kind !== 'sort' || wanted.kind !== 'single') return undefined;
    const { isPinned, work } = inputs[0].properties;
    if (isPinned || !mayHaveShares(step, context)) return undefined;
    if (!context.parprune.meritsShares(work + step.work)) return undefined;
    const { costs } = context;
    const river = { kind: 'merge', keys: operator.keys } as const;
    return {
      inputs: [parallelInput(inputs[0], DIVIDED, context)],
      assemble: (planned) =>
        costs.close(costs.extend(over(step, planned), planned), river, riverWork(volume)),
    };
  },
);

/** Whether the step's rows have the distribution if those of its first input have it. */
function passesThrough(step: Step, wanted: Distribution): boolean {
  if (wanted.kind !== 'grouped') return wanted.kind === 'divided';
  const { operator, inputs } = step;
  if (operator.kind === 'append') return false;
  if (operator.kind === 'hash-join' && !givesProbeRows(operator)) return false;
  return wanted.columns.every((column) => hasAtHand(inputs[0], column));
}

function hasAtHand(step: Step, column: Column): boolean {
  const { operator, inputs } = step;
  return (
    ownColumns(operator).some(({ id }) => id === column.id) ||
    visibleInputs(operator, inputs).some((input) => hasAtHand(input, column))
  );
}

/** Whether each row of the result stems from a probe row, and from a build row. */
function givesProbeRows({ type }: HashJoin): boolean {
  return type !== 'full' && !type.startsWith('right');
}

function givesBuildRows({ type }: HashJoin): boolean {
  return type === 'inner' || type.startsWith('right');
}

function canPartition({ keys, mark }: HashJoin): boolean {
  return keys.length > 0 && mark?.test !== 'key';
}

export function allAmong(keys: readonly Expression[], columns: readonly Column[]): boolean {
  return keys.every((key) => key.kind === 'column' && columns.some(({ id }) => id === key.id));
}

/** Whether all shares would agree on the source's rows. */
function isRepeatable(source: PhysicalPlan): boolean {
  if (source.kind === 'table-scan') return true;
  if (source.kind === 'function-scan' && tableFunction(source.function).volatility === 'volatile') {
    return false;
  }
  return !operatorExpressions(source).some(isVolatile);
}
