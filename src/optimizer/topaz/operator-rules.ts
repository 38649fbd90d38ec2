/** The implementation rules of TOPAZ: how an operator runs in a block of one share, or of many. */
import { tableFunction } from '../../functions/registry.ts';
import { isVolatile } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import { operatorExpressions } from '../../plan/physical-structure.ts';
import type { HashJoin, PhysicalPlan } from '../../plan/physical.ts';
import type { LogicalExpression } from '../cascades/memo.ts';
import type { Candidate, ImplementationRule, Request } from '../cascades/rule.ts';
import { ownColumns, visibleInputs } from '../columns-at-hand.ts';
import { hasJoinFilter } from '../join-filters/place.ts';
import { isPartial, type Step } from '../step.ts';
import type { ParallelPlan } from './block-costs.ts';
import {
  BLOCK_COMBINATION,
  BLOCK_EXPANSION,
  type Distribution,
  request,
  SINGLE,
  type Topaz,
  type TopazContext,
  type TopazGroup,
} from './model.ts';

const NONE: readonly Candidate<Topaz>[] = [];
const ROW_BY_ROW = [
  'filter',
  'project',
  'expand',
  'dependent-join',
  'append',
  'repeat',
  'contenders',
];

type Implement = (
  expression: LogicalExpression<Topaz>,
  wanted: Distribution,
  context: TopazContext,
  group: TopazGroup,
) => Candidate<Topaz> | Candidate<Topaz>[] | undefined;

export function operatorRule(name: string, implement: Implement): ImplementationRule<Topaz> {
  return {
    kind: 'implementation',
    name,
    optional: true,
    apply(expression, { group, requirement: { distribution, from } }, context) {
      if ((from !== 'operator' && from !== 'either') || distribution.kind === 'replicated')
        return NONE;
      const { isOrdered, mergeKeys, isPinned } = group.properties;
      if (distribution.kind !== 'single' && (isPinned || (isOrdered && !mergeKeys))) return NONE;
      const found = implement(expression, distribution, context, group);
      if (!found) return NONE;
      const candidates = Array.isArray(found) ? found : [found];
      if (distribution.kind !== 'single' || !group.properties.isBuilt) return candidates;
      return candidates.map((candidate) => awaitingStart(candidate, context));
    },
  };
}

function awaitingStart(candidate: Candidate<Topaz>, { costs }: TopazContext): Candidate<Topaz> {
  const assemble = (planned: readonly ParallelPlan[]) => {
    const plan = candidate.assemble(planned);
    return plan && costs.withStartToCome(plan);
  };
  return { inputs: candidate.inputs, assemble };
}

/** Puts the step into the open block of its inputs. */
export function inBlock(
  step: Step,
  inputs: readonly Request<Topaz>[],
  { costs }: TopazContext,
): Candidate<Topaz> {
  return { inputs, assemble: (planned) => costs.extend(over(step, planned), planned) };
}

export function over(step: Step, planned: readonly ParallelPlan[]): Step {
  const inputs = step.inputs.map((input, index) => planned[index]?.step ?? input);
  return { ...step, inputs };
}

/** Before block expansion, only a costly operator has shares. */
export function mayHaveShares(step: Step, { phase, parprune }: TopazContext): boolean {
  return phase >= BLOCK_EXPANSION || parprune.isDriver(step);
}

/**
 * Before the phase that lets blocks grow together, an operator with shares reads from rivers. No
 * river divides rows and keeps their order, so an ordered input has no block of its own to join.
 */
export function parallelInput(
  group: TopazGroup,
  wanted: Distribution,
  { phase }: TopazContext,
): Request<Topaz> {
  const combines = wanted.kind !== 'divided' && !group.properties.isOrdered;
  const joinsBlocks = phase >= (combines ? BLOCK_COMBINATION : BLOCK_EXPANSION);
  return request(group, wanted, joinsBlocks ? 'either' : 'river');
}

export const oneShare: ImplementationRule<Topaz> = {
  ...operatorRule('one-share', ({ operator: step, inputs }, wanted, context) => {
    if (wanted.kind !== 'single' || isPartial(step)) return undefined;
    if (inputs.length === 0) {
      return { inputs: [], assemble: () => context.costs.source(step, false) };
    }
    const requests = inputs.map((input) => request(input, SINGLE));
    return inOneShare(step, requests, context);
  }),
  optional: false,
};

