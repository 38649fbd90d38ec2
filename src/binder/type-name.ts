import type { Node, TypeName } from 'libpg-query';
import { SqlError, unsupported } from '../errors/sql-error.ts';
import { knownLocation, namesOf } from '../parser/nodes.ts';
import { DEFAULT_FORMAT, type TypeDefinition } from '../types/definition.ts';
import { arrayTypeOf, definitionOf, parseValue } from '../types/registry.ts';
import { INTEGER, plainType, type SqlType, withModifier } from '../types/sql-type.ts';
import { atLocation } from './located-errors.ts';
import { isPostgresType } from './missing-features.ts';
import { displayName, mayBeBuiltIn, qualifiedName } from './names.ts';
import { rootScope, type Scope, type StatementState } from './scope.ts';
import { resolveType, useType } from './types/lookup.ts';

/** Where the name may stand in stored SQL, give its scope. */
export function bindTypeName(typeName: TypeName, place: Scope | StatementState): SqlType {
  const location = knownLocation(typeName.location);
  if (typeName.pct_type) throw unsupported('%TYPE', location);
  const definition = namedType(typeName, 'statement' in place ? place : rootScope(place));
  const type = modifiedType(definition, typeName);
  if (!typeName.arrayBounds) return type;
  const array = arrayTypeOf(type);
  if (array) return array;
  const message = `type "${namesOf(typeName.names).join('.')}[]" does not exist`;
  throw new SqlError('undefinedObject', message, { location });
}

function modifiedType(definition: TypeDefinition, typeName: TypeName): SqlType {
  if (!typeName.typmods) return plainType(definition);
  const location = knownLocation(typeName.location);
  const { modifiers } = definition;
  if (!modifiers) {
    const message = `type modifier is not allowed for type "${namesOf(typeName.names).join('.')}"`;
    throw new SqlError('syntaxError', message, { location });
  }
  const { typmods } = typeName;
  const modifier = atLocation(location, () => modifiers.encode(typmods.map(modifierNumber)));
  return withModifier(definition, modifier);
}

function namedType(typeName: TypeName, scope: Scope): TypeDefinition {
  const { statement, replay } = scope;
  const location = knownLocation(typeName.location);
  const written = qualifiedName(namesOf(typeName.names), statement, location);
  const type = resolveType(written, scope);
  if (type) {
    useType(type, location, scope);
    return definitionOf(type);
  }
  if (!replay && mayBeBuiltIn(written, statement) && isPostgresType(written.name)) {
    throw unsupported(`type ${written.name}`, location);
  }
  throw new SqlError('undefinedObject', `type "${displayName(written)}" does not exist`, {
    location,
  });
}

function modifierNumber(node: Node): number {
  if ('A_Const' in node && node.A_Const.ival) return node.A_Const.ival.ival ?? 0;
  const text = modifierText(node);
  if (text === undefined) {
    throw new SqlError('syntaxError', 'type modifiers must be simple constants or identifiers');
  }
  return Number(parseValue(text, INTEGER, DEFAULT_FORMAT));
}

function modifierText(node: Node): string | undefined {
  if ('A_Const' in node) return node.A_Const.fval?.fval ?? node.A_Const.sval?.sval;
  const names = 'ColumnRef' in node ? namesOf(node.ColumnRef.fields) : [];
  return names.length === 1 ? names[0] : undefined;
}
