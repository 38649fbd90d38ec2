/**
 * A recursion's step that streams its work rows runs once for all rounds, and builds its hash tables
 * once. That beats any choice made for one round, however few rows a round has.
 */
import type { HashJoinType } from '../../plan/physical.ts';
import type { Step } from '../step.ts';

const STREAMING: readonly HashJoinType[] = ['inner', 'left', 'semi', 'anti', 'single', 'mark'];
/** The same join with its inputs swapped, where that one streams. */
const SWAPPED: Readonly<Partial<Record<HashJoinType, HashJoinType>>> = {
  inner: 'inner',
  right: 'left',
  'right-semi': 'semi',
  'right-anti': 'anti',
};

const ROW_WISE = ['filter', 'project', 'expand', 'dependent-join'];

/** The step with the work rows on the probe side of every join, unless something holds them up. */
export function streamingStep(original: Step, recursion: number): Step | undefined {
  if (original.operator.kind === 'work-scan') return original;
  const readsWork = ({ operator, inputs }: Step): boolean =>
    operator.kind === 'work-scan' ? operator.recursion === recursion : inputs.some(readsWork);
  const step = original.inputs.slice(1).some(readsWork) ? swapped(original) : original;
  if (!step || !streams(step)) return undefined;
  const [first, ...others] = step.inputs;
  const streamed = others.some(readsWork) ? undefined : streamingStep(first, recursion);
  return streamed && { ...step, inputs: [streamed, ...others] };
}

function streams({ operator }: Step): boolean {
  if (operator.kind === 'hash-join') return STREAMING.includes(operator.type);
  return ROW_WISE.includes(operator.kind);
}

function swapped(step: Step): Step | undefined {
  const { operator, inputs } = step;
  const type = operator.kind === 'hash-join' ? SWAPPED[operator.type] : undefined;
  if (operator.kind !== 'hash-join' || !type) return undefined;
  const keys = operator.keys.map((key) => ({ ...key, probe: key.build, build: key.probe }));
  return { ...step, operator: { ...operator, type, keys }, inputs: inputs.toReversed() };
}
