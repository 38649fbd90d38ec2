import type { Node, OverridingKind, ResTarget } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Scope } from '../scope.ts';
import { defaultOf } from '../statements/assignment.ts';
import { type ColumnFill, columnValue, groupByColumn } from './column-values.ts';
import {
  checkAssignedOnce,
  type Destination,
  destinationAt,
  indexOfColumn,
  whyOnlyDefault,
} from './columns.ts';
import type { GivenValue } from './given-values.ts';
import type { WriteTarget } from './target.ts';

/** Makes whole rows of a table from the values that INSERT or MERGE gives for some columns. */
export class NewRow {
  private readonly listed: readonly ResTarget[];
  /** The most values that a row may have. */
  private readonly width: number;
  private readonly fills: readonly ColumnFill[];
  private filled: readonly Destination[] | undefined;

  constructor(
    private readonly target: WriteTarget,
    columnList: readonly Node[] | undefined,
    private readonly overriding: OverridingKind | undefined,
    private readonly scope: Scope,
  ) {
    this.listed = (columnList ?? []).map((node) => unwrap(node, 'ResTarget'));
    const indexes = columnList
      ? this.listed.map((item) => indexOfColumn(target, item))
      : [...target.item.columns.keys()];
    this.width = indexes.length;
    this.fills = groupByColumn(indexes, this.listed);
    checkListedOnce(this.fills);
  }

  /** The columns that values were given for. */
  get destinations(): readonly Destination[] {
    return this.filled ?? [];
  }

  /** Gives each destination its value, of its type. All rows must have one length. */
  assign(given: readonly GivenValue[]): Expression[] {
    const destinations = (this.filled ??= this.destinationsOf(given));
    return destinations.map((destination, at) => this.valueFor(destination, this.fills[at], given));
  }

  /** Puts values for the destinations in the table's order, with defaults for the other columns. */
  complete(values: readonly Expression[]): Expression[] {
    const given: (Expression | undefined)[] = [];
    for (const [index, { position }] of this.destinations.entries())
      given[position] = values[index];
    return this.target.table.columns.map(
      (column, at) => given[at] ?? defaultOf(column, this.scope),
    );
  }

  private destinationsOf(given: readonly GivenValue[]): Destination[] {
    const { listed, width, fills, target } = this;
    if (given.length > width) {
      throw new SqlError('syntaxError', 'INSERT has more expressions than target columns', {
        location: locationOf(given[width].node),
      });
    }
    if (given.length < listed.length) {
      throw new SqlError('syntaxError', 'INSERT has more target columns than expressions', {
        location: listed[given.length].location,
      });
    }
    const destinations = fills
      .slice(0, given.length)
      .map(({ index }) => destinationAt(target, index));
    if (target.relation.kind === 'view') checkAssignedOnce(destinations);
    return destinations;
  }

  private valueFor(destination: Destination, fill: ColumnFill, row: readonly GivenValue[]) {
    const { overriding, scope } = this;
    const { column } = destination;
    const value = columnValue(destination, fill, row, () => constant(null, column.type), scope);
    if (!value) return defaultOf(column, scope);
    if (column.identity && overriding === 'OVERRIDING_SYSTEM_VALUE') return value;
    if (column.identity && overriding === 'OVERRIDING_USER_VALUE') return defaultOf(column, scope);
    const detail = whyOnlyDefault(column);
    if (!detail) return value;
    const message = `cannot insert a non-DEFAULT value into column "${column.name}"`;
    const hint = column.identity && 'Use OVERRIDING SYSTEM VALUE to override.';
    throw new SqlError('generatedAlways', message, { detail, hint });
  }
}

function checkListedOnce(fills: readonly ColumnFill[]): void {
  const seen = new Set<number>();
  for (const { index, entries } of fills) {
    if (seen.has(index)) {
      const [{ item }] = entries;
      const message = `column "${item?.name}" specified more than once`;
      throw new SqlError('duplicateColumn', message, { location: item?.location });
    }
    seen.add(index);
  }
}
