import { deserialize, serialize } from 'node:v8';
import { required } from '../../errors/invariant.ts';
import type { AggregateFunction, CallContext } from '../../functions/declaration.ts';
import { type Address, heapView, POINTER_SIZE, readWord } from '../../memory/heap.ts';
import type { Region } from '../../memory/region.ts';
import type { AggregatePhase } from '../../plan/physical.ts';
import type { TypeDefinition } from '../../types/definition.ts';
import { definitionOf } from '../../types/registry.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { type Batch, rowAt } from '../../vectors/batch.ts';
import { valueReader, VectorWriter } from '../../vectors/values.ts';
import type { Vector } from '../../vectors/vector.ts';
import type { Field } from '../rows/row-layout.ts';
import type { Chunk } from '../rows/row-set.ts';
import type { GroupTable } from './group-table.ts';

export interface ScalarCall {
  readonly declared: AggregateFunction;
  readonly phase: AggregatePhase;
  readonly resultType: SqlType;
  readonly context: CallContext;
  /** Their positions in the batches of operands, and their types. */
  readonly operands: readonly { readonly position: number; readonly type: SqlType }[];
}

/** An aggregate without a kernel. The group's field holds its state's number, counted from 1. */
export class ScalarStates {
  private states: unknown[] = [];
  private readonly types: readonly TypeDefinition[];

  constructor(
    private readonly call: ScalarCall,
    private readonly field: Field,
    private readonly table: GroupTable,
  ) {
    this.types = call.operands.map(({ type }) => definitionOf(type));
  }

  update(batch: Batch): void {
    const { declared, operands } = this.call;
    const readers = operands.map(({ position, type }) =>
      valueReader(batch.vectors[position], type),
    );
    for (let index = 0; index < batch.count; index++) {
      const row = rowAt(batch, index);
      const values = readers.map((read) => read(row));
      if (values[0] === null && !declared.acceptsNulls) continue;
      const number = this.stateOf(readWord(this.table.groups + row * POINTER_SIZE));
      this.states[number] = this.advance(this.states[number], values);
    }
  }

  results({ address, count }: Chunk, region: Region): Vector {
    const { declared, phase, resultType } = this.call;
    const writer = new VectorWriter(resultType, count, region);
    for (let row = 0; row < count; row++) {
      const number = this.stateOf(address + row * this.table.layout.size);
      const state = this.states[number];
      writer.set(row, phase === 'partial' ? serialize(state) : declared.finish(state));
    }
    return writer.finish();
  }

  clear(): void {
    this.states = [];
  }

  private advance(state: unknown, values: readonly Value[]): unknown {
    const { declared, phase } = this.call;
    if (phase !== 'final') return declared.update(state, values, this.types, this.call.context);
    const [partial] = values;
    if (!(partial instanceof Uint8Array)) throw new Error('a partial state is not bytes');
    return required(declared.merge?.bind(declared), 'merge step')(state, deserialize(partial));
  }

  private stateOf(group: Address): number {
    const address = group + this.field.offset;
    if (heapView.getUint32(address, true) === 0) {
      heapView.setUint32(address, this.states.push(this.call.declared.start()), true);
    }
    return heapView.getUint32(address, true) - 1;
  }
}
