/** The columns that INSERT lists and SET assigns to. */
import type { ResTarget } from 'libpg-query';
import type { RelationColumn, TableColumn } from '../../catalog/catalog.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { SYSTEM_COLUMNS } from '../missing-features.ts';
import type { WriteTarget } from './target.ts';
import { computedColumnError } from './view-target.ts';

/** A column of the table, and what the statement knows it as. */
export interface Destination {
  readonly position: number;
  readonly column: TableColumn;
  readonly shown: RelationColumn;
}

/** Its index among the columns of the relation that the statement names. */
export function indexOfColumn(target: WriteTarget, { name = '', location }: ResTarget): number {
  const { relation } = target;
  const index = relation.columns.findIndex((column) => column.name === name);
  if (index >= 0) return index;
  if (target.command === 'UPDATE' && relation.kind === 'table' && SYSTEM_COLUMNS.has(name)) {
    const message = `cannot assign to system column "${name}"`;
    throw new SqlError('featureNotSupported', message, { location });
  }
  const message = `column "${name}" of relation "${relation.name}" does not exist`;
  throw new SqlError('undefinedColumn', message, { location });
}

export function destinationAt(target: WriteTarget, index: number): Destination {
  const { relation, table, scan, item } = target;
  const shown = relation.columns[index];
  const position =
    relation === table
      ? index
      : scan.sources.findIndex(({ column }) => column === item.columns[index].column);
  if (position < 0) throw computedColumnError(target, shown.name);
  return { position, column: table.columns[position], shown };
}

export function checkAssignedOnce(destinations: readonly Destination[]): void {
  const seen = new Set<number>();
  for (const { position, column } of destinations) {
    if (seen.has(position)) {
      throw new SqlError('syntaxError', `multiple assignments to same column "${column.name}"`);
    }
    seen.add(position);
  }
}

/** Why the column takes only DEFAULT, if it does. */
export function whyOnlyDefault({ name, generated, identity }: TableColumn): string | undefined {
  if (generated) return `Column "${name}" is a generated column.`;
  if (identity?.always)
    return `Column "${name}" is an identity column defined as GENERATED ALWAYS.`;
  return undefined;
}
