import { required } from '../errors/invariant.ts';
import { datetimeTypes } from './datetime/index.ts';
import type { FormatContext, TypeDefinition } from './definition.ts';
import { basicTypes } from './basic-types.ts';
import { NO_MODIFIER, type SqlType } from './sql-type.ts';
import type { Datum } from './value.ts';

export const builtInTypes: readonly TypeDefinition[] = [...basicTypes, ...datetimeTypes];

const typesByOid = new Map(builtInTypes.map((type) => [type.oid, type]));
const typesByName = new Map(builtInTypes.map((type) => [type.name, type]));

export function findTypeByOid(oid: number): TypeDefinition | undefined {
  return typesByOid.get(oid);
}

export function findTypeByName(name: string): TypeDefinition | undefined {
  return typesByName.get(name);
}

export function definitionOf(type: Pick<SqlType, 'oid'>): TypeDefinition {
  return typesByOid.get(type.oid) ?? required<TypeDefinition>(undefined, `type ${type.oid}`);
}

/** The type's name as messages and plans show it. */
export function describeType(type: SqlType): string {
  const { modifiers, displayName } = definitionOf(type);
  return modifiers && type.modifier !== NO_MODIFIER
    ? modifiers.describe(type.modifier)
    : displayName;
}

export function applyModifier(value: Datum, type: SqlType, explicit: boolean): Datum {
  if (type.modifier === NO_MODIFIER) return value;
  return definitionOf(type).modifiers?.apply(value, type.modifier, explicit) ?? value;
}

/** Reads a value's text form as COPY does: it must fit the type's modifier. */
export function parseValue(text: string, type: SqlType, context: FormatContext): Datum {
  return applyModifier(definitionOf(type).parse(text, context, type.modifier), type, false);
}
