import type { ColumnStatistics, TableStatistics } from '../../catalog/statistics.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { expressionKey, referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Volume } from '../step.ts';
import { asQuotient } from './group-results.ts';
import { type Distribution, type Histogram, histogramOf } from './histogram.ts';
import { distinctInSample, type Sample } from './sample.ts';

/** Where a column's values come from. */
export interface Origin {
  /** Columns of one origin have at most this many combinations of values. */
  readonly rows: number;
  readonly table?: TableStatistics;
}

/** A table's own predicates, and the fraction of its rows that pass them. */
export interface TableFilter {
  readonly predicates: readonly Expression[];
  readonly kept: number;
}

interface AggregateResult {
  readonly origin: Origin;
  readonly domain: number;
  readonly isCount: boolean;
  /** Worked out only if a predicate asks. */
  distribution(asMean: boolean): Distribution | undefined;
}

type Derivation =
  | ({ readonly kind: 'result' } & AggregateResult)
  | { readonly kind: 'stored'; readonly origin: Origin; readonly position: number }
  | { readonly kind: 'computed'; readonly origin?: Origin; readonly expression: Expression }
  | { readonly kind: 'opaque'; readonly origin: Origin };

const DEFAULT_DOMAIN = 200;
/** Distinct counts are sketched, so a unique column's can be this far below the table's size. */
const NEARLY_ALL = 0.9;
const DEFAULT_NULL_FRACTION = 0.01;
const DEFAULT_TEXT_BYTES = 24;
const LAYOUT_BYTES = { boolean: 1, int32: 4, int64: 8, float64: 8, numeric: 8, text: 8, blob: 24 };

/**
 * What is known of each column of a statement. A column's domain is the number of values that it
 * draws from. Only a predicate on the column itself narrows that, so one figure serves every join
 * order. Statistics are fetched on first use, since storage may have to work them out.
 */
export class ColumnEstimates {
  private readonly derivations = new Map<ColumnId, Derivation>();
  private readonly narrowings = new Map<ColumnId, number>();
  private readonly computedDomains = new Map<ColumnId, number>();
  private readonly sampledDomains = new Map<string, number>();
  private readonly filters = new Map<Origin, TableFilter>();
  private readonly equals = new Map<ColumnId, readonly Column[]>();
  private readonly joinColumns = new Map<Origin | undefined, Column[]>();

  constructor(readonly context: CallContext) {}

  defineStored(column: Column, origin: Origin, position: number): void {
    this.derivations.set(column.id, { kind: 'stored', origin, position });
  }

  defineComputed(column: Column, expression: Expression): void {
    this.derivations.set(column.id, {
      kind: 'computed',
      origin: this.originOf(expression),
      expression,
    });
  }

  /** Columns that are taken to differ in each of `rows` rows. */
  defineOpaque(columns: readonly Column[], rows: number): void {
    const origin = { rows };
    for (const { id } of columns) this.derivations.set(id, { kind: 'opaque', origin });
  }

  narrow({ id }: Column, fraction: number): void {
    this.narrowings.set(id, (this.narrowings.get(id) ?? 1) * fraction);
  }

  defineResult({ id }: Column, result: AggregateResult): void {
    this.derivations.set(id, { kind: 'result', ...result });
  }

  defineFilter(origin: Origin, filter: TableFilter): void {
    this.filters.set(origin, filter);
  }

  /** An inner join has made the columns equal. */
  equate(columns: readonly Column[]): void {
    for (const column of columns) {
      const origin = this.originOf(column);
      this.equals.set(column.id, [...this.equalsOf(column), ...columns]);
      this.joinColumns.set(origin, [...this.joinColumnsOf(origin), column]);
    }
  }

  equalsOf({ id }: Column): readonly Column[] {
    return this.equals.get(id) ?? [];
  }

  joinColumnsOf(origin: Origin | undefined): readonly Column[] {
    return this.joinColumns.get(origin) ?? [];
  }

  filterOf(origin: Origin): TableFilter | undefined {
    return this.filters.get(origin);
  }

  /** The part of its values that predicates on the column itself have left. */
  narrowingOf(expression: Expression): number {
    if (expression.kind === 'cast') return this.narrowingOf(expression.operands[0]);
    return expression.kind === 'column' ? (this.narrowings.get(expression.id) ?? 1) : 1;
  }

  isNarrowed(expression: Expression): boolean {
    return this.narrowingOf(expression) < 1;
  }

  /** Of a table's column. */
  isUnique(column: Column): boolean {
    const derivation = this.derivations.get(column.id);
    if (derivation?.kind !== 'stored') return false;
    return (this.statisticsOf(column)?.distinctCount ?? 0) >= NEARLY_ALL * derivation.origin.rows;
  }

