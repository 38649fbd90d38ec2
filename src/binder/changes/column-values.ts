/** A column is given one value, or any number of values for parts of it, as in `a[1]` or `b.x`. */
import type { ResTarget } from 'libpg-query';
import { SqlError } from '../../errors/sql-error.ts';
import { locationOf } from '../../parser/nodes.ts';
import type { Expression } from '../../plan/expression.ts';
import { assignIndirection, withoutDomain } from '../expressions/indirection.ts';
import type { Scope } from '../scope.ts';
import { assignTo } from '../statements/assignment.ts';
import type { Destination } from './columns.ts';
import type { GivenValue } from './given-values.ts';

/** A column, and the values of a statement's row that go to it. */
export interface ColumnFill {
  /** Among the columns of the relation that the statement names. */
  readonly index: number;
  /** `at` is the value's place in the row. */
  readonly entries: { readonly at: number; readonly item?: ResTarget }[];
}

/** A column that is named twice, other than for parts of it, comes twice: the caller refuses it. */
export function groupByColumn(
  indexes: readonly number[],
  items: readonly ResTarget[],
): ColumnFill[] {
  const fills: ColumnFill[] = [];
  const byParts = new Map<number, ColumnFill>();
  for (const [at, index] of indexes.entries()) {
    const item = items.at(at);
    const earlier = item?.indirection && byParts.get(index);
    const fill = earlier ?? { index, entries: [] };
    if (!earlier) fills.push(fill);
    if (item?.indirection) byParts.set(index, fill);
    fill.entries.push({ at, item });
  }
  return fills;
}

/** Gives nothing for DEFAULT. `present` gives the value whose parts are replaced. */
export function columnValue(
  { shown }: Destination,
  { entries }: ColumnFill,
  row: readonly GivenValue[],
  present: () => Expression,
  scope: Scope,
): Expression | undefined {
  if (!entries[0].item?.indirection) {
    const given = row[entries[0].at];
    return 'expression' in given ? assignTo(shown, given, scope) : undefined;
  }
  // A domain's checks apply once all parts are in place.
  let expression = withoutDomain(present(), scope);
  for (const { at, item: { indirection: path = [], location } = {} } of entries) {
    const value = row[at];
    if (!('expression' in value)) {
      const part = 'A_Indices' in path[0] ? 'an array element' : 'a subfield';
      throw new SqlError('featureNotSupported', `cannot set ${part} to DEFAULT`, {
        location: locationOf(value.node),
      });
    }
    expression = assignIndirection(expression, { name: shown.name, path, value, location }, scope);
  }
  return assignTo(shown, { expression }, scope);
}
