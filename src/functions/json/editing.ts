/** The functions that give a changed copy of a value. */
import { SqlError } from '../../errors/sql-error.ts';
import { arrayOf } from '../../types/arrays/definition.ts';
import { subscriptError } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import { int4Type } from '../../types/integers.ts';
import {
  encodeJsonb,
  isContainer,
  type Jsonb,
  JSONB_NULL,
  kindOf,
  membersOf,
  partsOf,
} from '../../types/json/binary.ts';
import { jsonbType } from '../../types/json/definitions.ts';
import { JsonReader, quoteJson } from '../../types/json/reader.ts';
import { textType } from '../../types/text.ts';
import type { ArrayDatum, Datum } from '../../types/value.ts';
import { defineNullableFunction, type FunctionDeclaration, scalar } from '../declaration.ts';
import { type Dialect, jsonb } from './dialects.ts';
import { editAtPath, type PathEdit } from './path-edit.ts';
import { atPath } from './reading.ts';
import { isString } from './searching.ts';

const texts = arrayOf(textType);

const invalid = (message: string) => new SqlError('invalidParameterValue', message);

function listOf({ dimensions, elements }: ArrayDatum<string>): readonly (string | null)[] {
  if (dimensions.length > 1) throw subscriptError('wrong number of array subscripts');
  return elements;
}

function concatenate(left: Jsonb, right: Jsonb): Jsonb {
  if (kindOf(left) === 'object' && kindOf(right) === 'object') {
    return encodeJsonb(new Map([...membersOf(left), ...membersOf(right)]));
  }
  return encodeJsonb(
    [left, right].flatMap((side) => (kindOf(side) === 'array' ? partsOf(side) : [side])),
  );
}

function withoutKeys(value: Jsonb, keys: readonly (string | null)[]): Jsonb {
  if (!isContainer(value)) throw invalid('cannot delete from scalar');
  if (kindOf(value) === 'object')
    return encodeJsonb(new Map(membersOf(value).filter(([key]) => !keys.includes(key))));
  const isNamed = (element: Jsonb) => keys.some((key) => key !== null && isString(element, key));
  return encodeJsonb(partsOf(value).filter((element) => !isNamed(element)));
}

function withoutElement(value: Jsonb, index: number): Jsonb {
  if (!isContainer(value)) throw invalid('cannot delete from scalar');
  if (kindOf(value) === 'object') throw invalid('cannot delete from object using integer index');
  return editAtPath(value, { action: 'delete', path: [String(index)], value: JSONB_NULL });
}

function edit(
  whole: Jsonb,
  action: PathEdit['action'],
  steps: ArrayDatum<string>,
  value = JSONB_NULL,
): Jsonb {
  const path = listOf(steps);
  if (!isContainer(whole))
    throw invalid(`cannot ${action === 'delete' ? 'delete' : 'set'} path in scalar`);
  const needsTarget = action === 'replace' || action === 'delete';
  return needsTarget && partsOf(whole).length === 0
    ? whole
    : editAtPath(whole, { action, path, value });
}

const SET_PARAMETERS = ['jsonb_in', 'path', 'replacement', 'create_if_missing'];

const setLax = defineNullableFunction({
  name: 'jsonb_set_lax',
  parameters: [jsonbType, texts, jsonbType, boolType, textType],
  parameterNames: [...SET_PARAMETERS, 'null_value_treatment'],
  defaults: [true, 'use_json_null'],
  result: jsonbType,
  call([whole, path, value, creates, treatment]) {
    if (whole === null || path === null || creates === null) return null;
    if (treatment !== null && (value !== null || treatment === 'use_json_null')) {
      return edit(whole, creates ? 'set' : 'replace', path, value ?? JSONB_NULL);
    }
    if (treatment === 'delete_key') return edit(whole, 'delete', path);
    if (treatment === 'return_target') return whole;
    if (treatment === 'raise_exception')
      throw new SqlError('nullValueNotAllowed', 'JSON value must not be null');
    throw invalid(
      'null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"',
    );
  },
});

/** `value[a][b]`, with the subscripts as text. */
export const jsonbPart = scalar(
  'jsonb_subscript',
  [jsonbType, textType],
  jsonbType,
  ([whole, ...path]) => atPath(jsonb, whole, path.map(String)) ?? null,
  { internal: true, variadic: true },
);

/** After the whole and its new part comes whether a NULL whole stands for an array, or an object. */
export const jsonbWithPart = defineNullableFunction({
  name: 'jsonb_with_subscript',
  internal: true,
  parameters: [jsonbType, jsonbType, boolType, textType],
  variadic: true,
  result: jsonbType,
  call([whole, value, isArray, ...steps]) {
    if (steps.includes(null))
      throw new SqlError('nullValueNotAllowed', 'jsonb subscript in assignment must not be null');
    const start = whole ?? encodeJsonb(isArray ? [] : new Map());
    return editAtPath(start, {
      action: 'assign',
      path: steps.map(String),
      value: value ?? JSONB_NULL,
    });
  },
});

export const editingFunctions: readonly FunctionDeclaration[] = [
  scalar(
    'jsonb_concat',
    [jsonbType, jsonbType],
    jsonbType,
    ([left, right]) => concatenate(left, right),
    { operator: '||' },
  ),
  scalar(
    'jsonb_delete',
    [jsonbType, textType],
    jsonbType,
    ([value, key]) => withoutKeys(value, [key]),
    { operator: '-' },
  ),
  scalar(
    'jsonb_delete',
    [jsonbType, int4Type],
    jsonbType,
    ([value, index]) => withoutElement(value, index),
    { operator: '-' },
  ),
  scalar(
    'jsonb_delete',
    [jsonbType, texts],
    jsonbType,
    ([value, keys]) => withoutKeys(value, listOf(keys)),
    { operator: '-', gathers: true, parameterNames: ['from_json', 'path_elems'] },
  ),
  scalar(
    'jsonb_delete_path',
    [jsonbType, texts],
    jsonbType,
    ([whole, path]) => edit(whole, 'delete', path),
    { operator: '#-' },
  ),
  scalar(
    'jsonb_set',
    [jsonbType, texts, jsonbType, boolType],
    jsonbType,
    ([whole, path, value, creates]) => edit(whole, creates ? 'set' : 'replace', path, value),
    { parameterNames: SET_PARAMETERS, defaults: [true] },
  ),
  scalar(
    'jsonb_insert',
    [jsonbType, texts, jsonbType, boolType],
    jsonbType,
    ([whole, path, value, after]) =>
      edit(whole, after ? 'insert-after' : 'insert-before', path, value),
    { parameterNames: SET_PARAMETERS.with(3, 'insert_after'), defaults: [false] },
  ),
  setLax,
  jsonbPart,
  jsonbWithPart,
];

function withoutNullFields(reader: JsonReader): string {
  const kind = reader.kind();
  const read = () => withoutNullFields(reader);
  if (kind === 'array') return `[${reader.elements(read).join()}]`;
  if (kind !== 'object') return kind === 'string' ? quoteJson(reader.string()) : reader.raw();
  const kept = reader.members(read).filter(([, value]) => value !== 'null');
  return `{${kept.map(([key, value]) => `${quoteJson(key)}:${value}`).join()}}`;
}

export function stripNulls<T extends Datum>(dialect: Dialect<T>): FunctionDeclaration {
  const { type } = dialect;
  return scalar(`${type.name}_strip_nulls`, [type], type, ([value]) =>
    dialect.fromJson(withoutNullFields(new JsonReader(dialect.toJson(value)))),
  );
}
