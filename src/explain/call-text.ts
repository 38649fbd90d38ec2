import { aggregateFunction, windowedFunction } from '../functions/registry.ts';
import type { AggregateCall, Expression, SortKey } from '../plan/expression.ts';
import { DEFAULT_FRAME, type FrameBound, type WindowCall } from '../plan/window.ts';
import { expressionText, type Naming } from './expression-text.ts';

export function directionText({ descending, nullsFirst }: Omit<SortKey, 'column'>): string {
  const nulls = nullsFirst === descending ? '' : ` NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return `${descending ? ' DESC' : ''}${nulls}`;
}

export function aggregateText(call: AggregateCall, naming: Naming): string {
  const { name, withinGroup } = aggregateFunction(call.function);
  const operands = call.operands.map((operand) => expressionText(operand, naming));
  const { keys = [], argumentCount = operands.length } = call.sort ?? {};
  const order = `ORDER BY ${keys.map((key) => operands[key.operand] + directionText(key)).join(', ')}`;
  const filter = filterText(call.filter, naming);
  if (withinGroup) {
    const direct = operands.slice(0, keys[0].operand).join(', ');
    return `${name}(${direct}) WITHIN GROUP (${order})${filter}`;
  }
  const list = operands.slice(0, argumentCount).join(', ') || '*';
  const sorted = keys.length > 0 ? ` ${order}` : '';
  return `${name}(${call.distinct ? 'DISTINCT ' : ''}${list}${sorted})${filter}`;
}

/** The window's keys stand on its operator, so only the frame is spelt out here. */
export function windowCallText(call: WindowCall, naming: Naming): string {
  const { name, kind } = windowedFunction(call.function);
  const operands = call.operands.map((operand) => expressionText(operand, naming));
  const list = operands.join(', ') || (kind === 'aggregate' ? '*' : '');
  return `${name}(${list})${filterText(call.filter, naming)} OVER (${frameText(call, naming)})`;
}

function filterText(filter: Expression | undefined, naming: Naming): string {
  return filter ? ` FILTER (WHERE ${expressionText(filter, naming)})` : '';
}

function frameText({ frame }: WindowCall, naming: Naming): string {
  const { unit, start, end, exclusion } = frame;
  const isDefault =
    unit === DEFAULT_FRAME.unit &&
    start.kind === DEFAULT_FRAME.start.kind &&
    end.kind === DEFAULT_FRAME.end.kind;
  if (isDefault && !exclusion) return '?';
  const boundText = (bound: FrameBound, unbounded: string) => {
    if ('offset' in bound)
      return `${expressionText(bound.offset, naming)} ${bound.kind.toUpperCase()}`;
    return bound.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${unbounded}`;
  };
  const bounds = `${boundText(start, 'PRECEDING')} AND ${boundText(end, 'FOLLOWING')}`;
  const excluded = exclusion ? ` EXCLUDE ${exclusion.toUpperCase()}` : '';
  return `? ${unit.toUpperCase()} BETWEEN ${bounds}${excluded}`;
}
