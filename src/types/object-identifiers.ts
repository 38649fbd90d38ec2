/** `regclass` and its kin: an OID that is read and shown as its object's name. */
import { unsupported } from '../errors/sql-error.ts';
import type { FormatContext, ObjectKind, ObjectNames, TypeDefinition } from './definition.ts';
import { oidType } from './integers.ts';
import { TypeOid } from './sql-type.ts';

export interface IdentifierType extends TypeDefinition<bigint> {
  readonly objectKind: ObjectKind;
}

function namesIn({ session }: FormatContext, type: string): ObjectNames {
  if (session) return session.names;
  throw unsupported(`the text form of ${type} in this part of a statement`);
}

function identifierType(oid: number, objectKind: ObjectKind): IdentifierType {
  const name = `reg${objectKind}`;
  return {
    ...oidType,
    oid,
    name,
    objectKind,
    displayName: name,
    preferred: false,
    contextual: true,
    usesNames: true,
    parse(text, context) {
      if (text === '-') return 0n;
      if (/^\d+$/.test(text)) return oidType.parse(text, context);
      return BigInt(namesIn(context, name).oidOf(objectKind, text));
    },
    format: (value, context) =>
      value === 0n
        ? '-'
        : (namesIn(context, name).nameOf(objectKind, Number(value)) ?? String(value)),
  };
}

export const regclassType = identifierType(TypeOid.regclass, 'class');
export const regtypeType = identifierType(TypeOid.regtype, 'type');

export const identifierTypes: readonly IdentifierType[] = [
  regclassType,
  regtypeType,
  identifierType(24, 'proc'),
  identifierType(2202, 'procedure'),
  identifierType(4089, 'namespace'),
  identifierType(4096, 'role'),
];

export function isIdentifierType(oid: number): boolean {
  return identifierTypes.some((type) => type.oid === oid);
}
