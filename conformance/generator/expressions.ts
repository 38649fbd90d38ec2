/**
 * Random expressions of a given type. None can fail, because which rows reach an expression is a
 * plan's choice. Numerics keep one scale, because which of 1.0 and 1.00 stands for both is one too.
 */
import type { Random } from '../../bench/data/random.ts';
import { type Column, literal, type Type, TYPES } from './schema.ts';

/** `{int}` is an operand of that type, and `{x}` one of the form's own type, or of any one type. */
const FORMS: Readonly<Record<Type | 'any', readonly string[]>> = {
  any: [
    'CASE WHEN {bool} THEN {x} ELSE {x} END',
    'CASE WHEN {bool} THEN {x} WHEN {bool} THEN {x} END',
    'CASE {int} WHEN {int} THEN {x} ELSE {x} END',
    'coalesce({x}, {x})',
    'nullif({x}, {x})',
    'greatest({x}, {x})',
    'least({x}, {x}, {x})',
  ],
  int: [
    '({int}::bigint + {int})',
    '({int} - {int}::bigint)',
    '({int} % 100 * ({int} % 100))',
    '({int} / nullif({int}, 0))',
    '({int} % nullif({int}, 0))',
    '(- {int})',
    'abs({int})',
    'length({text})',
    'position({text} IN {text})',
    '({date} - {date})',
    'extract(month FROM {date})::int',
    '({numeric} % 1000)::int',
    '{bool}::int',
  ],
  numeric: [
    '({numeric} + {numeric})',
    '({numeric} - {int})',
    'round({numeric} * {numeric} % 1000, 2)',
    'round({numeric} / nullif({numeric}, 0), 2)',
    'trunc({numeric} * 0.333, 2)',
    'abs({numeric})',
    '{int}::numeric(24, 2)',
  ],
  text: [
    '({text} || {text})',
    'upper({text})',
    'btrim({text})',
    'substr({text}, ({int} % 4)::int, 2)',
    "replace({text}, 'a', {text})",
    'left({text}, ({int} % 3)::int)',
    'concat({text}, {int})',
    '{int}::text',
    '{numeric}::text',
  ],
  date: [
    '({date} + ({int} % 400)::int)',
    "date_trunc('month', {date})::date",
    "({date} + interval '1 month')::date",
  ],
  bool: [
    ...['=', '=', '<>', '<', '<=', '>', '>='].map((operator) => `({x} ${operator} {x})`),
    '({int} < {numeric})',
    '({bool} AND {bool})',
    '({bool} OR {bool})',
    '({bool} OR {bool} AND {bool})',
    '(NOT {bool})',
    '({x} IS NULL)',
    '({x} IS NOT NULL)',
    '({bool} IS NOT TRUE)',
    '({x} IS DISTINCT FROM {x})',
    '({x} IS NOT DISTINCT FROM {x})',
    '({x} BETWEEN {x} AND {x})',
    '({x} IN ({x}, {x}, {x}))',
    '({x} NOT IN ({x}, {x}))',
    '(({x}, {int}) < ({x}, {int}))',
    "({text} LIKE 'a%')",
    "({text} NOT LIKE '%b_')",
    "({text} ~ '^.?b')",
  ],
};

export interface ExpressionScope {
  readonly columns: readonly Column[];
  /** Absent where no more subqueries are wanted. */
  readonly subquery?: (type: Type) => string;
}

export function expression(
  type: Type,
  scope: ExpressionScope,
  depth: number,
  random: Random,
): string {
  if (scope.subquery && depth > 0 && random.chance(type === 'bool' ? 0.15 : 0.05)) {
    return scope.subquery(type);
  }
  if (depth === 0 || random.chance(type === 'bool' ? 0.05 : 0.4)) return leaf(type, scope, random);
  const isCommon = random.chance(0.2);
  const own = isCommon ? type : random.pick([...TYPES, 'int', 'int'] as const);
  return random.pick(FORMS[isCommon ? 'any' : type]).replace(/\{(\w+)\}/g, (_, name) => {
    const operandType = TYPES.find((each) => each === name) ?? own;
    return expression(operandType, scope, depth - 1, random);
  });
}

function leaf(type: Type, { columns }: ExpressionScope, random: Random): string {
  const fitting = columns.filter((column) => column.type === type);
  if (fitting.length > 0 && random.chance(0.75)) return random.pick(fitting).name;
  return random.chance(0.06) ? `NULL::${type}` : `${literal(type, random)}::${type}`;
}
