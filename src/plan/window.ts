import type { FunctionId } from '../functions/declaration.ts';
import { windowedFunction } from '../functions/registry.ts';
import type { WindowFunction } from '../functions/windows/declaration.ts';
import type { Column, Expression, SortKey } from './expression.ts';

export type FrameBound =
  | { readonly kind: 'unbounded' | 'current' }
  | { readonly kind: 'preceding' | 'following'; readonly offset: Expression };

/** The rows of its partition that a call sees from one row. */
export interface Frame {
  /** What an offset counts: rows, groups of peers, or a distance along the one sort key. */
  readonly unit: 'rows' | 'groups' | 'range';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclusion?: 'current row' | 'group' | 'ties';
}

export const DEFAULT_FRAME: Frame = {
  unit: 'range',
  start: { kind: 'unbounded' },
  end: { kind: 'current' },
};

/**
 * A window function, or an aggregate over a frame. Each of its operands, its filter and its
 * offsets is a column of the input, or else the same for all rows and free of subqueries.
 */
export interface WindowCall {
  readonly column: Column;
  readonly function: FunctionId;
  readonly operands: readonly Expression[];
  readonly filter?: Expression;
  /** How many of the operator's sort keys are its own, and so decide which rows are peers. */
  readonly orderLength: number;
  readonly frame: Frame;
}

/** The calls that one sort serves. */
export interface WindowParts {
  readonly partition: readonly Column[];
  readonly order: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

/** With no key at all, as in `row_number() OVER ()`, the rows stay in the order that they came in. */
export function followsInputOrder({ partition, order, calls }: WindowParts): boolean {
  const seesOrder = ({ function: id, frame }: WindowCall) => {
    const declared = windowedFunction(id);
    return declared.kind === 'window' || declared.orderSensitive === true || frame.unit === 'rows';
  };
  return partition.length + order.length === 0 && calls.some(seesOrder);
}

export function countedBy({ function: id }: WindowCall): WindowFunction['counts'] {
  const declared = windowedFunction(id);
  return declared.kind === 'window' ? declared.counts : undefined;
}

export function offsetsOf({ start, end }: Frame): Expression[] {
  return [start, end].flatMap((bound) => ('offset' in bound ? [bound.offset] : []));
}

export function callExpressions({ operands, filter, frame }: WindowCall): Expression[] {
  return [...operands, ...(filter ? [filter] : []), ...offsetsOf(frame)];
}

export function windowExpressions({ partition, order, calls }: WindowParts): Expression[] {
  return [...partition, ...order.map(({ column }) => column), ...calls.flatMap(callExpressions)];
}

/** Gives the same object when nothing changes. */
export function mapWindowCall(call: WindowCall, map: (old: Expression) => Expression): WindowCall {
  const mapBound = (bound: FrameBound) =>
    'offset' in bound ? { ...bound, offset: map(bound.offset) } : bound;
  const { frame } = call;
  const mapped = {
    ...call,
    operands: call.operands.map((operand) => map(operand)),
    filter: call.filter && map(call.filter),
    frame: { ...frame, start: mapBound(frame.start), end: mapBound(frame.end) },
  };
  const before = callExpressions(call);
  return callExpressions(mapped).every((each, at) => each === before[at]) ? call : mapped;
}
