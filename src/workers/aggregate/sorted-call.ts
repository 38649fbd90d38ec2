import { required } from '../../errors/invariant.ts';
import type { SortedGroup, WithinGroup } from '../../functions/aggregates/ordered-sets.ts';
import type { AggregateFunction } from '../../functions/declaration.ts';
import { aggregateFunction } from '../../functions/registry.ts';
import type { Address } from '../../memory/heap.ts';
import type { AggregateCall, OperandSort } from '../../plan/expression.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import type { Value } from '../../types/value.ts';
import { BATCH_SIZE } from '../../vectors/batch.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { TIED } from '../sort/radix-kernels.ts';
import type { OrderedRows } from '../sort/radix-sorter.ts';
import type { StoredOperand } from '../sort/stored-operand.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import { Concatenation } from './concatenation.ts';

/** Gives an aggregate's result for a stretch of sorted rows. */
export class SortedCall {
  private readonly declared: AggregateFunction;
  private readonly sort: OperandSort;
  private readonly arguments: readonly StoredOperand[];
  private readonly types: readonly TypeDefinition[];
  private readonly concatenation: Concatenation | undefined;

  constructor(
    private readonly call: AggregateCall,
    operands: readonly StoredOperand[],
    private readonly rows: OrderedRows,
    private readonly runtime: ExpressionRuntime,
  ) {
    this.declared = aggregateFunction(call.function);
    this.sort = required(call.sort, 'sort');
    this.arguments = operands.slice(0, this.sort.argumentCount);
    this.types = this.arguments.map(({ type }) => definitionOf(type));
    if (runtime.kernels && this.declared.concatenates) {
      this.concatenation = new Concatenation(operands[0].vector, operands[1].vector);
    }
  }

  ofNoRows(): Value {
    return this.declared.finish(this.declared.start());
  }

  /** A DISTINCT call is sorted by all its arguments, so a repeat is a row that ties. */
  *over(start: number, end: number): Resumable<Value> {
    const { declared, rows, concatenation } = this;
    if (declared.withinGroup) return this.withinGroup(declared.withinGroup, start, end);
    let state = declared.start();
    for (let row = start; row < end; row++) {
      if (row % BATCH_SIZE === 0) yield PAUSE;
      if (this.call.distinct && rows.breaks[row] === TIED) continue;
      if (concatenation) concatenation.add(rows.addresses[row]);
      else state = this.update(state, rows.addresses[row]);
    }
    return concatenation ? concatenation.take() : declared.finish(state);
  }

  private update(state: unknown, row: Address): unknown {
    const values = this.arguments.map(({ read }) => read(row));
    if (values[0] === null && !this.declared.acceptsNulls) return state;
    return this.declared.update(state, values, this.types, this.runtime.context);
  }

  private withinGroup(withinGroup: WithinGroup, start: number, end: number): Value {
    const { addresses, breaks } = this.rows;
    const [{ operand: directCount, nullsFirst }] = this.sort.keys;
    const direct = this.arguments.slice(0, directCount).map(({ read }) => read(addresses[start]));
    const { read } = this.arguments[directCount];
    // The NULLs are peers at one end.
    if (!this.declared.acceptsNulls && read(addresses[nullsFirst ? start : end - 1]) === null) {
      if (nullsFirst) while (breaks[++start] === TIED);
      else while (breaks[--end] === TIED);
    }
    if (start === end) return this.ofNoRows();
    const group: SortedGroup = {
      count: end - start,
      valueAt: (index) => read(addresses[start + index]),
      isTied: (index) => breaks[start + index] === TIED,
      compareWith: (index, values) => this.compare(start + index, values),
    };
    return withinGroup.finish(direct, group);
  }

  private compare(row: number, values: readonly Value[]): number {
    for (const [at, { operand, descending, nullsFirst }] of this.sort.keys.entries()) {
      const [own, other] = [this.arguments[operand].read(this.rows.addresses[row]), values[at]];
      const order =
        own === null || other === null
          ? (Number(own === null) - Number(other === null)) * (nullsFirst ? -1 : 1)
          : (this.types[operand].compare?.(own, other) ?? 0) * (descending ? -1 : 1);
      if (order !== 0) return order;
    }
    return 0;
  }
}
