import type { TypeDefinition } from './definition.ts';
import { compareFloats } from './float-arithmetic.ts';
import { DOUBLE, formatFloat, parseFloatText, SINGLE } from './float-text.ts';
import { binaryForm, exactly } from './input.ts';
import { TypeOid } from './sql-type.ts';

/** Held as the double of the same value. */
export const float4Type: TypeDefinition<number> = {
  oid: TypeOid.float4,
  name: 'float4',
  displayName: SINGLE.displayName,
  category: 'numeric',
  length: 4,
  layout: 'float64',
  parse: (text) => parseFloatText(text, SINGLE),
  format: (value, context) => formatFloat(value, SINGLE, context.extraFloatDigits),
  parseBinary: (bytes) => exactly(4, bytes).readFloatBE(),
  formatBinary: (value) => binaryForm(4, (bytes) => bytes.writeFloatBE(value)),
  compare: compareFloats,
};

export const float8Type: TypeDefinition<number> = {
  oid: TypeOid.float8,
  name: 'float8',
  displayName: DOUBLE.displayName,
  category: 'numeric',
  preferred: true,
  length: 8,
  layout: 'float64',
  parse: (text) => parseFloatText(text, DOUBLE),
  format: (value, context) => formatFloat(value, DOUBLE, context.extraFloatDigits),
  parseBinary: (bytes) => exactly(8, bytes).readDoubleBE(),
  formatBinary: (value) => binaryForm(8, (bytes) => bytes.writeDoubleBE(value)),
  compare: compareFloats,
};
