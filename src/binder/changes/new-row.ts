import type { Node, OverridingKind, ResTarget } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf, unwrap } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Scope } from '../scope.ts';
import { assignTo, defaultOf } from '../statements/assignment.ts';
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
  /** Among the columns of the relation that the statement names. */
  private readonly indexes: readonly number[];
  private filled: readonly Destination[] | undefined;

  constructor(
    private readonly target: WriteTarget,
    columnList: readonly Node[] | undefined,
    private readonly overriding: OverridingKind | undefined,
    private readonly scope: Scope,
  ) {
    this.listed = (columnList ?? []).map((node) => unwrap(node, 'ResTarget'));
    this.indexes = columnList
      ? listedIndexes(target, this.listed)
      : [...target.item.columns.keys()];
  }

  /** The columns that values were given for. */
  get destinations(): readonly Destination[] {
    return this.filled ?? [];
  }

  /** Gives each value its column's type. All rows must have one length. */
  assign(given: readonly GivenValue[]): Expression[] {
    const destinations = (this.filled ??= this.destinationsOf(given));
    return given.map((value, index) => this.valueFor(destinations[index], value));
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
    const { listed, indexes, target } = this;
    if (given.length > indexes.length) {
      throw new SqlError('syntaxError', 'INSERT has more expressions than target columns', {
        location: locationOf(given[indexes.length].node),
      });
    }
    if (given.length < listed.length) {
      throw new SqlError('syntaxError', 'INSERT has more target columns than expressions', {
        location: listed[given.length].location,
      });
    }
    const destinations = given.map((_, at) => destinationAt(target, indexes[at]));
    if (target.relation.kind === 'view') checkAssignedOnce(destinations);
    return destinations;
  }

  private valueFor({ column, shown }: Destination, given: GivenValue): Expression {
    const { overriding, scope } = this;
    if (!('expression' in given)) return defaultOf(column, scope);
    const value = assignTo(shown, given, scope);
    if (column.identity && overriding === 'OVERRIDING_SYSTEM_VALUE') return value;
    if (column.identity && overriding === 'OVERRIDING_USER_VALUE') return defaultOf(column, scope);
    const detail = whyOnlyDefault(column);
    if (!detail) return value;
    const message = `cannot insert a non-DEFAULT value into column "${column.name}"`;
    const hint = column.identity && 'Use OVERRIDING SYSTEM VALUE to override.';
    throw new SqlError('generatedAlways', message, { detail, hint });
  }
}

function listedIndexes(target: WriteTarget, listed: readonly ResTarget[]): number[] {
  const indexes = new Set<number>();
  for (const item of listed) {
    const index = indexOfColumn(target, item);
    if (indexes.has(index)) {
      const message = `column "${item.name}" specified more than once`;
      throw new SqlError('duplicateColumn', message, { location: item.location });
    }
    indexes.add(index);
  }
  return [...indexes];
}
