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

/** A plan with `affordableWork` more than another can't make up for it by a shorter critical path. */
export function dominanceFor(
  { group, requirement }: Request<ModelM>,
  costs: CostModel,
  affordableWork: number,
): Dominance<ModelM> | undefined {
  const [{ operator }] = group.expressions;
  if (operator.kind !== 'join-set' || requirement.order.length > 0) return undefined;
  const { region, set } = operator;
  if (set === region.all || region.size > LARGEST_EXACT_REGION) return undefined;
  const { filters } = costs;
  const filterKeys = filters ? region.filterKeysOf(set) : [];
  const known = new Map<TimedPlan, number[]>();
  const filteredWork = (plan: TimedPlan) => {
    let works = known.get(plan);
    if (works) return works;
    works = filterKeys.map((columns) => plan.work - (filters?.atMost(plan.step, columns) ?? 0));
    known.set(plan, works);
    return works;
  };
  return (first, second) => {
    const lead = costs.isAsFast(first, second) ? 0 : affordableWork;
    if (first.work + lead > second.work) return false;
    const others = filteredWork(second);
    return filteredWork(first).every((work, at) => work + lead <= others[at]);
  };
}
