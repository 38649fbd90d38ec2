/** The functions and aggregates that make JSON of SQL values. The spacing is PostgreSQL's. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { subscriptError } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import type { FormatContext, TypeDefinition } from '../../types/definition.ts';
import { jsonType } from '../../types/json/definitions.ts';
import { quoteJson } from '../../types/json/reader.ts';
import { anyArrayType, anyElementType } from '../../types/polymorphic.ts';
import { anyType } from '../../types/pseudo.ts';
import { recordType } from '../../types/registry.ts';
import { textType } from '../../types/text.ts';
import type { ArrayDatum, Datum, Value } from '../../types/value.ts';
import {
  defineAggregate,
  defineNullableFunction,
  type FunctionDeclaration,
  scalar,
} from '../declaration.ts';
import type { Dialect } from './dialects.ts';
import { isStructured, toJson, toKey } from './from-sql.ts';

/** The text of a date or a float depends on the settings. */
const STABLE = { volatility: 'stable' } as const;

type Builder = (
  values: readonly Value[],
  context: FormatContext,
  types: readonly TypeDefinition[],
) => string;

const buildArray: Builder = (values, context, types) =>
  `[${values.map((value, at) => toJson(value, types[at], context)).join(', ')}]`;

const buildObject: Builder = (values, context, types) => {
  if (values.length % 2 !== 0) {
    throw new SqlError('invalidParameterValue', 'argument list must have even number of elements');
  }
  return objectOf(values.length / 2, (at) => [
    toKey(values[2 * at], types[2 * at], context),
    toJson(values[2 * at + 1], types[2 * at + 1], context),
  ]);
};

function objectOf(count: number, memberAt: (at: number) => readonly [string, string]): string {
  return `{${Array.from({ length: count }, (_, at) => memberAt(at).join(' : ')).join(', ')}}`;
}

function textMember(key: string | null, value: string | null): [string, string] {
  if (key === null)
    throw new SqlError('nullValueNotAllowed', 'null value not allowed for object key');
  return [quoteJson(key), value === null ? 'null' : quoteJson(value)];
}

function objectOfPairs({ dimensions, elements }: ArrayDatum<string>): string {
  if (dimensions.length > 2) throw subscriptError('wrong number of array subscripts');
  if (dimensions.length === 2 && dimensions[1].length !== 2)
    throw subscriptError('array must have two columns');
  if (elements.length % 2 !== 0) throw subscriptError('array must have even number of elements');
  return objectOf(elements.length / 2, (at) => textMember(elements[2 * at], elements[2 * at + 1]));
}

function objectOfLists(keys: ArrayDatum<string>, values: ArrayDatum<string>): string {
  if (keys.dimensions.length > 1 || keys.dimensions.length !== values.dimensions.length) {
    throw subscriptError('wrong number of array subscripts');
  }
  if (keys.elements.length !== values.elements.length)
    throw subscriptError('mismatched array dimensions');
  return objectOf(keys.elements.length, (at) => textMember(keys.elements[at], values.elements[at]));
}

function aggregates<T extends Datum>(dialect: Dialect<T>): FunctionDeclaration[] {
  const { type } = dialect;
  const common = { result: type, orderSensitive: true, acceptsNulls: true, start: () => '' };
  return [
    defineAggregate({
      ...common,
      name: `${type.name}_agg`,
      parameters: [anyElementType],
      update(state, [value], [valueType], context) {
        const separator = value !== null && isStructured(valueType) ? ', \n ' : ', ';
        return (state && state + separator) + toJson(value, valueType, context);
      },
      finish: (state) => (state ? dialect.fromJson(`[${state}]`) : null),
    }),
    defineAggregate({
      ...common,
      name: `${type.name}_object_agg`,
      parameters: [anyType, anyType],
      update: (state, [key, value], [keyType, valueType], context) =>
        `${state && `${state}, `}${toKey(key, keyType, context)} : ${toJson(value, valueType, context)}`,
      finish: (state) => (state ? dialect.fromJson(`{ ${state} }`) : null),
    }),
  ];
}

export function buildingFunctions<T extends Datum>(dialect: Dialect<T>): FunctionDeclaration[] {
  const { type } = dialect;
  const texts = arrayOf(textType);
  const builders = Object.entries({ array: buildArray, object: buildObject }).flatMap(
    ([kind, build]) =>
      [[], [anyType]].map((parameters) =>
        defineNullableFunction({
          ...STABLE,
          name: `${type.name}_build_${kind}`,
          parameters,
          variadic: parameters.length > 0,
          result: type,
          call: (values, context, types) => dialect.fromJson(build(values, context, types)),
        }),
      ),
  );
  return [
    ...builders,
    ...aggregates(dialect),
    scalar(
      `to_${type.name}`,
      [anyElementType],
      type,
      ([value], context, [valueType]) => dialect.fromJson(toJson(value, valueType, context)),
      STABLE,
    ),
    scalar(`${type.name}_object`, [texts], type, ([pairs]) =>
      dialect.fromJson(objectOfPairs(pairs)),
    ),
    scalar(`${type.name}_object`, [texts, texts], type, ([keys, values]) =>
      dialect.fromJson(objectOfLists(keys, values)),
    ),
  ];
}

const withLineEnds: Builder = ([value, isPretty], context, [type]) =>
  toJson(value, type, context, isPretty ? ',\n ' : ',');

export const jsonOnlyFunctions: readonly FunctionDeclaration[] = [
  scalar('array_to_json', [anyArrayType], jsonType, withLineEnds, STABLE),
  scalar('array_to_json', [anyArrayType, boolType], jsonType, withLineEnds, STABLE),
  scalar('row_to_json', [recordType], jsonType, withLineEnds, STABLE),
  scalar('row_to_json', [recordType, boolType], jsonType, withLineEnds, STABLE),
];
