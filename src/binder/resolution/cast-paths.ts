import type { CastDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { findCast } from '../../functions/registry.ts';
import { definitionOf } from '../../types/registry.ts';
import { TypeOid } from '../../types/sql-type.ts';

export type CastContext = CastDeclaration['context'];

/** How a value of one type becomes a value of another. */
export type CastPath = ScalarFunction | 'relabel' | 'text';

const STRENGTH: Readonly<Record<CastContext, number>> = { implicit: 0, assignment: 1, explicit: 2 };

const isString = (oid: number): boolean => definitionOf({ oid }).category === 'string';

export function findCastPath(
  source: number,
  target: number,
  context: CastContext,
): CastPath | undefined {
  const cast = findCast(source, target);
  if (cast) {
    return STRENGTH[cast.context] <= STRENGTH[context] ? (cast.function ?? 'relabel') : undefined;
  }
  // With no declared cast, anything can be assigned to a string, or explicitly read from one.
  if (context !== 'implicit' && isString(target)) return 'text';
  return context === 'explicit' && isString(source) ? 'text' : undefined;
}

export function canCoerce(source: number, target: number, context: CastContext): boolean {
  if (source === target || source === TypeOid.unknown || target === TypeOid.any) return true;
  return findCastPath(source, target, context) !== undefined;
}
