/** Sorts a region's predicates by where they can be applied. */
import {
  asComparison,
  expressionKey,
  isVolatile,
  mayWait,
} from '../../plan/expression-analysis.ts';
import { compare, conjunctsOf } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Join } from '../../plan/logical.ts';
import type { HashJoin, JoinKey } from '../../plan/physical.ts';
import type { FlatJoins } from './flatten-joins.ts';
import { isSingleton, isSubset, lowestOf, type RelationSet } from './relation-set.ts';

export interface Term {
  readonly expression: Expression;
  readonly relations: RelationSet;
}

export interface JoinPredicate extends Term {
  /** Present when it is an equality that a hash table can test. */
  readonly equality?: { readonly sides: readonly [Term, Term]; readonly nullsMatch: boolean };
}

export interface SortedPredicates {
  /** By relation, those that need no other. */
  readonly local: ReadonlyMap<RelationSet, readonly Expression[]>;
  /** Terms that are all equal, each of another relation. Any two of them make a join key. */
  readonly classes: readonly (readonly Term[])[];
  readonly others: readonly JoinPredicate[];
}

/** What a hash join tests, with the left side as its probe input. */
export type JoinCondition = Pick<HashJoin, 'keys' | 'residual' | 'mark'>;

/** `core` holds the relations that are not attachments. */
export function sortPredicates(flat: FlatJoins, core: RelationSet): SortedPredicates {
  const local = new Map<RelationSet, Expression[]>();
  const addLocal = ({ expression, relations }: Term) => {
    const relation = lowestOf(relations || core);
    local.set(relation, [...(local.get(relation) ?? []), expression]);
  };
  const equalities: (readonly Term[])[] = [];
  const others: JoinPredicate[] = [];
  for (const expression of flat.predicates) {
    const predicate = analyse(expression, flat);
    const { relations, equality } = predicate;
    if (!isSubset(relations, core)) others.push(predicate);
    else if (relations === lowestOf(relations)) addLocal(predicate);
    else if (equality && isTransitive(equality)) equalities.push(equality.sides);
    else others.push(predicate);
  }
  const classes = mergeEqualities(equalities).map((terms) => onePerRelation(terms, addLocal));
  return { local, classes, others };
}

function isTransitive({ sides, nullsMatch }: NonNullable<JoinPredicate['equality']>): boolean {
  return !nullsMatch && sides.every(({ relations }) => isSingleton(relations));
}

function analyse(expression: Expression, flat: FlatJoins): JoinPredicate {
  const term = (part: Expression) => ({ expression: part, relations: flat.relationsOf([part]) });
  const nullsMatch = expression.kind === 'not-distinct';
  const isEquality = nullsMatch || asComparison(expression)?.comparison === '=';
  const mayBeKey = isEquality && !isVolatile(expression) && !mayWait(expression);
  if (!mayBeKey || !('operands' in expression)) return term(expression);
  const [left, right] = expression.operands;
  return { ...term(expression), equality: { sides: [term(left), term(right)], nullsMatch } };
}

function mergeEqualities(equalities: readonly (readonly Term[])[]): Term[][] {
  const classOf = new Map<string, Map<string, Term>>();
  for (const sides of equalities) {
    const merged = new Map<string, Term>();
    for (const side of sides) {
      const key = expressionKey(side.expression);
      for (const [member, term] of classOf.get(key) ?? [[key, side]]) merged.set(member, term);
    }
    for (const member of merged.keys()) classOf.set(member, merged);
  }
  return [...new Set(classOf.values())].map((members) => [...members.values()]);
}

/** Two equal terms of one relation make a filter on it, after which one can stand for both. */
function onePerRelation(terms: readonly Term[], addLocal: (filter: Term) => void): Term[] {
  const kept = new Map<RelationSet, Term>();
  for (const term of terms) {
    const first = kept.get(term.relations);
    if (!first) kept.set(term.relations, term);
    else addLocal({ ...term, expression: compare('=', first.expression, term.expression) });
  }
  return [...kept.values()];
}

/** The predicate as a key, if it equates something of `probe` with something of `build`. */
export function asKey(
  { equality }: JoinPredicate,
  probe: RelationSet,
  build: RelationSet,
): JoinKey | undefined {
  if (!equality) return undefined;
  const within = (set: RelationSet) =>
    equality.sides.find(({ relations }) => relations !== 0n && isSubset(relations, set));
  const [probeTerm, buildTerm] = [within(probe), within(build)];
  if (!probeTerm || !buildTerm) return undefined;
  const { nullsMatch } = equality;
  return { probe: probeTerm.expression, build: buildTerm.expression, nullsMatch };
}

export function attachmentCondition(
  join: Join,
  right: RelationSet,
  flat: FlatJoins,
): JoinCondition {
  const keyOf = (expression: Expression) => asKey(analyse(expression, flat), ~right, right);
  const conjuncts = conjunctsOf(join.condition);
  const markKey = join.mark && conjuncts.length === 0 ? keyOf(join.mark.test) : undefined;
  if (join.mark && markKey && !markKey.nullsMatch) {
    return { keys: [markKey], residual: [], mark: { column: join.mark.column, test: 'key' } };
  }
  const keys = conjuncts.map(keyOf);
  return {
    keys: keys.filter((key) => key !== undefined),
    residual: conjuncts.filter((_, index) => !keys[index]),
    mark: join.mark,
  };
}
