import { isVolatile, mayWait } from '../../plan/expression-analysis.ts';
import type { Column, Expression } from '../../plan/expression.ts';
import type { MergeJoin, MergeKey } from '../../plan/physical.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Candidate, ImplementationRule, Request } from '../cascades/rule.ts';
import { COST } from '../cost/constants.ts';
import { expressionWork } from '../cost/expression-work.ts';
import type { ColumnEstimates } from '../estimation/columns.ts';
import { isSame } from '../indexes/implication.ts';
import type { OrderTerm } from '../indexes/key-range.ts';
import { asKey } from '../indexes/restrictions.ts';
import { makeStep, UNFINISHED } from '../step.ts';
import { type JoinSides, orientationsOf, unfilteredVolume, withFilters } from './join-sides.ts';
import type { ModelM, ModelMContext } from './model.ts';
import { orderOfFirstInput } from './orders.ts';

/** Hashing is cheaper than sorting, so a merge is offered only where its order is of use. */
export const mergeJoin: ImplementationRule<ModelM> = {
  kind: 'implementation',
  name: 'merge-join',
  optional: true,
  apply(expression, request, context) {
    const { options } = context;
    const isWanted = request.requirement.order.length > 0 || options.hashJoins === false;
    if (!isWanted || options.mergeJoins === false) return [];
    return orientationsOf(expression).flatMap(
      (sides) => candidateOf(sides, request, context) ?? [],
    );
  },
};

function candidateOf(
  sides: JoinSides,
  { group, requirement }: Request<ModelM>,
  { costs, estimates }: ModelMContext,
): Candidate<ModelM> | undefined {
  const { join, first, second } = sides;
  const { type, condition } = join;
  const { residual } = condition;
  if (type !== 'inner' && type !== 'left' && type !== 'semi' && type !== 'anti') return undefined;
  if (residual.some((test) => isVolatile(test) || mayWait(test))) return undefined;
  const merging = mergingFor(sides, orderOfFirstInput(requirement.order, join));
  if (!merging) return undefined;
  const { keys, leftOrder, rightOrder } = merging;
  const { fractionRead = 1 } = requirement;
  const pairWork = COST.mergePair + group.properties.columnCount * COST.columnCopy;
  const [{ left: leftKey, right: rightKey, descending }] = keys;
  const partRead = (key: Column, other: Column) =>
    Math.min(1, fractionRead + partAhead(key, other, descending, estimates));
  const leftRead = type === 'inner' || type === 'semi' ? partRead(leftKey, rightKey) : fractionRead;
  const rightRead = partRead(rightKey, leftKey);
  const work =
    (first.properties.rows * leftRead + second.properties.rows * rightRead) * COST.mergeRow +
    join.pairs * fractionRead * (pairWork + expressionWork(residual));
  return {
    inputs: [
      { group: first, requirement: { order: leftOrder, fractionRead: leftRead } },
      { group: second, requirement: { order: rightOrder, fractionRead: rightRead } },
    ],
    assemble(inputs) {
      const steps = inputs.map(({ step }) => step);
      const [left, right] = steps.map(({ operator }) => operator);
      const { id, columns, estimate } = UNFINISHED;
      const parts = { type, left, right, keys, residual };
      const operator: MergeJoin = { kind: 'merge-join', id, columns, estimate, ...parts };
      const volume = unfilteredVolume(join, group.properties);
      const step = makeStep(operator, steps, volume, work);
      return withFilters(costs.beside(step, inputs), join, group.properties, costs);
    },
  };
}

/** The part of an input that is read before the other's first key, however low the limit. */
function partAhead(key: Column, other: Column, descending: boolean, estimates: ColumnEstimates) {
  // Integers of two widths can be merged, but their values can't be compared here.
  if (definitionOf(key.type).layout !== definitionOf(other.type).layout) return 0;
  const statistics = estimates.statisticsOf(other);
  const first = (descending ? statistics?.maximum : statistics?.minimum) ?? null;
  const histogram = estimates.isNarrowed(key) ? undefined : estimates.histogramOf(key);
  if (!histogram || first === null) return 0;
  const below = histogram.fractionBelow(first, descending);
  return descending ? 1 - below : below;
}

/** The keys in a sequence that gives the wanted order, and what each input must be sorted by. */
function mergingFor({ join, firstHolds }: JoinSides, wanted: readonly OrderTerm[]) {
  const remaining: Omit<MergeKey, 'descending'>[] = [];
  for (const { probe, build, nullsMatch } of join.condition.keys) {
    const [left, right] = [asKey(probe), asKey(build)];
    if (nullsMatch || left.kind !== 'column' || right.kind !== 'column') return undefined;
    if (!definitionOf(left.type).compare) return undefined;
    remaining.push({ left, right });
  }
  if (remaining.length === 0 || !firstHolds(wanted)) return undefined;
  const keys: MergeKey[] = [];
  const leftOrder = [...wanted];
  const rightOrder: OrderTerm[] = [];
  for (let at = 0; remaining.length > 0; at++) {
    const term = (leftOrder[at] ??= ascending(remaining[0].left));
    const found = remaining.findIndex(({ left }) => isSame(left, term.expression));
    if (found < 0) return undefined;
    const [key] = remaining.splice(found, 1);
    keys.push({ ...key, descending: term.descending });
    rightOrder.push({ ...term, expression: key.right });
  }
  return { keys, leftOrder, rightOrder };
}

function ascending(expression: Expression): OrderTerm {
  return { expression, descending: false, nullsFirst: false };
}
