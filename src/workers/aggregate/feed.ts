import { aggregateFunction } from '../../functions/registry.ts';
import type { Region } from '../../memory/region.ts';
import type { AggregateCall, ColumnId, Expression } from '../../plan/expression.ts';
import { expressionKey, isVolatile } from '../../plan/expression-analysis.ts';
import type { HashAggregate } from '../../plan/physical.ts';
import { INTEGER, type SqlType } from '../../types/sql-type.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { createVector, type Vector } from '../../vectors/vector.ts';
import { Predicate } from '../expressions/predicate.ts';
import { Projector } from '../expressions/projector.ts';
import { type Field, fieldVector } from '../rows/row-layout.ts';
import type { Chunk } from '../rows/row-set.ts';
import type { ExpressionRuntime } from '../runtime.ts';
import { GroupTable } from './group-table.ts';
import { type KernelState, KernelStates } from './kernel-states.ts';
import { MomentStates } from './moment-states.ts';
import { ScalarStates } from './scalar-states.ts';

export interface PlacedCall {
  readonly call: AggregateCall;
  readonly field: Field;
}

export type ResultReader = (chunk: Chunk, region: Region) => Vector;

export function stateTypeOf(call: AggregateCall): SqlType {
  return aggregateFunction(call.function).kernel && !call.sort ? call.column.type : INTEGER;
}

/** The same for calls that see the same rows. */
export function feedKey({ filter, distinct, operands }: AggregateCall): string {
  const distinctOn = distinct ? operands.map(expressionKey).join() : '';
  return `${filter ? expressionKey(filter) : ''}|${distinctOn}`;
}

/** Aggregates with one FILTER and one DISTINCT, which share the work of computing their operands. */
export class Feed {
  private readonly operands: Expression[] = [];
  private readonly filter: Predicate | undefined;
  private readonly projector: Projector;
  /** The operands that each group has had, when they must be distinct. */
  private readonly seen: GroupTable | undefined;
  private readonly kernelCalls: PlacedCall[] = [];
  private readonly kernelStates: KernelStates;
  private readonly scalarStates = new Map<ColumnId, ScalarStates | MomentStates>();

  constructor(
    calls: readonly PlacedCall[],
    { input, phase }: HashAggregate,
    private readonly table: GroupTable,
    runtime: ExpressionRuntime,
  ) {
    const states: KernelState[] = [];
    for (const { call, field } of calls) {
      const declared = aggregateFunction(call.function);
      const operands = call.operands.map((part) => ({
        position: this.place(part),
        type: part.type,
      }));
      if (declared.kernel) {
        const update = declared.kernel === 'count' && phase === 'final' ? 'total' : declared.kernel;
        states.push({ update, field, operand: operands.at(0)?.position });
        this.kernelCalls.push({ call, field });
      } else {
        const scalarCall = {
          declared,
          phase,
          operands,
          resultType: call.column.type,
          context: runtime.context,
        };
        const hasKernel = declared.keepsMoments && phase !== 'final' && runtime.kernels;
        const own = hasKernel
          ? new MomentStates(scalarCall, field, table, runtime.workspace)
          : new ScalarStates(scalarCall, field, table);
        this.scalarStates.set(call.column.id, own);
      }
    }
    const types = this.operands.map(({ type }) => type);
    const { filter, distinct } = calls[0].call;
    this.kernelStates = new KernelStates(states, types, table);
    this.filter = filter && new Predicate(filter, input.columns, runtime);
    this.projector = new Projector(this.operands, input.columns, runtime);
    this.seen = distinct ? new GroupTable([INTEGER, ...types], [], runtime.workspace) : undefined;
  }

  /** The table has just looked up the batch's groups. */
  update(input: Batch): void {
    const rows = this.filter?.select(input) ?? input;
    if (rows.count === 0) return;
    const operands = this.unseen(this.projector.project(rows));
    if (this.kernelCalls.length > 0) this.kernelStates.update(operands);
    for (const states of this.scalarStates.values()) states.update(operands);
  }

  /** Ends the updates, and gives a reader for each call's column. */
  finish(): [ColumnId, ResultReader][] {
    const facts = this.kernelStates.finish();
    const { size } = this.table.layout;
    return [
      ...this.kernelCalls.map(({ call, field }, at): [ColumnId, ResultReader] => [
        call.column.id,
        ({ address }) => fieldVector(field, facts[at], address, size),
      ]),
      ...[...this.scalarStates].map(([id, states]): [ColumnId, ResultReader] => [
        id,
        (chunk, region) => states.results(chunk, region),
      ]),
    ];
  }

  clear(): void {
    for (const states of this.scalarStates.values())
      if (states instanceof ScalarStates) states.clear();
  }

  private place(operand: Expression): number {
    const key = isVolatile(operand) ? undefined : expressionKey(operand);
    const position = this.operands.findIndex((other) => expressionKey(other) === key);
    return position >= 0 ? position : this.operands.push(operand) - 1;
  }

  private unseen(operands: Batch): Batch {
    if (!this.seen) return operands;
    const groups = createVector({ layout: 'int32', data: this.table.groups });
    const fresh = this.seen.add(withVectors(operands, [groups, ...operands.vectors]));
    return withVectors(fresh, operands.vectors);
  }
}
