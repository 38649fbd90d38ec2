/** Any aggregate over frames, through its scalar implementation. */
import type { AggregateFunction } from '../../functions/declaration.ts';
import type { WindowCall } from '../../plan/window.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { StoredOperand } from '../sort/stored-operand.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import { Cursor } from './cursor.ts';
import { NARROW_FRAME } from './totals.ts';
import type { Evaluator, WindowInput } from './window-input.ts';

/** A node of the tree of states covers this many rows, or nodes of the level below. */
const FAN_OUT = 8;

export function* scalarAggregate(
  declared: AggregateFunction,
  call: WindowCall,
  input: WindowInput,
): Resumable<Evaluator> {
  const cursor = yield* Cursor.withFrame(call, input);
  const results = input.resultsOf(call);
  const states = new FrameStates(declared, call, input);
  function* compute(count: number): Resumable {
    while (results.length < count) {
      cursor.advance();
      if (cursor.isUnchanged && results.length > 0) results.addSame();
      else results.addValue(declared.finish(yield* states.over(cursor)));
    }
  }
  let running: Resumable | undefined;
  const fill = (count: number) => {
    running ??= compute(count);
    if (running.next().done) running = undefined;
  };
  return { results, fill };
}

/**
 * A frame that only grows goes on with its state. Any other starts anew, and if it is wide and the
 * aggregate can merge, it takes most of its rows from a tree of states over aligned blocks.
 */
class FrameStates {
  private readonly operands: readonly StoredOperand[];
  private readonly types: readonly TypeDefinition[];
  private readonly filter: StoredOperand | undefined;
  private readonly addresses: Uint32Array;
  /** By a block's size, and then its first row. */
  private readonly nodes = new Map<number, Map<number, unknown>>();
  private grown: { state: unknown; start: number; end: number } | undefined;
  private workSincePause = 0;

  constructor(
    private readonly declared: AggregateFunction,
    call: WindowCall,
    private readonly input: WindowInput,
  ) {
    this.operands = call.operands.map((operand) => input.operand(operand));
    this.types = call.operands.map(({ type }) => definitionOf(type));
    this.filter = call.filter && input.operand(call.filter);
    this.addresses = input.rows.addresses;
  }

  *over(cursor: Cursor): Resumable<unknown> {
    const { declared, grown } = this;
    const { start, end, gapStart, gapEnd, row } = cursor;
    const isWhole = gapStart === gapEnd;
    if (row === cursor.partitionStart) this.nodes.clear();
    if (isWhole && grown?.start === start) {
      grown.state = yield* this.add(grown.state, grown.end, end, 1);
      grown.end = end;
      return grown.state;
    }
    const slides = !isWhole || start > cursor.partitionStart;
    const canMerge = declared.merge !== undefined && !declared.orderSensitive;
    const largest = slides && canMerge && end - start > NARROW_FRAME ? Infinity : 1;
    let state = yield* this.add(declared.start(), start, gapStart, largest);
    if (cursor.keepsRow) state = this.update(state, row);
    if (gapEnd < end) state = yield* this.add(state, gapEnd, end, largest);
    this.grown = isWhole ? { state, start, end } : undefined;
    return state;
  }

  /** Takes the rows in blocks of at most `largest`. */
  private *add(state: unknown, from: number, to: number, largest: number): Resumable<unknown> {
    while (from < to) {
      let size = 1;
      while (size < largest && from % (size * FAN_OUT) === 0 && from + size * FAN_OUT <= to) {
        size *= FAN_OUT;
      }
      state = size === 1 ? this.update(state, from) : yield* this.merge(state, from, size);
      from += size;
      if (++this.workSincePause % BATCH_SIZE === 0) yield PAUSE;
    }
    return state;
  }

  private *merge(state: unknown, first: number, size: number): Resumable<unknown> {
    const { declared } = this;
    const level = this.nodes.get(size) ?? new Map<number, unknown>();
    this.nodes.set(size, level);
    if (!level.has(first)) {
      level.set(first, yield* this.add(declared.start(), first, first + size, size / FAN_OUT));
    }
    const node = level.get(first);
    const merged = declared.merge?.(state, node);
    // The state is about to be changed, and the node must not be.
    return merged === node && typeof node === 'object' ? structuredClone(node) : merged;
  }

  private update(state: unknown, row: number): unknown {
    const address = this.addresses[row];
    if (this.filter && this.filter.read(address) !== true) return state;
    const values = this.operands.map(({ read }) => read(address));
    if (values[0] === null && !this.declared.acceptsNulls) return state;
    return this.declared.update(state, values, this.types, this.input.runtime.context);
  }
}
