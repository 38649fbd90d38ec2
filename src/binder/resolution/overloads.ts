/** Picks among functions or operators of one name, by the manual's chapter "Type Conversion". */
import type { Callable, FunctionDeclaration, ScalarFunction } from '../../functions/declaration.ts';
import { arrayFormOf, functionsNamed, operatorsNamed } from '../../functions/registry.ts';
import type { TypeCategory, TypeDefinition } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { type CallForm, matchCall, type Overload } from './call-forms.ts';
import { canCoerce } from './cast-paths.ts';
import { polymorphicTypesAgree } from './polymorphism.ts';

export type Resolution<Declared> = Overload<Declared> | 'missing' | 'ambiguous';

type Types = readonly SqlType[];

/** Longer calls are variadic and rare, and would let clients grow the cache without end. */
const LONGEST_CACHED_CALL = 4;

const functionCache = new Map<string, Overload<FunctionDeclaration>>();
const operatorCache = new Map<string, Overload<ScalarFunction>>();

/** The built-in functions that a call of this form may mean. */
export function builtInCandidates(name: string, form: CallForm): readonly FunctionDeclaration[] {
  return form.passesArray ? functionsNamed(name).map(arrayFormOf) : functionsNamed(name);
}

/** Among the built-in functions alone. */
export function resolveFunction(name: string, form: CallForm): Resolution<FunctionDeclaration> {
  const resolve = () => chooseOverload(builtInCandidates(name, form), form);
  const isPlain = !form.passesArray && !form.names?.length;
  return isPlain ? cached(functionCache, name, form.types, resolve) : resolve();
}

/** Of candidates that would take the arguments as the same types, the lowest rank hides the rest. */
export function chooseOverload<Declared extends Callable>(
  candidates: readonly Declared[],
  form: CallForm,
  rankOf: (candidate: Declared) => number = () => 0,
): Resolution<Declared> {
  const all = candidates.flatMap((declared) => matchCall(declared, form) ?? []);
  const weightOf = (it: Overload<Declared>) => 2 * rankOf(it.declared) + Number(it.isSpread);
  const twinsOf = (it: Overload<Declared>) => all.filter((other) => takes(other, it.parameters));
  const visible = all.filter((it) => twinsOf(it).every((twin) => weightOf(it) <= weightOf(twin)));
  const exact = visible.filter((overload) => takes(overload, form.types));
  if (exact.length === 0) return bestMatch(visible, form.types);
  return exact.length === 1 ? exact[0] : 'ambiguous';
}

export function resolveOperator(name: string, types: Types): Resolution<ScalarFunction> {
  return cached(operatorCache, name, types, () => {
    const overloads = operatorsNamed(name).flatMap(
      (it) => matchCall(it, { types, passesArray: true }) ?? [],
    );
    // An untyped operand is first taken to have the other one's type.
    const known = types.find(isKnown) ?? types[0];
    const assumed = types.map((type) => baseTypeOf(isKnown(type) ? type : known));
    return overloads.find((overload) => takes(overload, assumed)) ?? bestMatch(overloads, types);
  });
}

function cached<Declared>(
  cache: Map<string, Overload<Declared>>,
  name: string,
  types: Types,
  resolve: () => Resolution<Declared>,
): Resolution<Declared> {
  if (types.length > LONGEST_CACHED_CALL || types.some(({ shape }) => shape)) return resolve();
  const key = `${types.map(({ oid }) => oid).join()} ${name}`;
  const known = cache.get(key);
  if (known) return known;
  const resolution = resolve();
  if (typeof resolution === 'object') cache.set(key, resolution);
  return resolution;
}

function isKnown({ oid }: SqlType): boolean {
  return oid !== TypeOid.unknown;
}

function takes<T>({ parameters }: Overload<T>, types: readonly { oid: number }[]): boolean {
  return parameters.every(({ oid }, at) => oid === types[at].oid);
}

function bestMatch<T>(overloads: Overload<T>[], types: Types): Resolution<T> {
  let remaining = accepting(overloads, types);
  if (remaining.length === 0) return 'missing';
  const baseTypes = types.map(baseTypeOf);
  for (const narrow of [mostExact, mostPreferred, likeliestForUntyped, acceptingKnownType]) {
    if (remaining.length > 1) remaining = narrow(remaining, baseTypes);
  }
  return remaining.length === 1 ? remaining[0] : 'ambiguous';
}

function accepting<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  const accepts = (parameter: TypeDefinition, at: number) =>
    parameter.polymorphism !== undefined || canCoerce(types[at], parameter, 'implicit');
  return overloads.filter(
    ({ parameters }) => parameters.every(accepts) && polymorphicTypesAgree(parameters, types),
  );
}

function withMostMatches<T>(
  overloads: Overload<T>[],
  types: Types,
  matches: (parameter: TypeDefinition, type: SqlType) => boolean,
): Overload<T>[] {
  const scores = overloads.map(
    ({ parameters }) =>
      types.filter((type, at) => isKnown(type) && matches(parameters[at], type)).length,
  );
  const best = Math.max(...scores);
  return overloads.filter((_, index) => scores[index] === best);
}

function mostExact<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  return withMostMatches(overloads, types, (parameter, { oid }) => parameter.oid === oid);
}

function mostPreferred<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  return withMostMatches(
    overloads,
    types,
    (parameter, type) =>
      parameter.oid === type.oid ||
      (parameter.preferred === true && parameter.category === definitionOf(type).category),
  );
}

/** An untyped argument looks like a string; failing that, the overloads must agree on a category. */
function likeliestForUntyped<T>(overloads: Overload<T>[], types: Types): Overload<T>[] {
  let remaining = overloads;
  for (const [at, type] of types.entries()) {
    if (isKnown(type)) continue;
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
  const known = types.filter(isKnown);
  if (new Set(known.map(({ oid }) => oid)).size !== 1) return overloads;
  return accepting(
    overloads,
    types.map(() => known[0]),
  );
}
