/** What a scan's predicates say of single values, in the form that an index can look up. */
import { COMPARISON_RULES } from '../../functions/comparisons.ts';
import type { Comparison } from '../../functions/declaration.ts';
import { scalarFunction } from '../../functions/registry.ts';
import { asComparison, isVolatile, referencedColumns } from '../../plan/expression-analysis.ts';
import { compare, conjunctsOf, constant, FALSE, TRUE } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import type { Scan } from '../../plan/logical.ts';
import { baseTypeOf, plainType, TypeOid } from '../../types/sql-type.ts';
import { isSame } from './implication.ts';
import { withoutRelabel } from './usable.ts';

/** Compares something of the scanned row with values from elsewhere. */
export interface Restriction {
  /** One of the scan's predicates, or a weaker one that follows from it. */
  readonly predicate: Expression;
  readonly subject: Expression;
  readonly comparison: Comparison;
  /** Several only for `=`, of which any may hold. */
  readonly values: readonly Expression[];
  readonly nullsMatch?: boolean;
}

export function restrictionsOf(predicates: readonly Expression[], scan: Scan): Restriction[] {
  const exact = predicates.flatMap((predicate) => restrictionOf(predicate, scan) ?? []);
  const weaker = predicates.flatMap((predicate) => [
    ...boundsOfPattern(predicate),
    ...boundsOfDisjunction(predicate, scan),
  ]);
  return [...exact, ...weaker.flatMap((predicate) => restrictionOf(predicate, scan) ?? [])];
}

function restrictionOf(predicate: Expression, scan: Scan): Restriction | undefined {
  const equality = (subject: Expression, values: readonly Expression[], nullsMatch = false) =>
    ({ predicate, subject: asKey(subject), comparison: '=', values, nullsMatch }) as const;
  switch (predicate.kind) {
    case 'column':
      return equality(predicate, [TRUE]);
    case 'not':
      return equality(predicate.operands[0], [FALSE]);
    case 'is-null':
      return equality(predicate.operands[0], [constant(null, predicate.operands[0].type)], true);
    case 'in-list': {
      const [operand] = predicate.operands;
      const type = plainType(operand.type);
      const values = predicate.values.map((value) => constant(value, type));
      return equality(operand, values);
    }
    case 'not-distinct': {
      const found = oriented(predicate, '=', predicate.operands, scan);
      return found && { ...found, nullsMatch: true };
    }
    case 'or': {
      const arms = predicate.operands.map((arm) => restrictionOf(arm, scan));
      const subject = arms[0]?.subject;
      const isList = (arm?: Restriction) =>
        arm?.comparison === '=' && !arm.nullsMatch && subject && isSame(arm.subject, subject);
      const values = arms.flatMap((arm) => arm?.values ?? []);
      return subject && arms.every(isList) ? equality(subject, values) : undefined;
    }
    default: {
      const parts = asComparison(predicate);
      return parts && oriented(predicate, parts.comparison, [parts.left, parts.right], scan);
    }
  }
}

function oriented(
  predicate: Expression,
  comparison: Comparison,
  [left, right]: readonly Expression[],
  { sources }: Scan,
): Restriction | undefined {
  const isFromElsewhere = (side: Expression) =>
    !isVolatile(side) &&
    !referencedColumns([side]).some(({ id }) => sources.some(({ column }) => column.id === id));
  if (isFromElsewhere(right))
    return { predicate, subject: asKey(left), comparison, values: [right] };
  if (!isFromElsewhere(left)) return undefined;
  const { commuted } = COMPARISON_RULES[comparison];
  return { predicate, subject: asKey(right), comparison: commuted, values: [left] };
}

const INTEGERS: readonly number[] = [TypeOid.int2, TypeOid.int4, TypeOid.int8];

/** Without the casts that change neither order nor equality. An index takes an integer of any width. */
export function asKey(expression: Expression): Expression {
  if (expression.kind !== 'call' || scalarFunction(expression.function).kernel !== 'convert') {
    return withoutRelabel(expression);
  }
  const [from, to] = [expression.operands[0], expression].map(({ type }) =>
    INTEGERS.indexOf(type.oid),
  );
  return from >= 0 && to > from ? asKey(expression.operands[0]) : expression;
}

/** Texts are in the order of their code points, so those that begin alike lie together. */
function boundsOfPattern(predicate: Expression): Expression[] {
  if (predicate.kind !== 'call' || scalarFunction(predicate.function).kernel !== 'like') return [];
  const [text, pattern] = predicate.operands;
  // A bpchar is matched with its padding, but compared without.
  if (baseTypeOf(text.type).oid === TypeOid.bpchar) return [];
  if (pattern.kind !== 'constant' || typeof pattern.value !== 'string') return [];
  const literal = /^(?:\\.|[^\\%_])*/su.exec(pattern.value)?.[0] ?? '';
  const start = literal.replace(/\\(.)/gsu, '$1');
  if (start === '') return [];
  const bound = (comparison: Comparison, value: string) =>
    compare(comparison, text, constant(value, plainType(text.type)));
  const end = firstTextAfter(start);
  return end === undefined ? [bound('>=', start)] : [bound('>=', start), bound('<', end)];
}

const LAST_CODE_POINT = 0x10ffff;
const [BEFORE_SURROGATES, AFTER_SURROGATES] = [0xd7ff, 0xe000];

/** The least text that is above all those that begin with `start`. */
function firstTextAfter(start: string): string | undefined {
  const characters = Array.from(start);
  for (let last = characters.pop(); last !== undefined; last = characters.pop()) {
    const point = last.codePointAt(0) ?? LAST_CODE_POINT;
    if (point === LAST_CODE_POINT) continue;
    const next = point === BEFORE_SURROGATES ? AFTER_SURROGATES : point + 1;
    return characters.join('') + String.fromCodePoint(next);
  }
  return undefined;
}

/** `a > 1 OR (a = 1 AND b > 2)`, which is how a client asks for its next page, gives `a >= 1`. */
function boundsOfDisjunction(predicate: Expression, scan: Scan): Expression[] {
  if (predicate.kind !== 'or') return [];
  const arms = predicate.operands.map((arm) =>
    conjunctsOf(arm).flatMap((term) => restrictionOf(term, scan) ?? []),
  );
  return arms.flat().flatMap(({ predicate: term, subject, comparison, values: [value] }) => {
    if (comparison === '=' || comparison === '<>') return [];
    const inclusive = comparison.startsWith('>') ? '>=' : '<=';
    const follows = (other: Restriction) =>
      inclusive.includes(other.comparison) &&
      !other.nullsMatch &&
      isSame(other.subject, subject) &&
      other.values.every((each) => isSame(each, value));
    const parts = asComparison(term);
    if (!parts || !arms.every((arm) => arm.some(follows))) return [];
    return [compare(inclusive, parts.left === value ? parts.right : parts.left, value)];
  });
}
