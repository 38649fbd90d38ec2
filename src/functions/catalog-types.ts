/** The casts and functions of the catalogs' small types: `"char"`, `regclass` and its kin. */
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import { byteCharacterType, byteText, firstByte } from '../types/byte-character.ts';
import type { ObjectNames } from '../types/definition.ts';
import { int4Type, oidType } from '../types/integers.ts';
import { type IdentifierType, identifierTypes, regclassType } from '../types/object-identifiers.ts';
import { bpcharType, textType, varcharType } from '../types/text.ts';
import { defineCast } from './cast.ts';
import {
  type CallContext,
  type CastDeclaration,
  defineNullableFunction,
  type FunctionFamily,
  scalar,
} from './declaration.ts';
import { numberCasts } from './numbers/casts.ts';

const IN_SESSION = { volatility: 'stable', needsSession: true } as const;

function namesOf({ session }: CallContext): ObjectNames {
  return required(session, 'session').names;
}

/** It is cast as an OID is. */
function castsOf(type: IdentifierType): CastDeclaration[] {
  const borrowed = numberCasts.flatMap(({ source, target, context, function: convert }) => {
    if (!convert || (source !== oidType && target !== oidType)) return [];
    const [from, to] = source === oidType ? [type, target] : [source, type];
    const own = scalar(to.name, [from], to, (...call) => convert.call(...call));
    return [{ source: from, target: to, context, function: own }];
  });
  return [
    { source: oidType, target: type, context: 'implicit' },
    { source: type, target: oidType, context: 'implicit' },
    ...borrowed,
  ];
}

const relationNamed = scalar(
  'regclass',
  [textType],
  regclassType,
  ([name], context) => BigInt(namesOf(context).oidOf('class', name)),
  IN_SESSION,
);

const MISSING = [
  'undefinedTable',
  'undefinedObject',
  'undefinedFunction',
  'ambiguousFunction',
  'invalidSchemaName',
];

/** `to_regclass` and its kin give NULL where a cast would fail. */
function finderOf(type: IdentifierType) {
  const find = (name: string, context: CallContext) => {
    try {
      return BigInt(namesOf(context).oidOf(type.objectKind, name));
    } catch (error) {
      if (error instanceof SqlError && MISSING.includes(error.condition)) return null;
      throw error;
    }
  };
  return scalar(
    `to_${type.name}`,
    [textType],
    type,
    ([name], context) => find(name, context),
    IN_SESSION,
  );
}

const formatType = defineNullableFunction({
  name: 'format_type',
  parameters: [oidType, int4Type],
  result: textType,
  ...IN_SESSION,
  call([oid, modifier], context) {
    if (oid === null) return null;
    return oid === 0n
      ? '-'
      : (namesOf(context).nameOf('type', Number(oid), modifier ?? undefined) ?? '???');
  },
});

function integerToByte(value: number): number {
  if (value >= -128 && value <= 127) return value & 0xff;
  throw new SqlError('numericValueOutOfRange', '"char" out of range');
}

export const catalogTypeFamily: FunctionFamily = {
  functions: [...identifierTypes.map(finderOf), formatType],
  casts: [
    ...identifierTypes.flatMap(castsOf),
    { source: textType, target: regclassType, context: 'implicit', function: relationNamed },
    { source: varcharType, target: regclassType, context: 'implicit', function: relationNamed },
    defineCast(byteCharacterType, textType, 'implicit', byteText),
    defineCast(byteCharacterType, bpcharType, 'assignment', byteText),
    defineCast(textType, byteCharacterType, 'assignment', firstByte),
    defineCast(varcharType, byteCharacterType, 'assignment', firstByte),
    defineCast(bpcharType, byteCharacterType, 'assignment', firstByte),
    defineCast(byteCharacterType, int4Type, 'explicit', (byte) => (byte << 24) >> 24),
    defineCast(int4Type, byteCharacterType, 'explicit', integerToByte),
  ],
};
