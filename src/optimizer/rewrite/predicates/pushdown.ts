import { expressionKey, isVolatile, substituteColumns } from '../../../plan/expression-analysis.ts';
import { and, conjunctsOf } from '../../../plan/expression-builders.ts';
import type { Column, ColumnId, Expression } from '../../../plan/expression.ts';
import type { Filter, Join, LogicalPlan, UnionAll } from '../../../plan/logical.ts';
import { setOutputsOf } from '../../../plan/set-calls.ts';
import { columnSet, definitionsOf, idsOf, uses } from '../analysis/columns.ts';
import { isCheapToInline } from '../analysis/growth.ts';
import { filter } from '../builders.ts';
import type { RewriteContext } from '../context.ts';
import { asCondition } from '../expressions/booleans.ts';
import { mapInputs, sameItems, updated } from '../traversal.ts';

type Conjuncts = readonly Expression[];

export function pushPredicates(plan: LogicalPlan, context: RewriteContext): LogicalPlan {
  return new Pushdown(context).push(plan, []);
}

class Pushdown {
  constructor(private readonly context: RewriteContext) {}

  /** The plan filtered by the conjuncts, none of which is volatile. */
  push(plan: LogicalPlan, conjuncts: Conjuncts): LogicalPlan {
    if (plan.kind === 'filter') return this.throughFilter(plan, conjuncts);
    if (plan.kind === 'join') return this.throughJoin(plan, conjuncts);
    if (conjuncts.length === 0) return mapInputs(plan, (input) => this.push(input, []));
    switch (plan.kind) {
      case 'project': {
        const definitions = definitionsOf(plan.assignments);
        const volatile = plan.assignments.filter(({ expression }) => isVolatile(expression));
        const barred = idsOf(volatile.map(({ column }) => column));
        const [kept, passed] = partition(
          conjuncts,
          (conjunct) => uses(conjunct, barred) || !isCheapToInline(conjunct, definitions),
        );
        const input = this.push(plan.input, this.translate(passed, definitions));
        return filter(updated(plan, { input }), kept);
      }
      case 'aggregate':
      case 'window':
      case 'distinct-on': {
        const keys = plan.kind === 'window' ? plan.partition : plan.keys;
        const [passed, kept] = partition(conjuncts, (each) => dropsWholeGroups(each, plan, keys));
        return filter(updated(plan, { input: this.push(plan.input, passed) }), kept);
      }
      case 'expand': {
        const added = idsOf(setOutputsOf(plan));
        const [kept, passed] = partition(conjuncts, (conjunct) => uses(conjunct, added));
        return filter(updated(plan, { input: this.push(plan.input, passed) }), kept);
      }
      case 'repeat': {
        const stays = (each: Expression) =>
          plan.fillers.length > 0 || uses(each, idsOf(plan.added));
        const [kept, passed] = partition(conjuncts, stays);
        return filter(updated(plan, { input: this.push(plan.input, passed) }), kept);
      }
      case 'sort':
        return { ...plan, input: this.push(plan.input, conjuncts) };
      case 'union-all':
        return this.throughUnion(plan, conjuncts);
      default:
        return filter(this.push(plan, []), withoutRepeats(conjuncts));
    }
  }

  /** The filter's own conjuncts stay ahead, since they may keep the others from failing. */
  private throughFilter(plan: Filter, conjuncts: Conjuncts): LogicalPlan {
    const own = conjunctsOf(plan.predicate);
    const [volatile, movable] = partition(own, isVolatile);
    const result = filter(this.push(plan.input, [...movable, ...conjuncts]), volatile);
    const isUnchanged =
      result.kind === 'filter' &&
      result.input === plan.input &&
      sameItems(conjunctsOf(result.predicate), own);
    return isUnchanged ? plan : result;
  }

  private throughUnion(plan: UnionAll, conjuncts: Conjuncts): LogicalPlan {
    const inputs = plan.inputs.map((input, index) => {
      const columns = plan.inputColumns[index];
      const renames = new Map(plan.columns.map(({ id }, position) => [id, columns[position]]));
      return this.push(input, this.translate(conjuncts, renames));
    });
    return { ...plan, inputs };
  }

  private throughJoin(plan: Join, conjuncts: Conjuncts): LogicalPlan {
    const own = conjunctsOf(plan.condition);
    const { above, left, right, condition } = placeAtJoin(plan, own, conjuncts);
    const pushed = updated(plan, {
      left: this.push(plan.left, left),
      right: this.push(plan.right, right),
      condition: sameItems(condition, own) ? plan.condition : and(withoutRepeats(condition)),
    });
    return filter(pushed, withoutRepeats(above));
  }

  private translate(conjuncts: Conjuncts, definitions: ReadonlyMap<ColumnId, Expression>) {
    return conjuncts.flatMap((conjunct) => {
      const translated = substituteColumns(conjunct, definitions);
      if (translated === conjunct) return conjunct;
      return conjunctsOf(this.context.simplify(asCondition(translated)));
    });
  }
}

type Place = 'above' | 'left' | 'right' | 'condition';

function placeAtJoin(plan: Join, own: Conjuncts, filters: Conjuncts): Record<Place, Expression[]> {
  const places: Record<Place, Expression[]> = { above: [], left: [], right: [], condition: [] };
  for (const conjunct of own) places[placeOfCondition(conjunct, plan)].push(conjunct);
  for (const conjunct of filters) places[placeOfFilter(conjunct, plan)].push(conjunct);
  return places;
}

/** A condition may filter only an input whose rows are lost when they have no match. */
function placeOfCondition(conjunct: Expression, { type, left, right }: Join): Place {
  if (isVolatile(conjunct)) return type === 'inner' ? 'above' : 'condition';
  if (type === 'full') return 'condition';
  if ((type === 'inner' || type === 'semi') && !uses(conjunct, columnSet(right))) return 'left';
  return uses(conjunct, columnSet(left)) ? 'condition' : 'right';
}

/** A filter may go only into an input whose columns the join never fills with NULLs. */
function placeOfFilter(conjunct: Expression, plan: Join): Place {
  if (plan.type === 'inner') return placeOfCondition(conjunct, plan);
  if (plan.type === 'full') return 'above';
  const added = plan.mark ? idsOf([plan.mark.column]) : columnSet(plan.right);
  return uses(conjunct, added) ? 'above' : 'left';
}

function dropsWholeGroups(conjunct: Expression, plan: LogicalPlan, keys: readonly Column[]) {
  const others = new Set(columnSet(plan));
  for (const { id } of keys) others.delete(id);
  return keys.length > 0 && !uses(conjunct, others);
}

function withoutRepeats(conjuncts: Conjuncts): Conjuncts {
  if (conjuncts.length < 2) return conjuncts;
  const seen = new Set<string>();
  return conjuncts.filter((conjunct) => {
    const key = expressionKey(conjunct);
    return seen.has(key) ? isVolatile(conjunct) : seen.add(key);
  });
}

function partition(conjuncts: Conjuncts, test: (conjunct: Expression) => boolean) {
  const parts: [passing: Expression[], failing: Expression[]] = [[], []];
  for (const conjunct of conjuncts) parts[test(conjunct) ? 0 : 1].push(conjunct);
  return parts;
}
