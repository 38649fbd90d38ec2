/**
 * One table's statistics, kept fresh. A column's are worked out when the planner first asks. For a
 * large table on disk that would read many files, so upkeep has a worker analyse it in advance.
 */
import type { Table } from '../../catalog/catalog.ts';
import type { ColumnStatistics, Partners, TableStatistics } from '../../catalog/statistics.ts';
import type { Value } from '../../types/value.ts';
import { valueReader } from '../../vectors/values.ts';
import { withColumn } from '../groups/pins.ts';
import type { RowId } from '../stamps.ts';
import {
  ABSENT,
  columnSlot,
  storedColumns,
  type WantedColumn,
  wantedColumns,
} from '../tables/columns.ts';
import type { TableHost } from '../tables/host.ts';
import type { SegmentList } from '../tables/segment-list.ts';
import { type Analysis, countDistinct } from './analysis.ts';
import { figuresOf } from './column-figures.ts';
import { findPartners, type PartnerSample } from './partners.ts';
import { chooseRows, columnKey, liveCountOf, readSample, SAMPLE_SIZE } from './sample.ts';

/** Statistics last until this share of the rows, and some more, have been inserted or deleted. */
const TOLERATED_CHANGE = 0.1;
const TOLERATED_CHANGED_ROWS = 1000;
/** Growing or shrinking by as much ends them at once, without waiting for upkeep. */
const TOLERATED_DRIFT_ROWS = 8;
/** But an analysis serves until upkeep replaces it, unless the size is off by this factor. */
const ANALYSIS_DRIFT = 2;
/** The fewest sealed rows that are analysed in advance. */
export const LARGE_TABLE_ROWS = 100_000;

/** An analysis, and how many rows have been inserted and deleted since. */
export type AgedAnalysis = Analysis & { readonly changeCount: number };

export class StatisticsKeeper {
  private version = 0;
  /** The table's size and count of changes when this version began. */
  private rowCount = 0;
  private changeCount = 0;
  private analysis: Analysis | undefined;
  private sampledRows: readonly RowId[] | undefined;
  /** By a column's number and type. */
  private readonly columns = new Map<string, ColumnStatistics>();
  /** By the keys, and the column that they were looked up in. */
  private partners = new WeakMap<readonly Value[], Map<string, PartnerSample | undefined>>();

  constructor(
    private readonly host: TableHost,
    private readonly list: SegmentList,
  ) {}

  of(table: Table): TableStatistics {
    if (this.hasDrifted()) this.reset();
    const column = (position: number) => this.column(table.columns[position]);
    const partners = (position: number, keys: readonly Value[]) =>
      this.partnersOf(table, table.columns[position], keys);
    return { version: this.version, rowCount: this.list.liveCount, column, partners };
  }

  /** Whether upkeep should call `refresh`. */
  get isOutdated(): boolean {
    const changed = this.list.changeCount - this.changeCount;
    if (changed > TOLERATED_CHANGED_ROWS + TOLERATED_CHANGE * this.rowCount) return true;
    return !this.analysis && this.isWorthAnalysing();
  }

  /** No closed segment may be replaced meanwhile. */
  async refresh(table: Table): Promise<void> {
    if (!this.isWorthAnalysing()) return this.reset();
    const { host, list } = this;
    const { closed, closedViews: segments, liveCount: rowCount, changeCount } = list;
    const columns = wantedColumns(table, [...table.columns.keys()]);
    const rows = chooseRows(closed, SAMPLE_SIZE);
    const task = { arena: host.blocks.arena.handle, segments, columns, rows };
    const { distinctCounts, sample } = await host.runJob('analyzeSegments', task);
    this.restore({
      rowCount,
      columns: storedColumns(columns),
      distinctCounts,
      sample: host.groups.adopt(sample),
      changeCount: list.changeCount - changeCount,
    });
  }

  /** Forgets all that was gathered. */
  reset(): void {
    const { analysis, host, list } = this;
    if (analysis) host.retire(() => host.groups.release(analysis.sample));
    this.analysis = this.sampledRows = undefined;
    this.columns.clear();
    this.partners = new WeakMap();
    this.version++;
    this.rowCount = list.liveCount;
    this.changeCount = list.changeCount;
  }

