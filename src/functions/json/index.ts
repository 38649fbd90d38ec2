import { SqlError } from '../../errors/sql-error.ts';
import { boolType } from '../../types/boolean.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { type Jsonb, kindOf, scalarText } from '../../types/json/binary.ts';
import { jsonbType, jsonType } from '../../types/json/definitions.ts';
import type { JsonKind } from '../../types/json/reader.ts';
import { formatJsonb, parseJsonb } from '../../types/json/text.ts';
import { numericType } from '../../types/numeric/definition.ts';
import { parseNumeric } from '../../types/numeric/text.ts';
import { textType } from '../../types/text.ts';
import type { Datum } from '../../types/value.ts';
import { defineCast } from '../cast.ts';
import { type CastDeclaration, type FunctionFamily, scalar } from '../declaration.ts';
import { numberCasts } from '../numbers/casts.ts';
import { buildingFunctions, jsonOnlyFunctions } from './building.ts';
import { type Dialect, json, jsonb } from './dialects.ts';
import { editingFunctions, stripNulls } from './editing.ts';
import { readingFunctions } from './reading.ts';
import { recordFunctions } from './records.ts';
import { searchingFunctions } from './searching.ts';

function textOfKind(value: Jsonb, kind: JsonKind, target: TypeDefinition): string {
  if (kindOf(value) === kind) return scalarText(value);
  const found = kindOf(value) === 'number' ? 'numeric' : kindOf(value);
  throw new SqlError(
    'invalidParameterValue',
    `cannot cast jsonb ${found} to type ${target.displayName}`,
  );
}

const numberOf = (value: Jsonb, target: TypeDefinition) =>
  parseNumeric(textOfKind(value, 'number', target));

/** A number goes on as a numeric does. */
function byWayOfNumeric({
  source,
  target,
  function: fromNumeric,
}: CastDeclaration): CastDeclaration[] {
  if (source !== numericType || !fromNumeric) return [];
  const declared = scalar(target.name, [jsonbType], target, ([value], context) =>
    fromNumeric.call([numberOf(value, target)], context, [source]),
  );
  return [{ source: jsonbType, target, context: 'explicit', function: declared }];
}

function commonFunctions<T extends Datum>(dialect: Dialect<T>) {
  return [
    ...readingFunctions(dialect),
    ...buildingFunctions(dialect),
    ...recordFunctions(dialect),
    stripNulls(dialect),
  ];
}

export const jsonFamily: FunctionFamily = {
  functions: [
    ...commonFunctions(json),
    ...commonFunctions(jsonb),
    ...jsonOnlyFunctions,
    ...searchingFunctions,
    ...editingFunctions,
    scalar('jsonb_pretty', [jsonbType], textType, ([value]) => formatJsonb(value, '\n')),
  ],
  casts: [
    defineCast(jsonType, jsonbType, 'assignment', parseJsonb),
    defineCast(jsonbType, jsonType, 'assignment', formatJsonb),
    defineCast(
      jsonbType,
      boolType,
      'explicit',
      (value) => textOfKind(value, 'boolean', boolType) === 'true',
    ),
    defineCast(jsonbType, numericType, 'explicit', (value) => numberOf(value, numericType)),
    ...numberCasts.flatMap(byWayOfNumeric),
  ],
};
