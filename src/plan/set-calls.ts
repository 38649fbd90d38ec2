/** Calls of set-returning functions, which logical and physical plans hold alike. */
import type { FunctionId } from '../functions/declaration.ts';
import { tableFunction } from '../functions/registry.ts';
import { type SqlType } from '../types/sql-type.ts';
import type { Column, Expression } from './expression.ts';
import type { LogicalPlan } from './logical.ts';
import type { PhysicalPlan } from './physical.ts';

export interface SetCall {
  readonly function: FunctionId;
  readonly operands: readonly Expression[];
  /** A record's has its fields in its shape, where they are known. */
  readonly resultType: SqlType;
  /** There is an output for each field. Otherwise there is one, for the whole result. */
  readonly isSpread: boolean;
  readonly outputs: readonly Column[];
  /** Its rows are kept and given again, however often the calls beside it start anew. */
  readonly runsOnce?: boolean;
}

/** Calls that run in step. One that ends before the others gives NULLs from then on. */
export interface Expansion {
  readonly calls: readonly SetCall[];
  /** Numbers the rows of each run from 1. */
  readonly ordinality?: Column;
  /** An input row for which no call has a row is given once, with NULLs. */
  readonly keepsEmpty: boolean;
}

type Operator = LogicalPlan | PhysicalPlan;

export function setCallsOf(plan: Operator): readonly SetCall[] {
  if (plan.kind === 'function-scan') return [plan];
  return plan.kind === 'expand' ? plan.calls : [];
}

export function expansionOf(scan: SetCall & Pick<Expansion, 'ordinality'>): Expansion {
  const { function: id, operands, resultType, isSpread, outputs, ordinality } = scan;
  const call = { function: id, operands, resultType, isSpread, outputs };
  return { calls: [call], ordinality, keepsEmpty: false };
}

/** The columns that a function scan or an expansion defines. */
export function setOutputsOf(plan: Operator & { readonly ordinality?: Column }): Column[] {
  const outputs = setCallsOf(plan).flatMap((call) => call.outputs);
  return plan.ordinality ? [...outputs, plan.ordinality] : outputs;
}

export function hasVolatileSetCall(plan: Operator): boolean {
  return setCallsOf(plan).some((call) => tableFunction(call.function).volatility === 'volatile');
}

export function hasWaitingSetCall(plan: Operator): boolean {
  return setCallsOf(plan).some((call) => tableFunction(call.function).wait !== undefined);
}

export function hasSessionSetCall(plan: Operator): boolean {
  const needsSession = (call: SetCall) => tableFunction(call.function).needsSession;
  return setCallsOf(plan).some(needsSession) || hasWaitingSetCall(plan);
}
