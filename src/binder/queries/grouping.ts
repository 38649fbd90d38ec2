import { findIndex, plainKeyColumns, primaryKeyOf } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { aggregateFunction } from '../../functions/registry.ts';
import { bottomUp, mapExpressions } from '../../optimizer/rewrite/traversal.ts';
import { locationOf } from '../../parser/nodes.ts';
import { expressionKey, mapOperands } from '../../plan/expression-analysis.ts';
import type {
  AggregateCall,
  Assignment,
  Column,
  Expression,
  Subquery,
} from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import type { Operand, Scope } from '../scope.ts';
import { type GroupBy, type GroupKey, referencesOf } from './group-by.ts';
import { groupingBits, repeatForSets } from './grouping-sets.ts';
import { columnIdsOf, extend } from './plans.ts';

const DIRECT_ARGUMENTS =
  'Direct arguments of an ordered-set aggregate must use only grouped columns.';

/** A query's aggregation, and how expressions over its input read its output. */
export class Grouping {
  private readonly inputColumns: ReadonlySet<number>;
  /** By the key of the expression grouped by. */
  private readonly keys = new Map<string, Column>();
  /** By the position of the target that GROUP BY names. */
  private readonly targets = new Map<number, Column>();
  private readonly keyColumns: Column[];
  /** An expression that stands twice must stay one object, to be evaluated once. */
  private readonly lifted = new Map<Expression, Expression>();
  private readonly aggregation: LogicalPlan;

  constructor(
    input: LogicalPlan,
    private readonly groupBy: GroupBy,
    private readonly scope: Scope,
  ) {
    this.inputColumns = columnIdsOf(input);
    const computed: Assignment[] = [];
    const keys = groupBy.keys.map((key) => this.columnFor(key, computed));
    const plain = { plan: extend(input, computed), keys, aggregates: scope.level.aggregates };
    const grouped = groupBy.sets.length > 1 ? repeatForSets(plain, groupBy, scope) : plain;
    this.keyColumns = [...new Set(grouped.keys)];
    for (const [at, { expression, position }] of [...groupBy.keys.entries()].reverse()) {
      this.keys.set(expressionKey(expression), grouped.keys[at]);
      this.targets.set(position, grouped.keys[at]);
    }
    const aggregates = grouped.aggregates.map((call) => this.liftDirectOperands(call));
    this.aggregation = {
      kind: 'aggregate',
      input: grouped.plan,
      keys: this.keyColumns,
      aggregates,
    };
  }

  /** Lifting may add keys, so ask for this once all is lifted. */
  plan(): LogicalPlan {
    const { groupBy, aggregation } = this;
    if (groupBy.sets.length > 1) return aggregation;
    const bits = this.scope.level.groupingCalls.map((call) => ({
      column: call.column,
      expression: groupingBits(call, groupBy, groupBy.sets[0]),
    }));
    return extend(aggregation, bits);
  }

  liftTarget(target: Operand, position: number): Expression {
    return this.targets.get(position) ?? this.lift(target);
  }

  /** Rewrites an expression over the groups, and refuses a column that differs within one. */
  lift({ expression, node }: Operand, detail?: string): Expression {
    if (expression.kind === 'constant') return expression;
    const known = this.keys.get(expressionKey(expression)) ?? this.lifted.get(expression);
    if (known) return known;
    if (expression.kind === 'column' && this.inputColumns.has(expression.id)) {
      const merged = this.scope.level.mergedColumns.find(({ column }) => column === expression);
      if (merged) return this.lift({ expression: merged.expression, node }, detail);
      if (this.addDetermined(expression)) return expression;
      throw this.ungrouped(expression, locationOf(node) ?? 0, detail);
    }
    const own = expression.kind === 'subquery' ? this.liftSubquery(expression) : expression;
    const result = mapOperands(own, (operand) => this.lift({ expression: operand, node }, detail));
    this.lifted.set(expression, result);
    return result;
  }

