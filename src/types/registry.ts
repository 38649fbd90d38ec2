import { createHash } from 'node:crypto';
import { required } from '../errors/invariant.ts';
import { arrayOf, arrayOidOf } from './arrays/definition.ts';
import { datetimeTypes } from './datetime/index.ts';
import { fitModifier, type FormatContext, type TypeDefinition } from './definition.ts';
import { basicTypes } from './basic-types.ts';
import { defineDomain } from './domain.ts';
import { defineEnum } from './enum.ts';
import { polymorphicTypes } from './polymorphic.ts';
import { defineComposite, defineRecord } from './records/definition.ts';
import {
  NO_MODIFIER,
  type SqlType,
  type TypeReference,
  type TypeShape,
  withModifier,
} from './sql-type.ts';
import type { Datum } from './value.ts';

/** The types that are not made of others. */
export const builtInTypes: readonly TypeDefinition[] = [...basicTypes, ...datetimeTypes];

export const recordType = defineRecord(definitionOf);

const elementTypes = [...builtInTypes, recordType];
const arrayTypes = elementTypes.filter(arrayOidOf).map((element) => arrayOf(element));

/** Every type that needs no catalog. */
export const systemTypes: readonly TypeDefinition[] = [
  ...elementTypes,
  ...arrayTypes,
  ...polymorphicTypes,
];

const typesByOid = new Map(systemTypes.map((type) => [type.oid, type]));
const typesByName = new Map(systemTypes.map((type) => [type.name, type]));

export function findTypeByOid(oid: number): TypeDefinition | undefined {
  return typesByOid.get(oid);
}

export function findTypeByName(name: string): TypeDefinition | undefined {
  return typesByName.get(name);
}

const typesByShape = new WeakMap<TypeShape, TypeDefinition>();

export function definitionOf({ oid, shape }: TypeReference): TypeDefinition {
  if (!shape) return typesByOid.get(oid) ?? required<TypeDefinition>(undefined, `type ${oid}`);
  let definition = typesByShape.get(shape);
  if (!definition) typesByShape.set(shape, (definition = defineShaped(oid, shape)));
  return definition;
}

function defineShaped(oid: number, shape: TypeShape): TypeDefinition {
  switch (shape.kind) {
    case 'array':
      return arrayOf(definitionOf(shape.element));
    case 'enum':
      return defineEnum(oid, shape);
    case 'composite':
      return defineComposite(oid, shape, definitionOf);
    case 'domain':
      return defineDomain(oid, shape, definitionOf(shape.base));
    case 'row':
      return {
        ...recordType,
        shape,
        usesNames: shape.fields.some(({ type }) => definitionOf(type).usesNames),
      };
  }
}

/** Gives nothing where there is none, as for an array. The modifier carries over. */
export function arrayTypeOf(element: SqlType): SqlType | undefined {
  const definition = definitionOf(element);
  return arrayOidOf(definition) ? withModifier(arrayOf(definition), element.modifier) : undefined;
}

/** Gives nothing for a type that is no array. The modifier carries over. */
export function elementTypeOf(array: SqlType): SqlType | undefined {
  const { element } = definitionOf(array);
  return element && withModifier(element, array.modifier);
}

const shapeKeys = new WeakMap<TypeShape, string>();

/** For caches that outlive a statement: databases reuse OIDs, and ALTER TYPE keeps them. */
export function typeKey({ oid, shape }: TypeReference): string {
  if (!shape) return String(oid);
  let key = shapeKeys.get(shape);
  if (!key) {
    key = `${oid}~${createHash('sha256').update(JSON.stringify(shape)).digest('base64url')}`;
    shapeKeys.set(shape, key);
  }
  return key;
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
  return fitModifier(value, definitionOf(type), type.modifier, explicit);
}

/** Reads a value's text form as COPY does: it must fit the type's modifier. */
export function parseValue(text: string, type: SqlType, context: FormatContext): Datum {
  return applyModifier(definitionOf(type).parse(text, context, type.modifier), type, false);
}
