import { required } from '../errors/invariant.ts';
import { type SqlType, TypeOid } from '../types/sql-type.ts';
import { arrayFamilies } from './arrays/index.ts';
import { type Quantifier, quantify } from './arrays/quantifiers.ts';
import { basicFamilies } from './basic-families.ts';
import { comparisonFamily, comparisonParameter } from './comparisons.ts';
import { datetimeFamilies } from './datetime/index.ts';
import type {
  AggregateFunction,
  CastDeclaration,
  Comparison,
  FunctionDeclaration,
  FunctionId,
  ScalarFunction,
  TableFunction,
} from './declaration.ts';
import { collectRows, routineDeclarations } from './routines.ts';
import { takingArray } from './spreading.ts';
import type { WindowFunction } from './windows/declaration.ts';

const families = [comparisonFamily, ...basicFamilies, ...datetimeFamilies, ...arrayFamilies];
const casts = families.flatMap((family) => family.casts ?? []);

export const builtInFunctions: readonly FunctionDeclaration[] = [
  ...new Set([
    ...families.flatMap((family) => family.functions),
    ...casts.flatMap((cast) => cast.function ?? []),
    collectRows,
  ]),
];

function indexBy<T>(items: readonly T[], keyOf: (item: T) => string | undefined): Map<string, T[]> {
  const index = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) index.set(key, [...(index.get(key) ?? []), item]);
  }
  return index;
}

const scalars = builtInFunctions.filter((declared) => declared.kind === 'scalar');
const arrayForms = new Map(
  scalars.filter((it) => it.variadic && !it.internal).map((it) => [it.id, takingArray(it)]),
);
const quantifiedForms = scalars
  .filter(({ operator, result }) => operator && result.oid === TypeOid.bool)
  .flatMap((operator) => [quantify(operator, 'any'), quantify(operator, 'all')]);
const byId = new Map(
  [...builtInFunctions, ...arrayForms.values(), ...quantifiedForms].map((it) => [it.id, it]),
);
const byName = indexBy(builtInFunctions, ({ name, internal }) => (internal ? undefined : name));
const byOperator = indexBy(scalars, ({ operator }) => operator);
const castsByTypes = new Map(casts.map((cast) => [`${cast.source.oid}>${cast.target.oid}`, cast]));

export function functionsNamed(name: string): readonly FunctionDeclaration[] {
  return byName.get(name) ?? [];
}

/** What `f(..., VARIADIC array)` calls. That is the function itself, unless it is variadic. */
export function arrayFormOf(declared: FunctionDeclaration): FunctionDeclaration {
  return arrayForms.get(declared.id) ?? declared;
}

/** What `value operator ANY (array)` calls, for an operator that gives a boolean. */
export function quantifiedFormOf({ id }: ScalarFunction, quantifier: Quantifier): ScalarFunction {
  return scalarFunction(`${id} ${quantifier}`);
}

export function operatorsNamed(operator: string): readonly ScalarFunction[] {
  return byOperator.get(operator) ?? [];
}

export function findCast(sourceOid: number, targetOid: number): CastDeclaration | undefined {
  return castsByTypes.get(`${sourceOid}>${targetOid}`);
}

/** The function that compares two values of one type, if the type has an order. */
export function findComparison(comparison: Comparison, type: SqlType): ScalarFunction | undefined {
  const oid = comparisonParameter(type);
  return operatorsNamed(comparison).find(
    (declared) => declared.comparison && declared.parameters[0].oid === oid,
  );
}

export function scalarFunction(id: FunctionId): ScalarFunction {
  const declared = byId.get(id) ?? routineDeclarations(id)?.scalar;
  return required(declared?.kind === 'scalar' ? declared : undefined, id);
}

export function aggregateFunction(id: FunctionId): AggregateFunction {
  const declared = byId.get(id);
  return required(declared?.kind === 'aggregate' ? declared : undefined, id);
}

/** What may stand before OVER. */
export function windowedFunction(id: FunctionId): AggregateFunction | WindowFunction {
  const declared = byId.get(id);
  return declared?.kind === 'window' ? declared : aggregateFunction(id);
}

export function tableFunction(id: FunctionId): TableFunction {
  const declared = byId.get(id) ?? routineDeclarations(id)?.table;
  return required(declared?.kind === 'table' ? declared : undefined, id);
}
