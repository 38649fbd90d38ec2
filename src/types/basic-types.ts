import { boolType } from './boolean.ts';
import { byteCharacterType } from './byte-character.ts';
import { byteaType } from './bytea.ts';
import type { TypeDefinition } from './definition.ts';
import { float4Type, float8Type } from './floats.ts';
import { int2Type, int4Type, int8Type, oidType } from './integers.ts';
import { jsonbType, jsonType } from './json/definitions.ts';
import { numericType } from './numeric/definition.ts';
import { identifierTypes } from './object-identifiers.ts';
import { anyType, unknownType, voidType } from './pseudo.ts';
import { refcursorType, triggerType } from './routine-types.ts';
import { bpcharType, nameType, textType, varcharType } from './text.ts';
import { uuidType } from './uuid.ts';

export const basicTypes: readonly TypeDefinition[] = [
  boolType,
  int2Type,
  int4Type,
  int8Type,
  oidType,
  ...identifierTypes,
  byteCharacterType,
  float4Type,
  float8Type,
  numericType,
  textType,
  varcharType,
  bpcharType,
  nameType,
  byteaType,
  unknownType,
  anyType,
  voidType,
  jsonType,
  jsonbType,
  uuidType,
  refcursorType,
  triggerType,
];
