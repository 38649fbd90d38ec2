import { scalarFunction } from '../functions/registry.ts';
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import type {
  Call,
  Cast,
  Column,
  Constant,
  Expression,
  InList,
  Special,
} from '../plan/expression.ts';
import { listOf } from '../types/arrays/dimensions.ts';
import { formatArray } from '../types/arrays/text.ts';
import type { FormatContext } from '../types/definition.ts';
import { definitionOf, describeType } from '../types/registry.ts';
import { NO_MODIFIER, plainType, type SqlType, TypeOid } from '../types/sql-type.ts';
import { internalCallText } from './internal-calls.ts';

export interface Naming {
  readonly context: FormatContext;
  column(column: Column): string;
}

/** An expression as SQL, with every operation in parentheses, as PostgreSQL's plans have it. */
export function expressionText(expression: Expression, naming: Naming): string {
  switch (expression.kind) {
    case 'column':
      return naming.column(expression);
    case 'constant':
      return constantText(expression, naming.context);
    case 'parameter':
      return `$${expression.index + 1}`;
    case 'subquery':
      // Only the condition of ON CONFLICT is shown as it was bound.
      return '(SubPlan)';
    default:
      return operationText(expression, naming);
  }
}

function operationText(expression: Call | Cast | InList | Special, naming: Naming): string {
  if (expression.kind === 'not' && expression.operands[0].kind === 'is-null') {
    return `(${expressionText(expression.operands[0].operands[0], naming)} IS NOT NULL)`;
  }
  const operands = expression.operands.map((operand) => expressionText(operand, naming));
  switch (expression.kind) {
    case 'call':
      return internalCallText(expression, operands) ?? callText(expression, operands);
    case 'cast':
      return `(${operands[0]})::${typeText(expression.type)}`;
    case 'in-list':
      return `(${operands[0]} = ANY (${arrayText(expression, naming.context)}))`;
    default:
      return specialText(expression.kind, operands);
  }
}

export function columnName({ name, relation }: Column, qualified: boolean): string {
  const prefix = qualified && relation ? `${quoteIdentifier(relation)}.` : '';
  return prefix + quoteIdentifier(name);
}

/** `character` without a length would mean `character(1)`. */
function typeText(type: SqlType): string {
  return type.oid === TypeOid.bpchar && type.modifier === NO_MODIFIER
    ? 'bpchar'
    : describeType(type);
}

/** A constant goes without its type where the parser would give it that type. */
function constantText({ value, type }: Constant, context: FormatContext): string {
  if (value === null) return `NULL::${typeText(type)}`;
  if (typeof value === 'boolean') return String(value);
  const text = definitionOf(type).format(value, context);
  const isBare =
    (type.oid === TypeOid.int4 && /^\d+$/.test(text)) ||
    (type.oid === TypeOid.numeric && /^\d+\.\d+$/.test(text));
  return isBare ? text : `${quoted(text)}::${typeText(type)}`;
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function callText(call: Call, operands: readonly string[]): string {
  const { operator, name, result, parameters } = scalarFunction(call.function);
  const [first, second] = operands;
  if (operator) return second ? `(${first} ${operator} ${second})` : `(${operator} ${first})`;
  const isCast = name === result.name && parameters.length === 1;
  return isCast ? `(${first})::${typeText(call.type)}` : `${name}(${operands.join(', ')})`;
}

function arrayText({ operands, values, hasNull }: InList, context: FormatContext): string {
  const type = plainType(operands[0].type);
  const list = listOf(hasNull ? [...values, null] : values);
  const text = formatArray(list, (value) => definitionOf(type).format(value, context));
  return `${quoted(text)}::${typeText(type)}[]`;
}

function specialText(kind: Special['kind'], operands: readonly string[]): string {
  switch (kind) {
    case 'and':
    case 'or':
      return `(${operands.join(` ${kind.toUpperCase()} `)})`;
    case 'not':
      return `(NOT ${operands[0]})`;
    case 'is-null':
      return `(${operands[0]} IS NULL)`;
    case 'not-distinct':
      return `(${operands[0]} IS NOT DISTINCT FROM ${operands[1]})`;
    case 'case': {
      const words = operands.map((operand, index) => {
        if (index === operands.length - 1) return `ELSE ${operand}`;
        return `${index % 2 === 0 ? 'WHEN' : 'THEN'} ${operand}`;
      });
      return `CASE ${words.join(' ')} END`;
    }
    case 'coalesce':
    case 'greatest':
    case 'least':
      return `${kind.toUpperCase()}(${operands.join(', ')})`;
  }
}
