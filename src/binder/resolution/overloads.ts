/** Picks among functions or operators of one name, by the manual's chapter "Type Conversion". */
import type { FunctionDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { functionsNamed, operatorsNamed } from '../../functions/registry.ts';
import type { TypeCategory, TypeDefinition } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import { TypeOid } from '../../types/sql-type.ts';
import { canCoerce } from './cast-paths.ts';

export interface Overload<Declared> {
  readonly declared: Declared;
  /** One for each argument, with a variadic parameter repeated. */
  readonly parameters: readonly TypeDefinition[];
}

export type Resolution<Declared> = Overload<Declared> | 'missing' | 'ambiguous';

type Types = readonly number[];

/** Longer calls are variadic and rare, and would let clients grow the cache without end. */
const LONGEST_CACHED_CALL = 4;

const functionCache = new Map<string, Overload<FunctionDeclaration>>();
const operatorCache = new Map<string, Overload<ScalarFunction>>();

export function resolveFunction(name: string, types: Types): Resolution<FunctionDeclaration> {
  return cached(functionCache, name, types, () => {
    const overloads = overloadsOf(functionsNamed(name), types.length);
    return exactMatch(overloads, types) ?? bestMatch(overloads, types);
  });
}

export function resolveOperator(name: string, types: Types): Resolution<ScalarFunction> {
  return cached(operatorCache, name, types, () => {
    const overloads = overloadsOf(operatorsNamed(name), types.length);
    // An untyped operand is first taken to have the other one's type.
    const known = types.find(isKnown) ?? TypeOid.unknown;
    const assumed = types.map((oid) => (isKnown(oid) ? oid : known));
    return exactMatch(overloads, assumed) ?? bestMatch(overloads, types);
  });
}

function cached<Declared>(
  cache: Map<string, Overload<Declared>>,
  name: string,
  types: Types,
  resolve: () => Resolution<Declared>,
): Resolution<Declared> {
  const key = `${types.join()} ${name}`;
  const known = cache.get(key);
  if (known) return known;
  const resolution = resolve();
  if (typeof resolution === 'object' && types.length <= LONGEST_CACHED_CALL) {
    cache.set(key, resolution);
  }
  return resolution;
}

function isKnown(oid: number): boolean {
  return oid !== TypeOid.unknown;
}

function overloadsOf<Declared extends FunctionDeclaration>(
  declarations: readonly Declared[],
  count: number,
): Overload<Declared>[] {
  return declarations
    .filter(({ parameters: { length }, variadic }) =>
      variadic ? count >= length : count === length,
    )
    .map((declared) => {
      const last = declared.parameters.length - 1;
      const parameterAt = (_: unknown, index: number) => declared.parameters[Math.min(index, last)];
      return { declared, parameters: Array.from({ length: count }, parameterAt) };
    });
}

function exactMatch<T>(overloads: Overload<T>[], types: Types): Overload<T> | undefined {
  return overloads.find(({ parameters }) => parameters.every(({ oid }, at) => oid === types[at]));
}

function bestMatch<T>(overloads: Overload<T>[], types: Types): Resolution<T> {
  let remaining = accepting(overloads, types);
  if (remaining.length === 0) return 'missing';
  for (const narrow of [mostExact, mostPreferred, likeliestForUntyped, acceptingKnownType]) {
    if (remaining.length > 1) remaining = narrow(remaining, types);
  }
  return remaining.length === 1 ? remaining[0] : 'ambiguous';
}

function accepting<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  return overloads.filter(({ parameters }) =>
    parameters.every(({ oid }, at) => canCoerce(types[at], oid, 'implicit')),
  );
}

function withMostMatches<T>(
  overloads: Overload<T>[],
  types: Types,
  matches: (parameter: TypeDefinition, oid: number) => boolean,
): Overload<T>[] {
  const scores = overloads.map(
    ({ parameters }) =>
      types.filter((oid, at) => isKnown(oid) && matches(parameters[at], oid)).length,
  );
  const best = Math.max(...scores);
  return overloads.filter((_, index) => scores[index] === best);
}

function mostExact<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  return withMostMatches(overloads, types, (parameter, oid) => parameter.oid === oid);
}

function mostPreferred<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  return withMostMatches(
    overloads,
    types,
    (parameter, oid) =>
      parameter.oid === oid ||
      (parameter.preferred === true && parameter.category === definitionOf({ oid }).category),
  );
}

/** An untyped argument looks like a string; failing that, the overloads must agree on a category. */
function likeliestForUntyped<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  let remaining = overloads;
  for (const [at, oid] of types.entries()) {
    if (isKnown(oid)) continue;
    const offered = overloads.map(({ parameters }) => parameters[at]);
    const category = agreedCategory(offered);
    if (!category) return overloads;
    const inCategory = offered.filter((type) => type.category === category);
    const preferred = inCategory.filter((type) => type.preferred);
    const wanted = preferred.length > 0 ? preferred : inCategory;
    remaining = remaining.filter(({ parameters }) => wanted.includes(parameters[at]));
  }
  return remaining.length > 0 ? remaining : overloads;
}

function agreedCategory(types: readonly TypeDefinition[]): TypeCategory | undefined {
  const categories = new Set(types.map(({ category }) => category));
  if (categories.has('string')) return 'string';
  return categories.size === 1 ? types[0].category : undefined;
}

/** When all typed arguments have one type, the untyped ones are taken to have it too. */
function acceptingKnownType<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  const known = [...new Set(types.filter(isKnown))];
  if (known.length !== 1) return overloads;
  return accepting(
    overloads,
    types.map(() => known[0]),
  );
}