  /** A plain column keeps its identity, so that subqueries can refer to it as they are. */
  private columnFor({ name, expression }: GroupKey, computed: Assignment[]): Column {
    if (expression.kind === 'column' && this.inputColumns.has(expression.id)) return expression;
    const key = expressionKey(expression);
    const known = computed.find((other) => expressionKey(other.expression) === key)?.column;
    const column = known ?? this.scope.statement.columns.create(name, expression.type);
    if (!known) computed.push({ column, expression });
    return column;
  }

  /** They are read from one of the group's rows, in which the keys are at hand too. */
  private liftDirectOperands(call: AggregateCall): AggregateCall {
    if (!call.sort || !aggregateFunction(call.function).withinGroup) return call;
    const directCount = call.sort.keys[0].operand;
    const operands = call.operands.map((expression, at) =>
      at < directCount ? this.lift({ expression }, DIRECT_ARGUMENTS) : expression,
    );
    return { ...call, operands };
  }

  /** Under grouping sets, a key that some set lacks is another column than the one grouped by. */
  private liftSubquery(subquery: Subquery): Expression {
    this.checkSubquery(subquery);
    if (this.groupBy.sets.length === 1) return subquery;
    const plans = new Map<LogicalPlan, LogicalPlan>();
    const inPlan = (plan: LogicalPlan): LogicalPlan => {
      const result =
        plans.get(plan) ?? bottomUp(plan, (operator) => mapExpressions(operator, rename));
      plans.set(plan, result);
      return result;
    };
    const rename = (expression: Expression): Expression => {
      if (expression.kind === 'column')
        return this.keys.get(expressionKey(expression)) ?? expression;
      const mapped = mapOperands(expression, rename);
      return mapped.kind === 'subquery' ? { ...mapped, plan: inPlan(mapped.plan) } : mapped;
    };
    return { ...subquery, plan: inPlan(subquery.plan) };
  }

  /** A table's primary key fixes its other columns, so grouping by one of them too changes nothing. */
  private addDetermined(column: Column): boolean {
    const { level, recording } = this.scope;
    const item = level.items.find(({ columns }) => columns.some((it) => it.column === column));
    if (item?.relation?.kind !== 'table') return false;
    const key = primaryKeyOf(item.relation);
    const index = key && findIndex(this.scope.statement.catalog, key.index);
    const isGrouped = (number: number) =>
      item.columns.some(
        (it) =>
          it.origin?.columnNumber === number &&
          this.keys.get(expressionKey(it.column)) === it.column,
      );
    if (!index || key.deferrable || !plainKeyColumns(index).every(isGrouped)) return false;
    recording?.groupingKeys.add(key.oid);
    this.keys.set(expressionKey(column), column);
    this.keyColumns.push(column);
    return true;
  }

  private checkSubquery(subquery: Subquery): void {
    const use = referencesOf(subquery, this.scope).find(
      ({ column, source, aggregated }) =>
        source &&
        !aggregated &&
        !this.keys.has(expressionKey(column)) &&
        !this.addDetermined(column),
    );
    if (!use) return;
    const message = `subquery uses ungrouped column "${this.nameOf(use.column)}" from outer query`;
    throw new SqlError('groupingError', message, { location: use.location });
  }

  private ungrouped(column: Column, from: number, detail?: string): SqlError {
    const uses = this.scope.statement.references.filter(
      (use) => use.level === this.scope.level && use.column.id === column.id && !use.aggregated,
    );
    const location = uses.find(({ location = -1 }) => location >= from)?.location ?? from;
    const message = `column "${this.nameOf(column)}" must appear in the GROUP BY clause or be used in an aggregate function`;
    return new SqlError('groupingError', message, { location, detail });
  }

  /** A join's column goes by the name that it has in the table that it comes from. */
  private nameOf(column: Column): string {
    for (const item of this.scope.level.items) {
      const entry = item.columns.find((candidate) => candidate.column === column);
      if (entry) return `${item.name}.${entry.name}`;
    }
    return column.name;
  }
}
