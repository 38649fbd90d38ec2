import type { Column, ColumnId, Expression, SortKey } from '../plan/expression.ts';
import { childrenOf } from '../plan/physical-structure.ts';
import type { HashAggregate, PhysicalPlan } from '../plan/physical.ts';
import type { FormatContext } from '../types/definition.ts';
import { aggregateText, directionText, windowCallText } from './call-text.ts';
import { columnName, expressionText, type Naming } from './expression-text.ts';

/** Definitions that use each other twice double at each level, so a long one gives way to a name. */
const LONGEST_DEFINITION = 1000;

/** Calls a computed column by its definition, since a plan has no place that declares names. */
export class ColumnNames implements Naming {
  private readonly definitions = new Map<ColumnId, string>();

  constructor(
    readonly context: FormatContext,
    private readonly qualified: boolean,
  ) {}

  /** Learns the columns that the plan computes. */
  learn(plan: PhysicalPlan): void {
    for (const child of childrenOf(plan)) this.learn(child);
    if (plan.kind === 'project') {
      for (const { column, expression } of plan.assignments) {
        this.define(column, this.text(expression));
      }
    } else if (plan.kind === 'values-scan' && plan.rows.length === 1) {
      plan.columns.forEach((column, index) => this.define(column, this.text(plan.rows[0][index])));
    } else if (plan.kind === 'append') {
      const [first] = plan.inputColumns;
      plan.columns.forEach((column, index) => this.define(column, this.column(first[index])));
    } else if (plan.kind === 'window') {
      for (const call of plan.calls) this.define(call.column, windowCallText(call, this));
    } else if (plan.kind === 'hash-aggregate') {
      this.learnAggregates(plan);
    }
  }

  column(column: Column): string {
    return this.definitions.get(column.id) ?? columnName(column, this.qualified);
  }

  text(expression: Expression): string {
    return expressionText(expression, this);
  }

  list(expressions: readonly Expression[]): string[] {
    return expressions.map((expression) => this.text(expression));
  }

  sortKey(key: SortKey): string {
    return this.column(key.column) + directionText(key);
  }

  /** For a scan's own conditions, in which its own columns need no relation. */
  within(own: readonly Column[]): Naming {
    const column = (each: Column) =>
      own.some(({ id }) => id === each.id) ? columnName(each, false) : this.column(each);
    return { context: this.context, column };
  }

  private learnAggregates({ phase, aggregates }: HashAggregate): void {
    for (const call of aggregates) {
      const text =
        phase === 'final'
          ? this.text(call.operands[0]).replace(/^PARTIAL /, '')
          : `${phase === 'partial' ? 'PARTIAL ' : ''}${aggregateText(call, this)}`;
      this.define(call.column, text);
    }
  }

  private define({ id }: Column, text: string): void {
    if (text.length <= LONGEST_DEFINITION) this.definitions.set(id, text);
  }
}
