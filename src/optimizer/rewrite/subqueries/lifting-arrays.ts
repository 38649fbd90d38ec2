/** A subquery over the elements of an outer row's array, run for all outer arrays at once. */
import { required } from '../../../errors/invariant.ts';
import { tableFunction } from '../../../functions/registry.ts';
import { referencedColumns, substituteColumns } from '../../../plan/expression-analysis.ts';
import type { Column, ColumnFactory } from '../../../plan/expression.ts';
import { expressionsOf, inputsOf } from '../../../plan/logical-structure.ts';
import type { FunctionScan, LogicalPlan } from '../../../plan/logical.ts';
import { columnSet } from '../analysis/columns.ts';
import { mayFail } from '../analysis/effects.ts';
import { equalMeansIdentical } from '../analysis/equalities.ts';
import { notDistinct } from '../builders.ts';
import type { Lifted } from './lifting.ts';
import { copyOfOuterRows } from './outer-rows.ts';

/**
 * Whether the plan may also see the elements of arrays that it is never asked about, as under a
 * CASE. Lifting holds back what fails in a projection or an aggregate, unless it is a key.
 */
export function toleratesUnaskedRows(plan: LogicalPlan, isUnderKeys = false): boolean {
  const holdsBack = (plan.kind === 'project' || plan.kind === 'aggregate') && !isUnderKeys;
  if (!holdsBack && expressionsOf(plan).some(mayFail)) return false;
  const hasKeys = plan.kind === 'aggregate' ? plan.keys.length > 0 : plan.kind !== 'project';
  return inputsOf(plan).every((input) => toleratesUnaskedRows(input, isUnderKeys || hasKeys));
}

/** Expands each distinct outer value once. That value is then the key to join on. */
export function liftArrayScan(
  scan: FunctionScan,
  outerPlan: LogicalPlan,
  columns: ColumnFactory,
): Lifted | undefined {
  const { function: id, resultType, isSpread, outputs, ordinality } = scan;
  const used = referencedColumns(scan.operands);
  const isKey = ({ id, type }: Column) => columnSet(outerPlan).has(id) && equalMeansIdentical(type);
  if (!tableFunction(id).walksArray || !used.every(isKey)) return undefined;
  const outer = copyOfOuterRows(outerPlan, used, columns);
  if (!outer) return undefined;
  const keys = used.map((column) => required(outer.renames.get(column.id), 'copied column'));
  const operands = scan.operands.map((operand) => substituteColumns(operand, outer.renames));
  return {
    plan: {
      kind: 'expand',
      input: { kind: 'aggregate', input: outer.plan, keys, aggregates: [] },
      calls: [{ function: id, operands, resultType, isSpread, outputs }],
      ordinality,
      keepsEmpty: false,
    },
    predicates: used.map((column, index) => notDistinct(keys[index], column)),
    deferred: new Map(),
  };
}
