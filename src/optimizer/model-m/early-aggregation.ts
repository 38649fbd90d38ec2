/**
 * Aggregation before a join. The rows of some relations that agree in all that is still needed of
 * them meet the same partners and end in the same groups, so one row with their totals can go on.
 */
import { substituteColumns } from '../../plan/expression-analysis.ts';
import type { AggregateCall, Assignment, Expression } from '../../plan/expression.ts';
import type { Aggregate } from '../../plan/logical.ts';
import type { TransformationRule } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { aggregateWork } from '../cost/operator-work.ts';
import { countGroups } from '../estimation/cardinality.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { lowerCalls } from '../rewrite/aggregates/levels.ts';
import type { Volume } from '../step.ts';
import {
  type AggregateSplit,
  ignoresRepeats,
  inputsOfCall,
  maySplit,
  type RegionGrouping,
  splitAt,
  splitCalls,
} from './aggregate-split.ts';
import { fuse } from './fused-region.ts';
import { JoinRegion } from './join-region.ts';
import type { ModelM, ModelMContext, ModelMExpression, ModelMGroup } from './model.ts';
import { computes, NO_INPUT, type PlainOperator, withLeadingKeys } from './operators.ts';
import { membersOf, overlaps, type RelationSet } from './relation-set.ts';

/** A lower level that leaves more of its rows isn't worth the risk of a wrong estimate. */
const HIGHEST_REDUCTION = 0.5;
/** Each attempt costs planning time, and a set that large leaves few joins to be spared. */
const MOST_GROWTH_STEPS = 6;

type EstimatedSplit = AggregateSplit & { readonly volume: Volume };

export const aggregateBeforeJoin: TransformationRule<ModelM> = {
  kind: 'transformation',
  name: 'aggregate-before-join',
  optional: true,
  apply({ operator, inputs: [input] }, { properties }, { context }) {
    if (operator.kind !== 'plain' || operator.isDerived) return [];
    const { plan } = operator;
    const below = plan.kind === 'aggregate' ? regionBelow(input) : undefined;
    if (!below || plan.kind !== 'aggregate') return [];
    const grouping = groupingOf(plan, below.region, below.assignments);
    const split = maySplit(grouping) && mostPromising(grouping, properties, context.estimates);
    if (!split) return [];
    const keyAssignments = below.assignments.filter(({ column }) =>
      plan.keys.some(({ id }) => id === column.id),
    );
    return [inTwoLevels(plan, grouping, split, keyAssignments, properties, context)];
  },
};

function regionBelow({ expressions: [{ operator, inputs }] }: ModelMGroup) {
  const project = operator.kind === 'plain' && operator.plan.kind === 'project' && operator.plan;
  const joins = project ? inputs[0].expressions[0].operator : operator;
  if (joins.kind !== 'join-set') return undefined;
  return { region: joins.region, assignments: project ? project.assignments.filter(computes) : [] };
}

function groupingOf(
  { keys, aggregates }: Aggregate,
  region: JoinRegion,
  assignments: readonly Assignment[],
): RegionGrouping {
  const meanings = new Map(assignments.map(({ column, expression }) => [column.id, expression]));
  const inRegion = (expression: Expression) => substituteColumns(expression, meanings);
  const calls = aggregates.map((call): AggregateCall => {
    const filter = call.filter && inRegion(call.filter);
    return { ...call, operands: call.operands.map(inRegion), filter };
  });
  return { region, keys: keys.map(inRegion), calls };
}

/** A rough gain picks one place, and the search then costs it in full against the plain plan. */
function mostPromising(grouping: RegionGrouping, result: Volume, estimates: ColumnEstimates) {
  const { region, calls } = grouping;
  const joined = region.rowsOf(region.all);
  const upperWork = aggregateWork(calls, joined, result);
  let best: EstimatedSplit | undefined;
  let highestGain = 0;
  for (const set of candidateSets(grouping)) {
    const { rows } = region.groupOf(set).properties;
    const joinWork = Math.min(rows, joined) * (COST.build + COST.probeUncachedHit);
    const split = rows * COST.aggregateRow < upperWork + joinWork && splitAt(set, grouping);
    if (!split) continue;
    const groups = countGroups(split.keys, rows, estimates);
    if (groups > rows * HIGHEST_REDUCTION) continue;
    const columns = [...split.keys, ...split.taken.map(({ column }) => column)];
    const volume = estimates.volumeOf(groups, columns);
    const spared = (1 - groups / rows) * (upperWork + joinWork);
    const gain = spared - aggregateWork(split.taken, rows, volume);
    if (gain > highestGain) [best, highestGain] = [{ ...split, volume }, gain];
  }
  return best;
}

/** The relations that are counted or summed, or else the largest, and then one neighbour after another. */
function candidateSets({ region, keys, calls }: RegionGrouping): RelationSet[] {
  const { relationsOf, attachments } = region.parts;
  const rowsOf = (set: RelationSet) => region.groupOf(set).properties.rows;
  const summed = calls.filter((call) => !ignoresRepeats(call)).flatMap(inputsOfCall);
  const isCounted = (relation: RelationSet) =>
    (attachments.get(relation)?.type ?? 'left') === 'left';
  const [largest] = membersOf(region.all)
    .filter(isCounted)
    .sort((first, second) => rowsOf(second) - rowsOf(first));
  const ofKeys = relationsOf(keys);
  const sets: RelationSet[] = [];
  let set = relationsOf(summed) || largest;
  for (let step = 0; step <= MOST_GROWTH_STEPS && set !== region.all; step++) {
    if (region.canStandAlone(set)) sets.push(set);
    const grown = membersOf(region.all & ~set)
      .filter((next) => !overlaps(next, ofKeys) && region.areAdjacent(set, next))
      .map((next) => ({ set: set | next, rows: region.rowsOf(set | next) }))
      .sort((first, second) => first.rows - second.rows);
    if (grown.length === 0) break;
    set = grown[0].set;
  }
  return sets;
}

function inTwoLevels(
  original: Aggregate,
  grouping: RegionGrouping,
  split: EstimatedSplit,
  keyAssignments: readonly Assignment[],
  result: Volume,
  { memo, columns, estimates }: ModelMContext,
): ModelMExpression {
  const over = (plan: PlainOperator, input: ModelMGroup): ModelMExpression => ({
    operator: { kind: 'plain', plan, isDerived: true },
    inputs: [input],
  });
  const project = (assignments: readonly Assignment[], input: ModelMGroup) =>
    over({ kind: 'project', input: NO_INPUT, assignments }, input);
  const calls = splitCalls(split, grouping, columns);
  const lower = { ...original, keys: split.keys, aggregates: lowerCalls(calls) };
  const joined = grouping.region.groupOf(split.set);
  const reduced = memo.add(split.volume, over(withLeadingKeys(lower, estimates), joined));
  const region = new JoinRegion(fuse(grouping.region, split.set, reduced), memo);
  const rest = region.groupOf(region.all);
  const keyed = memo.add(rest.properties, project(keyAssignments, rest));
  const upper = { ...original, aggregates: calls.map((call) => call.upper) };
  const results = original.aggregates.map(({ column }, at) => ({
    column,
    expression: calls[at].result,
  }));
  return project(results, memo.add(result, over(upper, keyed)));
}
