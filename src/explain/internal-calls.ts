/** The calls that stand for syntax of their own are shown in that syntax. */
import { arrayConstructor, nestedArrayConstructor } from '../functions/arrays/constructors.ts';
import {
  arrayElement,
  arraySlice,
  arrayWithElement,
  arrayWithSlice,
} from '../functions/arrays/subscripts.ts';
import { afterChecks } from '../functions/domains.ts';
import { recordField, recordWithField } from '../functions/records/fields.ts';
import {
  anonymousRecord,
  recordIsNotNull,
  recordIsNull,
  rowConstructor,
} from '../functions/records/rows.ts';
import { scalarFunction } from '../functions/registry.ts';
import { quoteIdentifier } from '../functions/strings/quoting.ts';
import type { Call } from '../plan/expression.ts';
import { fieldsOf } from '../types/sql-type.ts';

/** `texts` are those of the operands. Gives nothing for an ordinary call. */
export function internalCallText(call: Call, texts: readonly string[]): string | undefined {
  const [first, second] = texts;
  const { quantified } = scalarFunction(call.function);
  if (quantified) {
    const { operator } = scalarFunction(quantified.operator);
    return `(${first} ${operator} ${quantified.quantifier.toUpperCase()} (${second}))`;
  }
  const whole = call.operands.at(0)?.kind === 'column' ? first : `(${first})`;
  switch (call.function) {
    case arrayConstructor.id:
    case nestedArrayConstructor.id:
      return `ARRAY[${texts.join(', ')}]`;
    case arrayElement.id:
      return `${whole}[${texts.slice(1).join('][')}]`;
    case arrayWithElement.id:
      return `${whole}[${texts.slice(2).join('][')}] := ${second}`;
    case arraySlice.id:
      return whole + rangesText(texts.slice(1));
    case arrayWithSlice.id:
      return `${whole}${rangesText(texts.slice(2))} := ${second}`;
    case rowConstructor.id:
      return `ROW(${texts.slice(1).join(', ')})`;
    case anonymousRecord.id:
    case afterChecks.id:
      return first;
    case recordIsNull.id:
      return `(${first} IS NULL)`;
    case recordIsNotNull.id:
      return `(${first} IS NOT NULL)`;
    case recordField.id:
      return `(${first}).${fieldName(call, second)}`;
    case recordWithField.id:
      return `(${first}).${fieldName(call, texts[2])} := ${second}`;
    default:
      return undefined;
  }
}

function rangesText([omitted, ...bounds]: readonly string[]): string {
  const shown = bounds.map((bound, at) => (Number(omitted) & (1 << at) ? '' : bound));
  return shown.map((bound, at) => (at % 2 === 0 ? `[${bound}:` : `${bound}]`)).join('');
}

function fieldName({ operands }: Call, position: string): string {
  const at = Number(position);
  return quoteIdentifier(fieldsOf(operands[0].type)?.at(at)?.name ?? `f${at + 1}`);
}
