/** Which columns determine others, as far as the statistics show. No answer may rest on it. */
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import type { ColumnEstimates, Origin } from './columns.ts';

/** The work grows with the square of their number. */
const MOST_KEYS = 64;

/** Those of the keys that the others follow from. Of two that would do, the narrower stays. */
export function determiningKeys<Key extends Expression>(
  keys: readonly Key[],
  estimates: ColumnEstimates,
): readonly Key[] {
  if (keys.length < 2 || keys.length > MOST_KEYS) return keys;
  const widestFirst = keys.toSorted(
    (first, second) =>
      estimates.widthOf(second) - estimates.widthOf(first) ||
      estimates.domainOf(first) - estimates.domainOf(second),
  );
  return widestFirst.reduce((kept, key) => {
    const others = kept.filter((other) => other !== key);
    return others.length > 0 && follows(key, others, estimates) ? others : kept;
  }, keys);
}

/** A table's unique column fixes its row, and that row's columns fix whatever they are joined to. */
function follows(key: Expression, given: readonly Expression[], estimates: ColumnEstimates) {
  const known = new Set<ColumnId>();
  const fixedRows = new Set<Origin | undefined>();
  const learn = (column: Column): void => {
    if (known.has(column.id)) return;
    known.add(column.id);
    estimates.equalsOf(column).forEach(learn);
    const origin = estimates.isUnique(column) && estimates.originOf(column);
    if (!origin || fixedRows.has(origin)) return;
    fixedRows.add(origin);
    estimates.joinColumnsOf(origin).forEach(learn);
  };
  for (const each of given) if (each.kind === 'column') learn(each);
  return referencedColumns([key]).every(
    (column) => known.has(column.id) || fixedRows.has(estimates.originOf(column)),
  );
}
