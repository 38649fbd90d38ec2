import { required } from '../../errors/invariant.ts';
import type { ModifierRules, TypeDefinition } from '../definition.ts';
import { memberOrder, type Order } from '../members.ts';
import { plainType } from '../sql-type.ts';
import type { ArrayDatum, Datum } from '../value.ts';
import { formatBinaryArray, parseBinaryArray } from './binary.ts';
import { arrayCodec } from './codec.ts';
import { mapElements } from './dimensions.ts';
import { formatArray, parseArray } from './text.ts';

/** PostgreSQL's OIDs of array types, by the name of the built-in element type. */
const ARRAY_OIDS: Readonly<Partial<Record<string, number>>> = {
  json: 199,
  bool: 1000,
  bytea: 1001,
  char: 1002,
  name: 1003,
  int2: 1005,
  int4: 1007,
  regproc: 1008,
  text: 1009,
  bpchar: 1014,
  varchar: 1015,
  int8: 1016,
  float4: 1021,
  float8: 1022,
  oid: 1028,
  timestamp: 1115,
  date: 1182,
  time: 1183,
  timestamptz: 1185,
  interval: 1187,
  numeric: 1231,
  timetz: 1270,
  refcursor: 2201,
  regprocedure: 2207,
  regoper: 2208,
  regoperator: 2209,
  regclass: 2210,
  regtype: 2211,
  record: 2287,
  uuid: 2951,
  jsonb: 3807,
  regnamespace: 4090,
  regrole: 4097,
  regcollation: 4192,
};

/** Nothing for a type that has no array type, as an array has none. */
export function arrayOidOf({ name, shape }: TypeDefinition): number | undefined {
  return shape && 'arrayOid' in shape ? shape.arrayOid : ARRAY_OIDS[name];
}

const definitions = new WeakMap<TypeDefinition, TypeDefinition<ArrayDatum>>();

/** The one definition of arrays of this type. */
export function arrayOf<T extends Datum>(element: TypeDefinition<T>): TypeDefinition<ArrayDatum<T>>;
export function arrayOf(element: TypeDefinition): TypeDefinition<ArrayDatum> {
  let definition = definitions.get(element);
  if (!definition) definitions.set(element, (definition = define(element)));
  return definition;
}

function define(element: TypeDefinition): TypeDefinition<ArrayDatum> {
  return {
    oid: required(arrayOidOf(element), `array type of ${element.name}`),
    shape: element.shape && { kind: 'array', element: plainType(element) },
    name: `_${element.name}`,
    displayName: `${element.displayName}[]`,
    category: element.category === 'pseudo' ? 'pseudo' : 'array',
    length: -1,
    layout: 'blob',
    element,
    blob: arrayCodec(element),
    modifiers: element.modifiers && forEachElement(element.modifiers),
    contextual: element.contextual,
    usesNames: element.usesNames,
    parse: (text, context, modifier) =>
      mapElements(parseArray(text), (part) => element.parse(part, context, modifier)),
    format: (array, context) => formatArray(array, (value) => element.format(value, context)),
    parseBinary: (bytes) => parseBinaryArray(bytes, element),
    formatBinary: (array) => formatBinaryArray(array, element),
    compare: element.compare && arrayOrder(memberOrder(element)),
  };
}

/** An array's modifier is that of its elements. */
function forEachElement(rules: ModifierRules<Datum>): ModifierRules<ArrayDatum> {
  return {
    encode: (numbers) => rules.encode(numbers),
    describe: (modifier) => `${rules.describe(modifier)}[]`,
    apply: (array, modifier, explicit) =>
      mapElements(array, (value) => rules.apply(value, modifier, explicit)),
  };
}

/** By the elements in storage order. Only between equal contents do the dimensions count. */
function arrayOrder(order: Order): (left: ArrayDatum, right: ArrayDatum) => number {
  return (left, right) => {
    const shared = Math.min(left.elements.length, right.elements.length);
    for (let index = 0; index < shared; index++) {
      const side = order(left.elements[index], right.elements[index]);
      if (side !== 0) return side;
    }
    return (
      left.elements.length - right.elements.length ||
      left.dimensions.length - right.dimensions.length ||
      compareDimensions(left, right, 'length') ||
      compareDimensions(left, right, 'lower')
    );
  };
}

function compareDimensions(left: ArrayDatum, right: ArrayDatum, part: 'length' | 'lower'): number {
  const at = left.dimensions.findIndex((own, index) => own[part] !== right.dimensions[index][part]);
  return at < 0 ? 0 : left.dimensions[at][part] - right.dimensions[at][part];
}
