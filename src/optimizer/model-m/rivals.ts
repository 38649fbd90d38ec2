/**
 * The cheapest plan of a set of relations needn't be part of the cheapest plan of the whole: another
 * may overlap better with its siblings, or gain more from the join filters above it. So the search
 * keeps every plan that is better than the others in one of these respects.
 */
import type { Request } from '../cascades/rule.ts';
import type { Dominance } from '../cascades/search.ts';
import type { CostModel, TimedPlan } from './cost-model.ts';
import type { ModelM } from './model.ts';

/** A larger region keeps one plan for each set. */
const LARGEST_EXACT_REGION = 7;

export function dominanceFor(
  { group, requirement }: Request<ModelM>,
  costs: CostModel,
): Dominance<ModelM> | undefined {
  const [{ operator }] = group.expressions;
  if (operator.kind !== 'join-set' || requirement.order.length > 0) return undefined;
  const { region, set } = operator;
  if (set === region.all || region.size > LARGEST_EXACT_REGION) return undefined;
  const { filters } = costs;
  if (!filters) return (first, second) => costs.isAsFast(first, second);
  const filterKeys = region.filterKeysOf(set);
  const known = new Map<TimedPlan, number[]>();
  const filteredWork = (plan: TimedPlan) => {
    let works = known.get(plan);
    if (works) return works;
    works = filterKeys.map((columns) => plan.work - filters.atMost(plan.step, columns));
    known.set(plan, works);
    return works;
  };
  return (first, second) => {
    if (!costs.isAsFast(first, second)) return false;
    const others = filteredWork(second);
    return filteredWork(first).every((work, at) => work <= others[at]);
  };
}
