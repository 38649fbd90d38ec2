import { COMPARISON_RULES } from '../functions/comparisons.ts';
import type { Expression } from '../plan/expression.ts';
import { asComparison } from '../plan/expression-analysis.ts';
import type { TableScan } from '../plan/physical.ts';
import type { ColumnBound } from '../storage/scan.ts';
import type { Value } from '../types/value.ts';

/** The ranges that a scan's predicates confine its columns to, for skipping row groups. */
export function boundsOf(scan: TableScan, parameters: readonly Value[]): ColumnBound[] {
  const positionOf = (side: Expression) =>
    scan.sources.find(({ column }) => side.kind === 'column' && column.id === side.id)?.position;
  const valueOf = (side: Expression): Value => {
    if (side.kind === 'parameter') return parameters[side.index];
    return side.kind === 'constant' ? side.value : null;
  };
  return scan.predicates.flatMap((predicate) => {
    const parts = asComparison(predicate);
    if (!parts || parts.comparison === '<>') return [];
    const { left, right } = parts;
    const position = positionOf(left) ?? positionOf(right);
    const value = valueOf(right) ?? valueOf(left);
    if (position === undefined || value === null) return [];
    const isColumnFirst = positionOf(left) !== undefined;
    const comparison = isColumnFirst
      ? parts.comparison
      : COMPARISON_RULES[parts.comparison].commuted;
    const low = comparison.startsWith('<') ? undefined : value;
    const high = comparison.startsWith('>') ? undefined : value;
    return [{ position, low, high }];
  });
}