  capture(): AgedAnalysis | undefined {
    const changeCount = this.list.changeCount - this.changeCount;
    return this.analysis && { ...this.analysis, changeCount };
  }

  /** Takes the sample's group over. */
  restore({ changeCount, ...analysis }: AgedAnalysis): void {
    this.reset();
    this.analysis = analysis;
    this.rowCount = analysis.rowCount;
    this.changeCount -= changeCount;
  }

  private isWorthAnalysing(): boolean {
    return this.host.groups.isDurable && liveCountOf(this.list.closed) >= LARGE_TABLE_ROWS;
  }

  private hasDrifted(): boolean {
    const [then, now] = [this.rowCount, this.list.liveCount];
    if (this.analysis) return now > then * ANALYSIS_DRIFT || then > now * ANALYSIS_DRIFT;
    const tolerated = then === 0 ? 0 : Math.max(TOLERATED_DRIFT_ROWS, TOLERATED_CHANGE * then);
    return Math.abs(now - then) > tolerated;
  }

  private column(column: WantedColumn): ColumnStatistics {
    const key = columnKey(column);
    let statistics = this.columns.get(key);
    if (!statistics) this.columns.set(key, (statistics = this.gather(column)));
    return statistics;
  }

  private partnersOf(
    table: Table,
    key: WantedColumn,
    keys: readonly Value[],
  ): Partners | undefined {
    const known = this.partners.get(keys) ?? new Map<string, PartnerSample | undefined>();
    this.partners.set(keys, known);
    if (!known.has(columnKey(key)))
      known.set(columnKey(key), findPartners(this.list.all, key, keys));
    const found = known.get(columnKey(key));
    if (!found) return undefined;
    const column = (position: number) => found.valuesOf(this.list.all, table.columns[position]);
    return { rows: found.rows, column };
  }

  private gather(column: WantedColumn): ColumnStatistics {
    const { all: segments, liveCount } = this.list;
    const figures = figuresOf(segments, column, this.host.blocks.arena);
    const { sample, distinctCount } = this.analysed(column) ?? {
      sample: this.drawSample(column),
      distinctCount: countDistinct(segments, column, figures.tailSketches),
    };
    // The summaries count dead rows too, but the sample doesn't.
    const nullFraction =
      figures.rowCount === liveCount
        ? figures.nullCount / Math.max(1, liveCount)
        : sample.filter((value) => value === null).length / Math.max(1, sample.length);
    const { averageWidth, minimum, maximum } = figures;
    const mostDistinct = Math.round(liveCount * (1 - nullFraction));
    const distinct = Math.min(distinctCount, mostDistinct);
    return { nullFraction, distinctCount: distinct, averageWidth, minimum, maximum, sample };
  }

  private analysed(column: WantedColumn) {
    const slot = this.analysis ? columnSlot(this.analysis.columns, column) : ABSENT;
    if (!this.analysis || slot === ABSENT) return undefined;
    const { sample: group, distinctCounts } = this.analysis;
    const sample = withColumn(group.handle, slot, (vector) => {
      const read = valueReader(vector, column.type);
      return Array.from({ length: group.rowCount }, (_, row) => read(row));
    });
    return { sample, distinctCount: distinctCounts[slot] };
  }

  /** All columns of one version have samples of one size, even if rows have to be chosen anew. */
  private drawSample(column: WantedColumn): Value[] {
    const segments = this.list.all;
    const kept = this.sampledRows && readSample(segments, this.sampledRows, column);
    const size = Math.min(this.rowCount, SAMPLE_SIZE);
    if (kept?.length === size) return kept;
    if (!this.analysis) this.columns.clear();
    this.sampledRows = chooseRows(segments, size);
    const sample = readSample(segments, this.sampledRows, column) ?? [];
    return sample.length === size ? sample : new Array<Value>(size).fill(null);
  }
}