/** An operator and some of its inputs run side by side, each on a worker of its own. */
export const pipelineInput = operatorRule(
  'pipeline-input',
  ({ operator: step, inputs }, wanted, context, group) => {
    if (wanted.kind !== 'single' || isPartial(step)) return undefined;
    // A build input has `independent-build`.
    const streamed = step.operator.kind === 'hash-join' ? inputs.slice(0, 1) : inputs;
    const worthy = streamed.filter((input) => meritsPipeline(input, group, context));
    if (worthy.length === 0) return undefined;
    // The first input can keep its consumer's thread busy, if others run beside it.
    const choices = worthy.length > 1 ? [worthy.slice(1), worthy] : [worthy];
    return choices.map((detached) => {
      const from = (input: TopazGroup) => (detached.includes(input) ? 'river' : 'either');
      const requests = inputs.map((input) => request(input, SINGLE, from(input)));
      return inOneShare(step, requests, context);
    });
  },
);

/**
 * An input that is read last need not wait until then, if its river stores what it sends: the
 * second case of §5.3.7. A slow client or a LIMIT would let such a river grow in vain.
 */
export const runAhead = operatorRule(
  'run-ahead',
  ({ operator: step, inputs }, wanted, context, group) => {
    if (wanted.kind !== 'single' || group.properties.reader !== 'blocking') return undefined;
    if (inputs.length < 2 || hasJoinFilter(step)) return undefined;
    const first = step.operator.kind === 'hash-join' ? 1 : 0;
    const requests = inputs.map((input, index) => {
      const isWorthy = index !== first && meritsPipeline(input, group, context);
      return request(input, SINGLE, isWorthy ? 'buffer' : 'either');
    });
    const hasBuffer = requests.some(({ requirement }) => requirement.from === 'buffer');
    return hasBuffer ? inBlock(step, requests, context) : undefined;
  },
);

function meritsPipeline(input: TopazGroup, consumer: TopazGroup, { parprune }: TopazContext) {
  const { work, consumerWork = 0 } = consumer.properties;
  return parprune.meritsPipeline(
    input.properties.work,
    work - input.properties.work + consumerWork,
  );
}

function inOneShare(
  step: Step,
  inputs: readonly Request<Topaz>[],
  context: TopazContext,
): Candidate<Topaz> {
  const candidate = inBlock(step, inputs, context);
  if (!hasJoinFilter(step)) return candidate;
  // A table that is private to this block is of no use to a scan in another.
  const assemble = (planned: readonly ParallelPlan[]) =>
    planned[0].hasRivers ? undefined : candidate.assemble(planned);
  return { inputs, assemble };
}

export const parallelSource = operatorRule(
  'parallel-source',
  ({ operator: step }, wanted, context) => {
    const { operator } = step;
    if (wanted.kind !== 'divided' || !('parallel' in operator)) return undefined;
    if (!mayHaveShares(step, context) || !isRepeatable(operator)) return undefined;
    const divided = { ...step, operator: { ...operator, parallel: true } };
    const runsWhole = operator.kind === 'function-scan';
    return { inputs: [], assemble: () => context.costs.source(divided, true, runsWhole) };
  },
);

/** An operator that treats each row by itself works on any part of its input. */
export const rowByRow = operatorRule(
  'row-by-row',
  ({ operator: step, inputs }, wanted, context) => {
    if (!ROW_BY_ROW.includes(step.operator.kind)) return undefined;
    if (!mayHaveShares(step, context) || !passesThrough(step, wanted)) return undefined;
    const requests = inputs.map((input) => parallelInput(input, wanted, context));
    return inBlock(step, requests, context);
  },
);

/** Whether the step's rows have the distribution if those of its first input have it. */
export function passesThrough(step: Step, wanted: Distribution): boolean {
  if (wanted.kind === 'divided') return true;
  if (wanted.kind !== 'grouped' && wanted.kind !== 'hashed') return false;
  const { operator, inputs } = step;
  if (operator.kind === 'append' || operator.kind === 'repeat') return false;
  if (operator.kind === 'hash-join' && !givesProbeRows(operator)) return false;
  const keys = wanted.kind === 'grouped' ? wanted.columns : wanted.keys;
  return keys.every((key) => key.kind === 'column' && hasAtHand(inputs[0], key));
}

function hasAtHand(step: Step, column: Column): boolean {
  const { operator, inputs } = step;
  return (
    ownColumns(operator).some(({ id }) => id === column.id) ||
    visibleInputs(operator, inputs).some((input) => hasAtHand(input, column))
  );
}

/** Whether each row of the result stems from a probe row. */
export function givesProbeRows({ type }: HashJoin): boolean {
  return type !== 'full' && !type.startsWith('right');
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
