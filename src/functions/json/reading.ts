/** The functions that take a part of a value, or list its parts. */
import { arrayOf } from '../../types/arrays/definition.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { int4Type } from '../../types/integers.ts';
import { recordType } from '../../types/registry.ts';
import { textType } from '../../types/text.ts';
import type { Datum } from '../../types/value.ts';
import { defineTableFunction, type FunctionDeclaration, scalar } from '../declaration.ts';
import { type Dialect, expectKind, indexOf, jsonb } from './dialects.ts';

/** Each of these functions comes twice: giving JSON, and giving text. */
interface Output<T extends Datum> {
  readonly suffix: string;
  /** What its operators end with. */
  readonly arrow: string;
  readonly type: TypeDefinition;
  readonly convert: (value: T) => Datum | null;
}

export function atPath<T extends Datum>(
  dialect: Dialect<T>,
  value: T,
  path: readonly (string | null)[],
): T | undefined {
  return path.reduce<T | undefined>((part, step) => {
    if (part === undefined || step === null) return undefined;
    if (dialect.kind(part) === 'object') return dialect.field(part, step);
    const index = dialect.kind(part) === 'array' ? indexOf(step) : undefined;
    return index === undefined ? undefined : dialect.elements(part).at(index);
  }, value);
}

function elementOf<T extends Datum>(dialect: Dialect<T>, value: T, index: number): T | undefined {
  const kind = dialect.kind(value);
  if (kind === 'array') return dialect.elements(value).at(index);
  // As in PostgreSQL, a jsonb scalar passes for an array of itself.
  return dialect.type === jsonb.type && kind !== 'object' ? [value].at(index) : undefined;
}

function accessors<T extends Datum>(dialect: Dialect<T>, output: Output<T>): FunctionDeclaration[] {
  const { type } = dialect;
  const named = (middle: string) => `${type.name}_${middle}${output.suffix}`;
  const give = (part: T | undefined) => (part === undefined ? null : output.convert(part));
  const operator = `-${output.arrow}`;
  return [
    scalar(
      named('object_field'),
      [type, textType],
      output.type,
      ([value, key]) => (dialect.kind(value) === 'object' ? give(dialect.field(value, key)) : null),
      { operator, parameterNames: ['from_json', 'field_name'] },
    ),
    scalar(
      named('array_element'),
      [type, int4Type],
      output.type,
      ([value, index]) => give(elementOf(dialect, value, index)),
      { operator, parameterNames: ['from_json', 'element_index'] },
    ),
    scalar(
      named('extract_path'),
      [type, arrayOf(textType)],
      output.type,
      ([value, path]) => give(atPath(dialect, value, path.elements)),
      { operator: `#${output.arrow}`, gathers: true, parameterNames: ['from_json', 'path_elems'] },
    ),
    defineTableFunction({
      name: named('array_elements'),
      parameters: [type],
      parameterNames: ['from_json'],
      result: output.type,
      outputs: [{ name: 'value', type: output.type }],
      rows: ([value]) =>
        dialect.elements(expectKind(dialect, value, 'array', named('array_elements'))).map(give),
    }),
    defineTableFunction({
      name: named('each'),
      parameters: [type],
      parameterNames: ['from_json'],
      result: recordType,
      outputs: [
        { name: 'key', type: textType },
        { name: 'value', type: output.type },
      ],
      rows: ([value]) =>
        dialect
          .members(expectKind(dialect, value, 'object', named('each')))
          .map(([key, part]) => [key, give(part)]),
    }),
  ];
}

export function readingFunctions<T extends Datum>(dialect: Dialect<T>): FunctionDeclaration[] {
  const { type } = dialect;
  const [arrayLength, objectKeys] = [`${type.name}_array_length`, `${type.name}_object_keys`];
  return [
    ...accessors(dialect, { suffix: '', arrow: '>', type, convert: (value) => value }),
    ...accessors(dialect, {
      suffix: '_text',
      arrow: '>>',
      type: textType,
      convert: (value) => dialect.text(value),
    }),
    scalar(`${type.name}_typeof`, [type], textType, ([value]) => dialect.kind(value)),
    scalar(
      arrayLength,
      [type],
      int4Type,
      ([value]) => dialect.elements(expectKind(dialect, value, 'array', arrayLength)).length,
    ),
    defineTableFunction({
      name: objectKeys,
      parameters: [type],
      result: textType,
      rows: ([value]) =>
        dialect.members(expectKind(dialect, value, 'object', objectKeys)).map(([key]) => key),
    }),
  ];
}
