import { required } from '../errors/invariant.ts';
import type { SqlType } from '../types/sql-type.ts';
import { basicFamilies } from './basic-families.ts';
import { comparedAs, comparisonFamily } from './comparisons.ts';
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

const families = [comparisonFamily, ...basicFamilies, ...datetimeFamilies];
const casts = families.flatMap((family) => family.casts ?? []);

export const builtInFunctions: readonly FunctionDeclaration[] = [
  ...new Set([
    ...families.flatMap((family) => family.functions),
    ...casts.flatMap((cast) => cast.function ?? []),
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
const byId = new Map(builtInFunctions.map((declared) => [declared.id, declared]));
const byName = indexBy(builtInFunctions, ({ name }) => name);
const byOperator = indexBy(scalars, ({ operator }) => operator);
const castsByTypes = new Map(casts.map((cast) => [`${cast.source.oid}>${cast.target.oid}`, cast]));

export function functionsNamed(name: string): readonly FunctionDeclaration[] {
  return byName.get(name) ?? [];
}

export function operatorsNamed(operator: string): readonly ScalarFunction[] {
  return byOperator.get(operator) ?? [];
}

export function findCast(sourceOid: number, targetOid: number): CastDeclaration | undefined {
  return castsByTypes.get(`${sourceOid}>${targetOid}`);
}

/** The function that compares two values of one type, if the type has an order. */
export function findComparison(comparison: Comparison, type: SqlType): ScalarFunction | undefined {
  const oid = comparedAs(type.oid);
  return operatorsNamed(comparison).find(
    (declared) => declared.comparison && declared.parameters[0].oid === oid,
  );
}

export function scalarFunction(id: FunctionId): ScalarFunction {
  const declared = byId.get(id);
  return required(declared?.kind === 'scalar' ? declared : undefined, id);
}

export function aggregateFunction(id: FunctionId): AggregateFunction {
  const declared = byId.get(id);
  return required(declared?.kind === 'aggregate' ? declared : undefined, id);
}

export function tableFunction(id: FunctionId): TableFunction {
  const declared = byId.get(id);
  return required(declared?.kind === 'table' ? declared : undefined, id);
}
