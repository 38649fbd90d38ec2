/** The functions that fill records from objects. */
import { SqlError } from '../../errors/sql-error.ts';
import { shapedAs } from '../../types/arrays/dimensions.ts';
import { boolType } from '../../types/boolean.ts';
import type { FormatContext } from '../../types/definition.ts';
import { anyElementType } from '../../types/polymorphic.ts';
import { elementTypeOf, parseValue, recordType } from '../../types/registry.ts';
import {
  baseTypeOf,
  type Field,
  fieldsOf,
  type SqlType,
  TypeOid,
  type TypeReference,
} from '../../types/sql-type.ts';
import { type Datum, isRecord, type RecordDatum, type Value } from '../../types/value.ts';
import {
  defineNullableFunction,
  defineTableFunction,
  type FunctionDeclaration,
  type TableColumn,
} from '../declaration.ts';
import { type Dialect, expectKind } from './dialects.ts';

/** Reads JSON values as SQL types, for one call of one function. */
class Filler<T extends Datum> {
  constructor(
    private readonly dialect: Dialect<T>,
    private readonly functionName: string,
    private readonly context: FormatContext,
  ) {}

  /** A field that the object lacks keeps the value that it has in `base`. */
  record(object: T, fields: readonly Field[], base: Value): RecordDatum {
    const members = new Map(
      this.dialect.members(expectKind(this.dialect, object, 'object', this.functionName)),
    );
    const values = fields.map(({ name, type }, at) => {
      const [member, old] = [members.get(name), isRecord(base) ? base.values[at] : null];
      return member === undefined ? old : this.value(member, type, old);
    });
    return { fields, values };
  }

  records(array: T, fields: readonly Field[], base: Value): RecordDatum[] {
    const objects = this.dialect.elements(
      expectKind(this.dialect, array, 'array', this.functionName),
    );
    return objects.map((object) => this.record(object, fields, base));
  }

  private value(value: T, declared: SqlType, old: Value): Value {
    const { dialect, context } = this;
    const type = baseTypeOf(declared);
    const kind = dialect.kind(value);
    if (kind === 'null') return null;
    if (type.oid === TypeOid.json || type.oid === TypeOid.jsonb)
      return parseValue(dialect.toJson(value), type, context);
    const [element, fields] = kind === 'string' ? [] : [elementTypeOf(type), fieldsOf(type)];
    if (element) return this.array(value, element);
    if (fields) return this.record(value, fields, old);
    return parseValue(dialect.text(value) ?? '', type, context);
  }

  /** It has as many dimensions as there are arrays around its first element. */
  private array(value: T, element: SqlType): Value {
    const lengths: number[] = [];
    let items = [value];
    do {
      const rows = items.map((item) => this.elements(item));
      if (rows.some(({ length }) => length !== rows[0].length)) {
        throw new SqlError('invalidTextRepresentation', 'malformed JSON array', {
          detail: 'Multidimensional arrays must have sub-arrays with matching dimensions.',
        });
      }
      lengths.push(rows[0].length);
      items = rows.flat();
    } while (items.length > 0 && this.dialect.kind(items[0]) === 'array');
    const dimensions = lengths.map((length) => ({ lower: 1, length }));
    return shapedAs(
      dimensions,
      items.map((item) => this.value(item, element, null)),
    );
  }

  private elements(value: T): T[] {
    if (this.dialect.kind(value) === 'array') return this.dialect.elements(value);
    throw new SqlError('invalidTextRepresentation', 'expected JSON array');
  }
}

/** From the type, the value of an anonymous record, or the query's list of columns. */
function fieldsToFill(
  name: string,
  type: TypeReference,
  base: Value,
  columns: readonly TableColumn[],
): readonly Field[] {
  const fields = isRecord(base) ? base.fields : fieldsOf(baseTypeOf(type));
  if (fields) return fields;
  if (type.oid !== TypeOid.record) {
    throw new SqlError('datatypeMismatch', `first argument of ${name} must be a row type`);
  }
  if (columns.length > 0) return columns.map((column, at) => ({ ...column, number: at + 1 }));
  throw new SqlError('featureNotSupported', `could not determine row type for result of ${name}`, {
    hint: 'Give a record that is not NULL, or call the function in FROM with a list of columns.',
  });
}

const FROM_INPUT = { volatility: 'stable', readsInput: true } as const;

export function recordFunctions<T extends Datum>(dialect: Dialect<T>): FunctionDeclaration[] {
  const { type } = dialect;
  const [populate, populateSet, to, toSet] = [
    'populate_record',
    'populate_recordset',
    'to_record',
    'to_recordset',
  ].map((name) => `${type.name}_${name}`);
  // Those of json take a third argument, which PostgreSQL has long ignored.
  const [extra, options] =
    type.oid === TypeOid.json
      ? [
          [boolType],
          { defaults: [false], parameterNames: ['base', 'from_json', 'use_json_as_text'] },
        ]
      : [[], {}];
  return [
    defineNullableFunction({
      ...FROM_INPUT,
      ...options,
      name: populate,
      parameters: [anyElementType, type, ...extra],
      result: anyElementType,
      call([base, object], context, [baseType]) {
        const fields = fieldsToFill(populate, baseType, base, []);
        return object === null
          ? base
          : new Filler(dialect, populate, context).record(object, fields, base);
      },
    }),
    defineTableFunction({
      ...FROM_INPUT,
      ...options,
      name: populateSet,
      strict: false,
      parameters: [anyElementType, type, ...extra],
      result: anyElementType,
      rows([base, array], context, { argumentTypes, columns }) {
        const fields = fieldsToFill(populateSet, argumentTypes[0], base, columns);
        return array === null
          ? []
          : new Filler(dialect, populateSet, context).records(array, fields, base);
      },
    }),
    // It gives one row, but only a table function learns the query's list of columns.
    defineTableFunction({
      ...FROM_INPUT,
      name: to,
      strict: false,
      parameters: [type],
      result: recordType,
      rows([object], context, { columns }) {
        const fields = fieldsToFill(to, recordType, null, columns);
        return [
          object === null ? null : new Filler(dialect, to, context).record(object, fields, null),
        ];
      },
    }),
    defineTableFunction({
      ...FROM_INPUT,
      name: toSet,
      parameters: [type],
      result: recordType,
      rows: ([array], context, { columns }) =>
        new Filler(dialect, toSet, context).records(
          array,
          fieldsToFill(toSet, recordType, null, columns),
          null,
        ),
    }),
  ];
}
