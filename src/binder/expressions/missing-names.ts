/** The errors for a column or table that can't be found, with hints at what was meant. */
import { SqlError } from '../../errors/sql-error.ts';
import { lookUpRelation, type QualifiedName } from '../names.ts';
import { enclosingScopes, type RangeItem, type Scope } from '../scope.ts';

const OUT_OF_SIGHT = 'but it cannot be referenced from this part of the query.';
const FARTHEST_SUGGESTION = 3;

function everyItem(scope: Scope): RangeItem[] {
  return enclosingScopes(scope).flatMap(({ level }) => level.items);
}

export function missingItem(written: QualifiedName, scope: Scope): SqlError {
  const { name, location } = written;
  const relation = lookUpRelation(written, scope.statement);
  const item = everyItem(scope).find(
    (candidate) => candidate.name === name || (relation && candidate.relation === relation),
  );
  if (!item) {
    const message = `missing FROM-clause entry for table "${name}"`;
    return new SqlError('undefinedTable', message, { location });
  }
  const inSight = enclosingScopes(scope).some(({ items }) =>
    items.some(({ columns }) => columns === item.columns),
  );
  const hint =
    inSight && item.name !== name
      ? `Perhaps you meant to reference the table alias "${item.name}".`
      : `There is an entry for table "${item.name}", ${OUT_OF_SIGHT}`;
  const message = `invalid reference to FROM-clause entry for table "${name}"`;
  return new SqlError('undefinedTable', message, { location, hint });
}

export function missingColumn(
  table: string | undefined,
  name: string,
  location: number | undefined,
  scope: Scope,
): SqlError {
  const written = table === undefined ? `"${name}"` : `${table}.${name}`;
  const hint = columnHint(table, name, everyItem(scope));
  return new SqlError('undefinedColumn', `column ${written} does not exist`, { location, hint });
}

function columnHint(
  table: string | undefined,
  name: string,
  items: readonly RangeItem[],
): string | undefined {
  const candidates = items.flatMap(({ name: owner = '', columns }) => {
    const penalty = table === undefined ? 0 : editDistance(table, owner);
    return columns
      .map((entry) => ({ owner, column: entry.name, distance: editDistance(name, entry.name) }))
      .filter(({ distance }) => distance <= name.length / 2)
      .map((candidate) => ({ ...candidate, distance: candidate.distance + penalty }));
  });
  const least = candidates.reduce((best, next) => Math.min(best, next.distance), Infinity);
  const nearest = candidates.filter(({ distance }) => distance === least);
  if (least === 0) {
    return `There is a column named "${name}" in table "${nearest[0].owner}", ${OUT_OF_SIGHT}`;
  }
  if (least > FARTHEST_SUGGESTION || nearest.length > 2) return undefined;
  const choices = nearest.map(({ owner, column }) => `the column "${owner}.${column}"`);
  return `Perhaps you meant to reference ${choices.join(' or ')}.`;
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replaced = previous[column] + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(replaced, previous[column + 1] + 1, current[column] + 1));
    }
    previous = current;
  }
  return previous[to.length];
}
