/** Whether an aggregation above a join region can begin on some of its relations, and how. */
import { aggregateFunction } from '../../functions/registry.ts';
import { isVolatile, mayWait, referencedColumns } from '../../plan/expression-analysis.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { AggregateCall, Column, ColumnFactory, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { NO_MODIFIER, TypeOid } from '../../types/sql-type.ts';
import { hasLevels, type SplitCall, splitPlainCall } from '../rewrite/aggregates/levels.ts';
import { mayFail } from '../rewrite/analysis/effects.ts';
import type { JoinRegion } from './join-region.ts';
import { isSubset, type RelationSet } from './relation-set.ts';

/** An aggregation in terms of the columns of the region below it. */
export interface RegionGrouping {
  readonly region: JoinRegion;
  readonly keys: readonly Expression[];
  readonly calls: readonly AggregateCall[];
}

export interface AggregateSplit {
  readonly set: RelationSet;
  /** Of the lower level: all that the set's rows are still needed for, but the calls that it takes. */
  readonly keys: readonly Column[];
  readonly taken: readonly AggregateCall[];
}

export function inputsOfCall({ operands, filter }: AggregateCall): readonly Expression[] {
  return filter ? [...operands, filter] : operands;
}

/** Such a call may stay above the joins, whatever happens below. */
export function ignoresRepeats({ distinct, function: id }: AggregateCall): boolean {
  const { kernel } = aggregateFunction(id);
  return distinct || kernel === 'min' || kernel === 'max';
}

export function maySplit({ region, keys, calls }: RegionGrouping): boolean {
  const { attachments, uses } = region.parts;
  const computed = [...keys, ...calls.flatMap(inputsOfCall), ...uses.map((use) => use.expression)];
  return (
    calls.every((call) => ignoresRepeats(call) || isSafeBelow(call)) &&
    [...attachments.values()].every(({ type }) => type !== 'full') &&
    !computed.some((expression) => isVolatile(expression) || mayWait(expression))
  );
}

export function splitAt(set: RelationSet, grouping: RegionGrouping): AggregateSplit | undefined {
  const { attachments, uses, relationsOf } = grouping.region.parts;
  const isPadded = attachments.has(set);
  if (isPadded && attachments.get(set)?.type !== 'left') return undefined;
  const taken = grouping.calls.filter(
    (call) =>
      isSafeBelow(call) &&
      isSubset(relationsOf(inputsOfCall(call)), set) &&
      (!isPadded || suitsPadding(call, relationsOf(call.operands))),
  );
  const staying = grouping.calls.filter((call) => !taken.includes(call));
  if (!staying.every(ignoresRepeats)) return undefined;
  const later = uses.filter(({ relations }) => isPadded || !isSubset(relations, set));
  const keys = referencedColumns([
    ...later.map(({ expression }) => expression),
    ...grouping.keys,
    ...staying.flatMap(inputsOfCall),
  ]).filter((column) => (relationsOf([column]) & set) !== 0n);
  // Without keys, an empty input would give a row.
  return keys.length > 0 && keys.every(hasOneFormOfEachValue) ? { set, keys, taken } : undefined;
}

/** A left join gives `count(*)` a row where the lower level has none. */
export function splitCalls(
  { set, taken }: AggregateSplit,
  { region, calls }: RegionGrouping,
  columns: ColumnFactory,
): SplitCall[] {
  return calls.map((call) => {
    if (!taken.includes(call)) return { upper: call, result: call.column };
    const split = splitPlainCall(call, columns);
    if (call.operands.length > 0 || !region.parts.attachments.has(set)) return split;
    const { type } = call.column;
    const operands = [...split.upper.operands, constant(1n, type)];
    return {
      ...split,
      upper: { ...split.upper, operands: [{ kind: 'coalesce', type, operands }] },
    };
  });
}

/** Below the joins it also sees rows that they drop, which must raise no error. Floats overflow. */
function isSafeBelow(call: AggregateCall): boolean {
  if (!hasLevels(call) || inputsOfCall(call).some(mayFail)) return false;
  return ignoresRepeats(call) || definitionOf(call.column.type).layout !== 'float64';
}

/** Whether it is known what a row of NULLs adds: one to `count(*)`, and nothing to a column's call. */
function suitsPadding({ operands, filter }: AggregateCall, relations: RelationSet): boolean {
  return operands.length === 0 ? !filter : operands[0].kind === 'column' && relations !== 0n;
}

/** Grouping would merge 1.0 with 1.00, which a later expression could tell apart. */
function hasOneFormOfEachValue({ type }: Column): boolean {
  const { layout } = definitionOf(type);
  if (layout === 'numeric' || type.oid === TypeOid.bpchar) return type.modifier !== NO_MODIFIER;
  return layout === 'boolean' || layout === 'int32' || layout === 'int64' || layout === 'text';
}