  /** Of a stored column, in its table. */
  positionOf({ id }: Column): number | undefined {
    const derivation = this.derivations.get(id);
    return derivation?.kind === 'stored' ? derivation.position : undefined;
  }

  histogramOf(expression: Expression): Histogram | undefined {
    const statistics = this.statisticsOf(expression);
    return statistics && histogramOf(statistics, expression.type);
  }

  distributionOf(expression: Expression): Distribution | undefined {
    const [sum, count] = (asQuotient(expression) ?? []).map((part) =>
      part.kind === 'column' ? this.derivations.get(part.id) : undefined,
    );
    if (sum?.kind === 'result' && count?.kind === 'result' && count.isCount) {
      return sum.distribution(true);
    }
    const derivation = expression.kind === 'column' && this.derivations.get(expression.id);
    if (!derivation) return this.histogramOf(expression);
    if (derivation.kind === 'computed') return this.distributionOf(derivation.expression);
    return derivation.kind === 'result'
      ? derivation.distribution(false)
      : this.histogramOf(expression);
  }

  /** The fraction of rows in which it is not known to be NULL. A predicate on it drops the NULLs. */
  presenceOf(expression: Expression): number {
    if (this.isNarrowed(expression)) return 1;
    return 1 - (this.statisticsOf(expression)?.nullFraction ?? 0);
  }

  domainOf(expression: Expression): number {
    if (expression.kind === 'column') {
      return Math.max(1, this.wholeDomainOf(expression) * this.narrowingOf(expression));
    }
    if (expression.kind === 'cast') return this.domainOf(expression.operands[0]);
    const bound = referencedColumns([expression]).reduce(
      (product, column) => product * this.domainOf(column),
      1,
    );
    if (definitionOf(expression.type).layout === 'boolean') return Math.min(bound, 2);
    return Math.min(bound, this.sampledDomainOf(expression));
  }

  nullFractionOf(expression: Expression): number {
    return this.statisticsOf(expression)?.nullFraction ?? DEFAULT_NULL_FRACTION;
  }

  originOf(expression: Expression): Origin | undefined {
    if (expression.kind === 'column') return this.derivations.get(expression.id)?.origin;
    const [first, ...others] = referencedColumns([expression]).map((each) => this.originOf(each));
    return others.every((origin) => origin === first) ? first : undefined;
  }

  /** Present for a table's column, also under another name. */
  statisticsOf(expression: Expression): ColumnStatistics | undefined {
    if (expression.kind === 'cast' && expression.method === 'relabel') {
      return this.statisticsOf(expression.operands[0]);
    }
    const derivation = expression.kind === 'column' && this.derivations.get(expression.id);
    if (!derivation || derivation.kind === 'opaque' || derivation.kind === 'result')
      return undefined;
    if (derivation.kind === 'computed') return this.statisticsOf(derivation.expression);
    return derivation.origin.table?.column(derivation.position);
  }

  /** Present when all columns of the expression are stored in one table that has a sample. */
  sampleFor(expression: Expression): Sample | undefined {
    const origin = this.originOf(expression);
    if (!origin?.table) return undefined;
    const columns = new Map<ColumnId, ColumnStatistics['sample']>();
    let size = Infinity;
    for (const column of referencedColumns([expression])) {
      const values = this.statisticsOf(column)?.sample;
      if (!values?.length) return undefined;
      columns.set(column.id, values);
      size = Math.min(size, values.length);
    }
    return { columns, size, tableRows: origin.rows, context: this.context };
  }

  widthOf(column: Expression): number {
    const { layout } = definitionOf(column.type);
    if (layout !== 'text') return LAYOUT_BYTES[layout];
    return LAYOUT_BYTES.text + (this.statisticsOf(column)?.averageWidth ?? DEFAULT_TEXT_BYTES);
  }

  volumeOf(rows: number, columns: readonly Column[]): Volume {
    const width = columns.reduce((sum, column) => sum + this.widthOf(column), 0);
    return { rows, width, columnCount: columns.length };
  }

  private sampledDomainOf(expression: Expression): number {
    const key = expressionKey(expression);
    let domain = this.sampledDomains.get(key);
    if (domain === undefined) {
      const sample = this.sampleFor(expression);
      domain = (sample && distinctInSample(expression, sample)) ?? Infinity;
      this.sampledDomains.set(key, domain);
    }
    return domain;
  }

  private wholeDomainOf(column: Column): number {
    const derivation = this.derivations.get(column.id);
    if (!derivation) return DEFAULT_DOMAIN;
    if (derivation.kind === 'result') return derivation.domain;
    if (derivation.kind !== 'computed') {
      return this.statisticsOf(column)?.distinctCount ?? derivation.origin.rows;
    }
    const domain = this.computedDomains.get(column.id) ?? this.domainOf(derivation.expression);
    this.computedDomains.set(column.id, domain);
    return domain;
  }
}
