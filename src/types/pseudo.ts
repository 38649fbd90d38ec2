import { SqlError } from '../errors/sql-error.ts';
import type { TypeDefinition } from './definition.ts';
import { TypeOid } from './sql-type.ts';
import { textType } from './text.ts';
import type { Datum } from './value.ts';

/** The type of a quoted literal until its use gives it one. */
export const unknownType: TypeDefinition<string> = {
  ...textType,
  oid: TypeOid.unknown,
  name: 'unknown',
  displayName: 'unknown',
  category: 'unknown',
  preferred: false,
  length: -2,
};

/** Only parameters have such a type, and no value does. */
export function parameterType<T extends Datum>(oid: number, name: string): TypeDefinition<T> {
  const refuse = (action: 'accept' | 'display'): never => {
    throw new SqlError('featureNotSupported', `cannot ${action} a value of type ${name}`);
  };
  return {
    oid,
    name,
    displayName: name,
    category: 'pseudo',
    length: 4,
    layout: 'text',
    parse: () => refuse('accept'),
    format: () => refuse('display'),
    parseBinary: () => refuse('accept'),
    formatBinary: () => refuse('display'),
  };
}

/** Its arguments keep their own types, which need not agree. */
export const anyType: TypeDefinition = {
  ...parameterType(TypeOid.any, 'any'),
  displayName: '"any"',
};

/** The result of a function that gives none. Its one value is the empty string. */
export const voidType: TypeDefinition<string> = {
  oid: TypeOid.void,
  name: 'void',
  displayName: 'void',
  category: 'pseudo',
  length: 4,
  layout: 'text',
  parse: () => '',
  format: () => '',
  parseBinary: () => '',
  formatBinary: () => new Uint8Array(),
};
