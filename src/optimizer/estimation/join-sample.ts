/**
 * Predicates on two joined tables are often related: an item is shipped soon after its order, and
 * most sales are in a few of the shops. Trying them on sampled rows and their partners shows that.
 */
import type { Partners } from '../../catalog/statistics.ts';
import { referencedColumns, valueKey } from '../../plan/expression-analysis.ts';
import { and } from '../../plan/expression-builders.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';
import type { ColumnEstimates, Origin } from './columns.ts';
import { SIGNIFICANT_DEVIATIONS } from './histogram.ts';
import { evaluateOnSample } from './sample.ts';

/** How many times more rows the join of two tables has than unrelated predicates would leave. */
export function correlationOf(first: Expression, second: Expression, estimates: ColumnEstimates) {
  if (first.kind !== 'column' || second.kind !== 'column') return 1;
  if (first.type.oid !== second.type.oid) return 1;
  if (estimates.isUnique(second)) return alongForeignKey(first, second, estimates);
  return estimates.isUnique(first) ? alongForeignKey(second, first, estimates) : 1;
}

function alongForeignKey(foreign: Column, key: Column, estimates: ColumnEstimates): number {
  const [child, parent] = [estimates.originOf(foreign), estimates.originOf(key)];
  const filter = parent && estimates.filterOf(parent);
  if (!child || !filter || estimates.isNarrowed(foreign) || estimates.isNarrowed(key)) return 1;
  const childPredicates = estimates.filterOf(child)?.predicates ?? [];
  const partners = partnersOf(foreign, key, parent, childPredicates.length > 0, estimates);
  if (!partners) return 1;
  const { rows } = partners;
  const ofParents = evaluate(filter.predicates, rows.length, estimates, (column) => {
    const position = estimates.positionOf(column);
    return position === undefined ? undefined : partners.column(position);
  });
  const ofChildren = evaluate(childPredicates, rows.length, estimates, (column) => {
    const sample = estimates.statisticsOf(column)?.sample;
    return sample && rows.map((row) => sample[row] ?? null);
  });
  if (!ofParents || !ofChildren) return 1;
  const tried = ofParents.filter((_, row) => ofChildren[row] === true);
  const hits = tried.filter((passes) => passes === true).length;
  const expected = tried.length * filter.kept;
  const noise = Math.sqrt(Math.max(1, expected * (1 - filter.kept)));
  const isChance = Math.abs(hits - expected) <= SIGNIFICANT_DEVIATIONS * noise;
  return isChance ? 1 : Math.max(1, hits) / expected;
}

function evaluate(
  predicates: readonly Expression[],
  size: number,
  { context }: ColumnEstimates,
  valuesOf: (column: Column) => readonly Value[] | undefined,
): readonly Value[] | undefined {
  const columns = new Map<ColumnId, readonly Value[]>();
  for (const column of referencedColumns(predicates)) {
    const values = valuesOf(column);
    if (!values) return undefined;
    columns.set(column.id, values);
  }
  if (predicates.length === 0) return new Array<Value>(size).fill(true);
  return evaluateOnSample(and(predicates), { columns, size, tableRows: size, context }, size);
}

/** A small table's sample has all its rows. A larger one is read only if both sides are filtered. */
function partnersOf(
  foreign: Column,
  key: Column,
  { table, rows }: Origin,
  mayRead: boolean,
  estimates: ColumnEstimates,
): Partners | undefined {
  const [wanted, keys] = [foreign, key].map((column) => estimates.statisticsOf(column)?.sample);
  const keyPosition = estimates.positionOf(key);
  if (!table || !wanted || !keys || keyPosition === undefined) return undefined;
  if (keys.length < rows) {
    return mayRead ? table.partners?.(keyPosition, wanted) : undefined;
  }
  const found = matchesIn(keys, wanted);
  return {
    rows: found.rows,
    column(position) {
      const { sample } = table.column(position);
      return found.partners.map((partner) => sample[partner] ?? null);
    },
  };
}

interface Matches {
  readonly rows: number[];
  readonly partners: number[];
}

const MOST_PAIRS = 500;
const matches = new WeakMap<readonly Value[], WeakMap<readonly Value[], Matches>>();

function matchesIn(keys: readonly Value[], wanted: readonly Value[]): Matches {
  const ofKeys = matches.get(keys) ?? new WeakMap<readonly Value[], Matches>();
  matches.set(keys, ofKeys);
  let found = ofKeys.get(wanted);
  if (found) return found;
  ofKeys.set(wanted, (found = { rows: [], partners: [] }));
  const places = new Map(keys.map((value, row) => [valueKey(value), row]));
  for (let row = 0; row < wanted.length; row += Math.ceil(wanted.length / MOST_PAIRS)) {
    const partner = wanted[row] === null ? undefined : places.get(valueKey(wanted[row]));
    if (partner === undefined) continue;
    found.rows.push(row);
    found.partners.push(partner);
  }
  return found;
}
