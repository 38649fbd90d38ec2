import type { CastDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { findCast } from '../../functions/registry.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, TypeOid, type TypeReference } from '../../types/sql-type.ts';

export type CastContext = CastDeclaration['context'];

/** How a value of one type becomes a value of another. Arrays and records are cast part by part. */
export type CastPath = ScalarFunction | 'relabel' | 'text' | 'elements' | 'fields';

const STRENGTH: Readonly<Record<CastContext, number>> = { implicit: 0, assignment: 1, explicit: 2 };

/** A domain is cast as its base type is. */
export function findCastPath(
  source: TypeReference,
  target: TypeReference,
  context: CastContext,
): CastPath | undefined {
  const [from, to] = [definitionOf(baseTypeOf(source)), definitionOf(baseTypeOf(target))];
  if (from.oid === to.oid) return 'relabel';
  const cast = findCast(from.oid, to.oid);
  if (cast) {
    return STRENGTH[cast.context] <= STRENGTH[context] ? (cast.function ?? 'relabel') : undefined;
  }
  if (from.element && to.element && findCastPath(from.element, to.element, context)) {
    return 'elements';
  }
  if (from.oid === TypeOid.record && to.category === 'composite') return 'fields';
  if (from.shape?.kind === 'composite' && from.shape.ofType === to.oid) return 'fields';
  // With no declared cast, anything can be assigned to a string, or explicitly read from one.
  if (context !== 'implicit' && to.category === 'string') return 'text';
  return context === 'explicit' && from.category === 'string' ? 'text' : undefined;
}

/** Whether a parameter of type `target` takes the value as it is, under its own type. */
export function keepsOwnType(source: TypeReference, target: TypeReference): boolean {
  if (source.oid === target.oid || target.oid === TypeOid.any) return true;
  if (target.oid === TypeOid.record) return baseTypeOf(source).shape?.kind === 'composite';
  const element = target.oid === TypeOid.recordArray && definitionOf(source).element;
  return element ? element.category === 'composite' : false;
}

export function canCoerce(
  source: TypeReference,
  target: TypeReference,
  context: CastContext,
): boolean {
  if (source.oid === TypeOid.unknown || keepsOwnType(source, target)) return true;
  return findCastPath(source, target, context) !== undefined;
}
