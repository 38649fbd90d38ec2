/** Which kinds of function may have which of DISTINCT, ORDER BY, WITHIN GROUP, FILTER and OVER. */
import type { FuncCall } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { unwrap } from '../../parser/nodes.ts';
import { displayName, type QualifiedName } from '../names.ts';

/** A function is looked up by its direct arguments and those of WITHIN GROUP together. */
export function withSortedArguments(syntax: FuncCall): FuncCall {
  if (!syntax.agg_within_group) return syntax;
  const sorted = (syntax.agg_order ?? []).map((item) =>
    required(unwrap(item, 'SortBy').node, 'key'),
  );
  return { ...syntax, args: [...(syntax.args ?? []), ...sorted] };
}

type Called = Pick<AggregateFunction, 'withinGroup'> & { readonly kind: string };

/** `declared` is absent for a cast that is written as a call. */
export function checkCallClauses(
  syntax: FuncCall,
  declared: Called | undefined,
  written: QualifiedName,
): void {
  const name = displayName(written);
  const message = misuseOf(syntax, declared, name);
  if (message) throw new SqlError('wrongObjectType', message, { location: written.location });
  const missing = syntax.over && declared && missingForWindows(syntax, declared, name);
  if (missing) throw new SqlError('featureNotSupported', missing, { location: written.location });
}

function misuseOf(syntax: FuncCall, declared: Called | undefined, name: string) {
  const { over, agg_within_group: isWithinGroup } = syntax;
  if (declared?.kind === 'window') {
    if (!over) return `window function ${name} requires an OVER clause`;
    return isWithinGroup && `window function ${name} cannot have WITHIN GROUP`;
  }
  if (declared?.withinGroup) {
    return !isWithinGroup && `WITHIN GROUP is required for ordered-set aggregate ${name}`;
  }
  if (declared?.kind === 'aggregate') {
    if (isWithinGroup)
      return `${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`;
    const lacksStar = !syntax.args && !syntax.agg_star;
    return lacksStar && `${name}(*) must be used to call a parameterless aggregate function`;
  }
  const clause =
    (syntax.agg_star && `${name}(*)`) ??
    (syntax.agg_distinct && 'DISTINCT') ??
    (isWithinGroup && 'WITHIN GROUP') ??
    (syntax.agg_order && 'ORDER BY') ??
    (syntax.agg_filter && 'FILTER');
  if (clause) return `${clause} specified, but ${name} is not an aggregate function`;
  return over && `OVER specified, but ${name} is not a window function nor an aggregate function`;
}

/** PostgreSQL has none of these either. */
function missingForWindows(syntax: FuncCall, { kind, withinGroup }: Called, name: string) {
  if (withinGroup) return `OVER is not supported for ordered-set aggregate ${name}`;
  if (syntax.agg_distinct) return 'DISTINCT is not implemented for window functions';
  if (syntax.agg_order) return 'aggregate ORDER BY is not implemented for window functions';
  const isFiltered = syntax.agg_filter && kind === 'window';
  return isFiltered && 'FILTER is not implemented for non-aggregate window functions';
}
