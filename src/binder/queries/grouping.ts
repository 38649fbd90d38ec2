import type { Node } from 'libpg-query';
import { findIndex, plainKeyColumns, primaryKeyOf } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import { contains, expressionKey, mapOperands } from '../../plan/expression-analysis.ts';
import type { Assignment, Column, Expression, Subquery } from '../../plan/expression.ts';
import type { LogicalPlan } from '../../plan/logical.ts';
import { misplacedAggregate } from '../expressions/aggregate-call.ts';
import { groupable } from '../resolution/orderable.ts';
import type { Operand, Reference, Scope } from '../scope.ts';
import { columnIdsOf, extend } from './plans.ts';
import type { Target, TargetList } from './targets.ts';

export function bindGroupKeys(nodes: readonly Node[], list: TargetList, outer: Scope): Target[] {
  if (nodes.length === 0) return [];
  const scope: Scope = { ...outer, clause: 'GROUP BY' };
  return nodes.flatMap(flattenKey).map((node) => {
    const position = list.resolve(node, scope);
    list.retype(position, ({ expression }) => groupable({ expression, node }, scope));
    checkKey(list.all[position], scope);
    return list.all[position];
  });
}

/** `GROUP BY (a, b)` means `GROUP BY a, b`, and `()` adds no key. */
function flattenKey(node: Node): Node[] {
  if ('GroupingSet' in node && node.GroupingSet.kind === 'GROUPING_SET_EMPTY') return [];
  if (!('RowExpr' in node) || node.RowExpr.row_format !== 'COERCE_IMPLICIT_CAST') return [node];
  return (node.RowExpr.args ?? []).flatMap(flattenKey);
}

/** A key that names a target was bound in the select list, where more is allowed. */
function checkKey({ expression, node }: Target, scope: Scope): void {
  const uses = (column: Column) =>
    contains(
      expression,
      (part) =>
        part === column ||
        (part.kind === 'subquery' &&
          referencesOf(part, scope).some((use) => use.column === column)),
    );
  const aggregate = scope.level.aggregates.find(({ column }) => uses(column));
  if (!aggregate) return;
  const use = scope.statement.references.find(({ column }) => column === aggregate.column);
  throw misplacedAggregate('GROUP BY', use?.location);
}

function referencesOf({ plan }: Subquery, { level }: Scope): readonly Reference[] {
  return level.subLinks.find((link) => link.plan === plan)?.references ?? [];
}

/** A query's aggregation, and how expressions over its input read its output. */
export class Grouping {
  readonly plan: LogicalPlan;
  private readonly inputColumns: ReadonlySet<number>;
  /** By the key of the expression grouped by. */
  private readonly keys = new Map<string, Column>();
  private readonly keyColumns: Column[];
  /** An expression that stands twice must stay one object, to be evaluated once. */
  private readonly lifted = new Map<Expression, Expression>();

  constructor(
    input: LogicalPlan,
    keys: readonly Target[],
    private readonly scope: Scope,
  ) {
    this.inputColumns = columnIdsOf(input);
    const computed = keys.flatMap((key) => this.addKey(key));
    this.keyColumns = [...this.keys.values()];
    this.plan = {
      kind: 'aggregate',
      input: extend(input, computed),
      keys: this.keyColumns,
      aggregates: scope.level.aggregates,
    };
  }

  /** Rewrites an expression over the groups, and refuses a column that differs within one. */
  lift({ expression, node }: Operand): Expression {
    if (expression.kind === 'constant') return expression;
    const known = this.keys.get(expressionKey(expression)) ?? this.lifted.get(expression);
    if (known) return known;
    if (expression.kind === 'column' && this.inputColumns.has(expression.id)) {
      const merged = this.scope.level.mergedColumns.find(({ column }) => column === expression);
      if (merged) return this.lift({ expression: merged.expression, node });
      if (this.addDetermined(expression)) return expression;
      throw this.ungrouped(expression, locationOf(node) ?? 0);
    }
    if (expression.kind === 'subquery') this.checkSubquery(expression);
    const result = mapOperands(expression, (operand) => this.lift({ expression: operand, node }));
    this.lifted.set(expression, result);
    return result;
  }

  /** A plain column keeps its identity, so that subqueries can refer to it as they are. */
  private addKey({ name, expression }: Target): Assignment[] {
    const key = expressionKey(expression);
    if (this.keys.has(key)) return [];
    const plain = expression.kind === 'column' && this.inputColumns.has(expression.id);
    const column = plain ? expression : this.scope.statement.columns.create(name, expression.type);
    this.keys.set(key, column);
    return plain ? [] : [{ column, expression }];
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
        (it) => it.origin?.columnNumber === number && this.keys.has(expressionKey(it.column)),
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

  private ungrouped(column: Column, from: number): SqlError {
    const uses = this.scope.statement.references.filter(
      (use) => use.level === this.scope.level && use.column.id === column.id && !use.aggregated,
    );
    const location = uses.find(({ location = -1 }) => location >= from)?.location ?? from;
    const message = `column "${this.nameOf(column)}" must appear in the GROUP BY clause or be used in an aggregate function`;
    return new SqlError('groupingError', message, { location });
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
