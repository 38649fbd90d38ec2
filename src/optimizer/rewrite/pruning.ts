import { isVolatile } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId } from '../../plan/expression.ts';
import { expressionsOf, outputColumns } from '../../plan/logical-structure.ts';
import type {
  Join,
  LogicalPlan,
  LogicalQuery,
  SharedPlan,
  SharedScan,
  UnionAll,
  Values,
} from '../../plan/logical.ts';
import { keepsEachLeftRowOnce } from './analysis/cardinality.ts';
import { addUsedColumns, columnSet, dependsOn, idsOf } from './analysis/columns.ts';
import { isVolatilePlan } from './analysis/effects.ts';
import { isPassThrough } from './builders.ts';
import { mapInputs, mapItems, sameItems, updated } from './traversal.ts';

export function pruneColumns(query: LogicalQuery): LogicalQuery {
  const pruner = new Pruner(query);
  const plan = pruner.prune(query.plan);
  // Readers come after the shared plans that they read, so backwards all demands are known in time.
  const shared = query.shared.toReversed().flatMap((each) => pruner.pruneShared(each) ?? []);
  shared.reverse();
  return updated(query, { plan, shared: sameItems(shared, query.shared) ? query.shared : shared });
}

function keep<T>(items: readonly T[], test: (item: T, index: number) => boolean): readonly T[] {
  const kept = items.filter(test);
  return kept.length === items.length ? items : kept;
}

/** Columns are unique, and an operator is visited after all that read it, so one set serves all. */
class Pruner {
  private readonly needed: Set<ColumnId>;
  /** For each shared plan that is read, the positions read, in the order of their new positions. */
  private readonly readPositions = new Map<number, number[]>();

  constructor(query: LogicalQuery) {
    this.needed = idsOf(query.output);
  }

  prune(original: LogicalPlan): LogicalPlan {
    if (original.kind === 'join') return this.pruneJoin(original);
    const plan = this.withoutUnusedColumns(original);
    if (plan.kind === 'window' && plan.calls.length === 0) return this.prune(plan.input);
    this.demandInputsOf(plan);
    const pruned = mapInputs(plan, (input) => this.prune(input));
    const isIdle = pruned.kind === 'project' && pruned.assignments.every(isPassThrough);
    return isIdle ? pruned.input : pruned;
  }

  pruneShared(shared: SharedPlan<LogicalPlan>): SharedPlan<LogicalPlan> | undefined {
    const columns = this.readPositions.get(shared.id)?.map((position) => shared.columns[position]);
    if (!columns) return undefined;
    for (const { id } of columns) this.needed.add(id);
    return updated(shared, {
      plan: this.prune(shared.plan),
      columns: sameItems(columns, shared.columns) ? shared.columns : columns,
    });
  }

  private readonly isNeeded = ({ id }: Column): boolean => this.needed.has(id);

  private demandInputsOf(plan: LogicalPlan): void {
    for (const expression of expressionsOf(plan)) addUsedColumns(expression, this.needed);
  }

  /** A volatile call stays even when its result is unused. */
  private withoutUnusedColumns(plan: LogicalPlan): LogicalPlan {
    const { isNeeded } = this;
    switch (plan.kind) {
      case 'scan':
      case 'work-scan':
        return updated(plan, { sources: keep(plan.sources, ({ column }) => isNeeded(column)) });
      case 'shared-scan':
        return this.pruneSharedScan(plan);
      case 'values':
        return this.pruneValues(plan);
      case 'project':
        return updated(plan, {
          assignments: keep(
            plan.assignments,
            ({ column, expression }) => isNeeded(column) || isVolatile(expression),
          ),
        });
      case 'aggregate':
        return updated(plan, {
          aggregates: keep(
            plan.aggregates,
            ({ column, operands }) => isNeeded(column) || operands.some(isVolatile),
          ),
        });
      case 'window':
        return updated(plan, { calls: keep(plan.calls, ({ column }) => isNeeded(column)) });
      case 'union-all':
        return this.pruneUnion(plan);
      default:
        return plan;
    }
  }

  private pruneSharedScan(plan: SharedScan): SharedScan {
    const positions = this.readPositions.get(plan.shared) ?? [];
    this.readPositions.set(plan.shared, positions);
    const read = keep(plan.sources, ({ column }) => this.isNeeded(column));
    const sources = mapItems(read, (source) => {
      if (!positions.includes(source.position)) positions.push(source.position);
      return updated(source, { position: positions.indexOf(source.position) });
    });
    return updated(plan, { sources });
  }

  private pruneValues(plan: Values): Values {
    const stays = plan.columns.map(
      (column, index) => this.isNeeded(column) || plan.rows.some((row) => isVolatile(row[index])),
    );
    if (!stays.includes(false)) return plan;
    const narrow = <T>(row: readonly T[]) => row.filter((_, index) => stays[index]);
    return { ...plan, columns: narrow(plan.columns), rows: plan.rows.map(narrow) };
  }

  private pruneUnion(plan: UnionAll): UnionAll {
    const narrow = (columns: readonly Column[]) =>
      keep(columns, (_, index) => this.isNeeded(plan.columns[index]));
    const inputColumns = mapItems(plan.inputColumns, narrow);
    return updated(plan, { columns: narrow(plan.columns), inputColumns });
  }

  private pruneJoin(plan: Join): LogicalPlan {
    const added = plan.mark ? [plan.mark.column] : outputColumns(plan.right);
    if (!added.some(this.isNeeded) && keepsEachLeftRowOnce(plan) && !isVolatilePlan(plan.right)) {
      return this.prune(plan.left);
    }
    this.demandInputsOf(plan);
    // The right input goes first, because it may read columns of the left.
    const right = this.prune(plan.right);
    const left = this.prune(plan.left);
    const dependent = plan.dependent && dependsOn(right, columnSet(left));
    return updated(plan, { left, right, dependent });
  }
}
