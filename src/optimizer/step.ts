import { needsSession } from '../plan/expression-analysis.ts';
import { operatorExpressions } from '../plan/physical-structure.ts';
import type { PhysicalPlan } from '../plan/physical.ts';
import { hasSessionSetCall } from '../plan/set-calls.ts';

/** How much data an operator gives. */
export interface Volume {
  readonly rows: number;
  /** The bytes of a row, counting only the columns that are used above. */
  readonly width: number;
  readonly columnCount: number;
}

/**
 * A physical operator while the plan is still being decided, with what the cost model knows of it.
 * `inputs` are what counts: the operator's own inputs, columns and estimate are set by `finish`.
 */
export interface Step {
  readonly operator: PhysicalPlan;
  /** In the order of `childrenOf`. */
  readonly inputs: readonly Step[];
  readonly volume: Volume;
  /** Nanoseconds in this operator alone, over all shares, without `buildWork`. */
  readonly work: number;
  /** Nanoseconds to fill a hash join's table. */
  readonly buildWork: number;
  /** The fraction of a hash join's probe rows whose keys are in its table. */
  readonly survival: number;
  /** The rows that a source reads, before any predicate. */
  readonly sourceRows: number;
}

export function makeStep(
  operator: PhysicalPlan,
  inputs: readonly Step[],
  volume: Volume,
  work: number,
): Step {
  return { operator, inputs, volume, work, buildWork: 0, survival: 1, sourceRows: volume.rows };
}

export const UNNUMBERED = -1;

/** The fields that `finish` fills in. Name them one by one: spreading this takes microseconds. */
export const UNFINISHED = {
  id: UNNUMBERED,
  columns: [],
  estimate: { rows: 0, startupCost: 0, totalCost: 0 },
} as const;

/** Nanoseconds in the whole subplan. A dependent join's own work covers its right side. */
export function totalWork(step: Step): number {
  const own = step.work + step.buildWork;
  return streamedInputs(step).reduce((sum, input) => sum + totalWork(input), own);
}

/** The inputs that run once, which are all but a dependent join's right side and a recursion's step. */
export function streamedInputs({ operator, inputs }: Step): readonly Step[] {
  const repeatsSecond = operator.kind === 'dependent-join' || operator.kind === 'recursive-union';
  return repeatsSecond ? inputs.slice(0, 1) : inputs;
}

/** Whether the operator reads all of its input before it gives a row. */
export function isBlocking(operator: PhysicalPlan): boolean {
  const { kind } = operator;
  return kind === 'hash-aggregate' ? !operator.sortedBy : kind === 'sort' || kind === 'window';
}

export function callsSession({ operator }: Step): boolean {
  return operatorExpressions(operator).some(needsSession) || hasSessionSetCall(operator);
}

export function subplanCallsSession(step: Step): boolean {
  return callsSession(step) || step.inputs.some(subplanCallsSession);
}

export function groupsSortedRows({ operator }: Step): boolean {
  return operator.kind === 'hash-aggregate' && operator.sortedBy !== undefined;
}

export function isPartial({ operator }: Step): boolean {
  return operator.kind === 'hash-aggregate' && operator.phase === 'partial';
}
