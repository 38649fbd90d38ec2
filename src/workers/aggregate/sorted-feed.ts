import { required } from '../../errors/invariant.ts';
import { aggregateFunction } from '../../functions/registry.ts';
import { heapView } from '../../memory/heap.ts';
import { contains, expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import type { AggregateCall, ColumnId, Expression, OperandSort } from '../../plan/expression.ts';
import type { HashAggregate } from '../../plan/physical.ts';
import { INTEGER } from '../../types/sql-type.ts';
import { type Batch, BATCH_SIZE, withVectors } from '../../vectors/batch.ts';
import { VectorWriter } from '../../vectors/values.ts';
import { createVector } from '../../vectors/vector.ts';
import { Predicate } from '../expressions/predicate.ts';
import { Projector } from '../expressions/projector.ts';
import { rowLayout } from '../rows/row-layout.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import type { OrderKey } from '../sort/order.ts';
import { type OrderedRows, orderRows } from '../sort/radix-sorter.ts';
import { fieldOperand, sharedOperand } from '../sort/stored-operand.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import type { PlacedCall, ResultReader } from './feed.ts';
import type { GroupTable } from './group-table.ts';
import { SortedCall } from './sorted-call.ts';

/** A stored row starts with the address of its group, which is its first sort key too. */
const GROUP_KEY: OrderKey = { field: 0, type: INTEGER, descending: false, nullsFirst: false };

/** Texts are joined fastest once each group's rows lie together, as a sort by no key leaves them. */
export function gatheringTexts(call: AggregateCall): AggregateCall {
  if (call.sort || !aggregateFunction(call.function).concatenates) return call;
  return { ...call, sort: { keys: [], argumentCount: call.operands.length } };
}

/** The same for calls that can share one sort. */
export function sortedFeedKey(call: AggregateCall, sort: OperandSort): string {
  const { column, filter, distinct, operands } = call;
  if (operands.some(isVolatile)) return `sorted ${column.id}`;
  const keys = sort.keys.map(
    ({ operand, descending, nullsFirst }) =>
      `${expressionKey(operands[operand])} ${descending} ${nullsFirst}`,
  );
  return `sorted ${filter ? expressionKey(filter) : ''}|${distinct}|${keys.join()}`;
}

/** Aggregates that see their rows in one order. The rows are kept until the input has ended. */
export class SortedFeed {
  private readonly stored: Expression[] = [];
  /** For each call and operand, its field. One that is the same in all rows has none. */
  private readonly fields: readonly (readonly (number | undefined)[])[];
  private readonly keys: readonly OrderKey[];
  private readonly filter: Predicate | undefined;
  private readonly projector: Projector;
  private readonly writer: RowWriter;

  constructor(
    private readonly calls: readonly PlacedCall[],
    { input }: HashAggregate,
    private readonly table: GroupTable,
    private readonly runtime: ExpressionRuntime,
  ) {
    const [{ call: first }] = calls;
    this.keys = required(first.sort, 'sort').keys.map(({ operand, descending, nullsFirst }) => {
      const expression = first.operands[operand];
      return { field: this.place(expression), type: expression.type, descending, nullsFirst };
    });
    const varies = (operand: Expression) =>
      isVolatile(operand) || contains(operand, ({ kind }) => kind === 'column');
    this.fields = calls.map(({ call }) =>
      call.operands.map((operand) => (varies(operand) ? this.place(operand) : undefined)),
    );
    this.filter = first.filter && new Predicate(first.filter, input.columns, runtime);
    this.projector = new Projector(this.stored, input.columns, runtime);
    const layout = rowLayout([INTEGER, ...this.stored.map(({ type }) => type)]);
    this.writer = new RowWriter(layout, runtime.workspace.createRegion());
  }

  /** The table has just looked up the batch's groups. */
  update(input: Batch): void {
    const rows = this.filter?.select(input) ?? input;
    if (rows.count === 0) return;
    const operands = this.projector.project(rows);
    const groups = createVector({ layout: 'int32', data: this.table.groups });
    this.writer.append(withVectors(operands, [groups, ...operands.vectors]));
  }

  /** Ends the updates, and gives a reader for each call's column. */
  *finish(): Resumable<[ColumnId, ResultReader][]> {
    const { writer, runtime } = this;
    const keys = [GROUP_KEY, ...this.keys];
    const rows = yield* orderRows(writer.take()[0], writer.layout, keys, runtime.workspace);
    const readers: [ColumnId, ResultReader][] = [];
    for (const [index, placed] of this.calls.entries()) {
      const operands = placed.call.operands.map((operand, at) => {
        const field = this.fields[index][at];
        if (field === undefined) return sharedOperand(operand, runtime);
        return fieldOperand(rows.fields[field], operand.type);
      });
      const call = new SortedCall(placed.call, operands, rows, runtime);
      readers.push([placed.call.column.id, yield* this.compute(call, placed, rows)]);
    }
    return readers;
  }

  /** A group's field holds the number of its result. That of a group without rows stays zero. */
  private *compute(
    call: SortedCall,
    { call: { column }, field }: PlacedCall,
    { addresses, breaks, count }: OrderedRows,
  ): Resumable<ResultReader> {
    const results = [call.ofNoRows()];
    const groupOffset = this.writer.layout.fields[GROUP_KEY.field].offset;
    for (let start = 0, end = 1; start < count; start = end++) {
      while (breaks[end] > 0) end++;
      const group = heapView.getUint32(addresses[start] + groupOffset, true);
      const number = results.push(yield* call.over(start, end)) - 1;
      heapView.setUint32(group + field.offset, number, true);
      if (number % BATCH_SIZE === 0) yield PAUSE;
    }
    const { size } = this.table.layout;
    return (chunk, region) => {
      const writer = new VectorWriter(column.type, chunk.count, region);
      for (let row = 0; row < chunk.count; row++) {
        writer.set(
          row,
          results[heapView.getUint32(chunk.address + row * size + field.offset, true)],
        );
      }
      return writer.finish();
    };
  }

  private place(operand: Expression): number {
    const isSame = (other: Expression) =>
      isVolatile(operand) ? other === operand : expressionKey(other) === expressionKey(operand);
    const position = this.stored.findIndex(isSame);
    return position >= 0 ? position + 1 : this.stored.push(operand);
  }
}
