import type { Arena } from '../../memory/arena.ts';
import { Region } from '../../memory/region.ts';
import type { Batch } from '../../vectors/batch.ts';
import { TableRows } from '../join/build.ts';
import type { BlockWork, Delivery, Send } from '../protocol.ts';
import { layoutOfColumns, type RowLayout } from '../rows/row-layout.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { hashPartitioner } from './partitioner.ts';

/** One task's end of a river. Its rows lie in regions of the query's arena, which outlive the task. */
export interface Sender {
  /** Gives the function that takes one share's batches. */
  consumer(runtime: Runtime): (batch: Batch) => void;
  /** It has enough to hand over, and the task should stop until the river has room. */
  isFull(): boolean;
  /** What to hand over at the end of a step. */
  deliver(taskFinished: boolean): Delivery | undefined;
}

export function createSender(send: Send, work: BlockWork, arena: Arena): Sender {
  const { columns } = work.plan;
  if (send.kind === 'stream') return streamingSender(layoutOfColumns(columns), arena);
  const region = Region.create(arena);
  if (send.kind === 'join-table') {
    const rows = new TableRows(send.shape, region);
    return keepingSender(
      (runtime) => rows.consumer(columns, runtime),
      () => rows.finish(),
    );
  }
  const parts = send.kind === 'runs' ? work.shares : send.count;
  const writer = new RowWriter(layoutOfColumns(columns), region, parts);
  const consumer: Sender['consumer'] = (runtime) => {
    if (send.kind === 'runs') return (batch) => writer.append(batch, runtime.share);
    if (send.keys.length === 0) return roundRobin(writer, parts, runtime.share);
    const route = hashPartitioner(send.keys, parts, columns, runtime);
    return (batch) => writer.scatter(batch, route(batch));
  };
  return keepingSender(consumer, () => ({ parts: writer.take(), region: region.handle }));
}

function roundRobin(writer: RowWriter, parts: number, next: number): (batch: Batch) => void {
  return (batch) => writer.append(batch, next++ % parts);
}

/** Never waits for its receiver, which starts only when the river is complete. */
function keepingSender(consumer: Sender['consumer'], finish: () => Delivery): Sender {
  return {
    consumer,
    isFull: () => false,
    deliver: (taskFinished) => (taskFinished ? finish() : undefined),
  };
}

/** Large enough that the trip to the main thread doesn't count. */
const DELIVERY_BYTES = 512 * 1024;

function streamingSender(layout: RowLayout, arena: Arena): Sender {
  let writer: RowWriter | undefined;
  return {
    consumer: () => (batch) =>
      (writer ??= new RowWriter(layout, Region.create(arena))).append(batch),
    isFull: () => (writer?.region.capacity ?? 0) > DELIVERY_BYTES,
    deliver() {
      const delivery = writer && { parts: writer.take(), region: writer.region.handle };
      writer = undefined;
      return delivery;
    },
  };
}
