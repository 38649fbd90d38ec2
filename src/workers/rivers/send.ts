import type { Arena } from '../../memory/arena.ts';
import { NULL_ADDRESS, PAGE_SIZE } from '../../memory/heap.ts';
import { Region } from '../../memory/region.ts';
import type { Column } from '../../plan/expression.ts';
import type { Batch } from '../../vectors/batch.ts';
import { TableRows } from '../join/build.ts';
import type { JoinShape } from '../join/shape.ts';
import type { Delivery, Load, SendRows, TaskStart } from '../protocol.ts';
import { layoutOfColumns, type RowLayout } from '../rows/row-layout.ts';
import type { RowSet } from '../rows/row-set.ts';
import { RowWriter } from '../rows/row-writer.ts';
import type { Runtime } from '../runtime.ts';
import { sliceBatch } from '../selection.ts';
import { drain, PAUSE, type Resumable, type Stream } from '../stream.ts';
import { partitioner } from './partitioner.ts';
import { type SpillFile, writeOut } from './spill.ts';

/** One task's end of a river. Its rows lie in regions of the query's arena, which outlive the task. */
export interface Sender {
  /** Takes all the rows of one share. */
  send(rows: Stream, runtime: Runtime): Resumable;
  /** It has enough to hand over, and the task should ask the river before it goes on. */
  isFull(): boolean;
  /** What to hand over at the end of a step. With a file, the rows go there. */
  deliver(taskFinished: boolean, file: SpillFile | undefined): Delivery | undefined;
}

export function createSender({ send, work, deliveryBytes }: TaskStart, arena: Arena): Sender {
  const { columns } = work.plan;
  if (send.kind === 'join-table') return tableSender(send.shape, columns, arena);
  return new RowSender(send, columns, deliveryBytes, arena);
}

function tableSender(shape: JoinShape, columns: readonly Column[], arena: Arena): Sender {
  const table = new TableRows(shape, Region.create(arena));
  return {
    send: (rows, runtime) => drain(rows, table.consumer(columns, runtime)),
    isFull: () => false,
    deliver(taskFinished) {
      if (!taskFinished) return undefined;
      const { parts, region, keyRange } = table.finish();
      return { loads: [{ source: 0, parts, isLast: true }], region, keyRange };
    },
  };
}

class RowSender implements Sender {
  private readonly layout: RowLayout;
  private writer: RowWriter | undefined;
  private loads: (Load & { readonly parts: readonly RowSet[] })[] = [];
  private source = 0;
  /** Since the last delivery. */
  private rowCount = 0;

  constructor(
    private readonly river: SendRows,
    private readonly columns: readonly Column[],
    private readonly deliveryBytes: number,
    private readonly arena: Arena,
  ) {
    this.layout = layoutOfColumns(columns);
  }

  *send(rows: Stream, runtime: Runtime): Resumable {
    const { keepsShares } = this.river;
    const write = this.router(runtime);
    const mostRows = Math.ceil(this.deliveryBytes / this.layout.size);
    if (keepsShares) this.source = runtime.share;
    for (const batch of rows) {
      if (batch.count === 0) yield PAUSE;
      for (let first = 0; first < batch.count; first += mostRows) {
        const count = Math.min(mostRows, batch.count - first);
        write(count === batch.count ? batch : sliceBatch(batch, first, count));
        this.rowCount += count;
        yield PAUSE;
      }
    }
    if (keepsShares) this.seal(true);
  }

  isFull(): boolean {
    const { writer, deliveryBytes } = this;
    if (!writer) return false;
    const hasLongValues = writer.region.capacity > Math.max(deliveryBytes, PAGE_SIZE);
    return hasLongValues || this.rowCount * this.layout.size >= deliveryBytes;
  }

  deliver(taskFinished: boolean, file: SpillFile | undefined): Delivery | undefined {
    if (!this.river.streams && !taskFinished && !this.isFull()) return undefined;
    if (this.writer && this.writer.count > 0) this.seal(false);
    const { loads, writer, layout, arena } = this;
    if (loads.length === 0) return undefined;
    this.loads = [];
    this.writer = undefined;
    this.rowCount = 0;
    if (!file || !writer) return { loads, region: writer?.region.handle ?? NULL_ADDRESS };
    const spill = (rows: RowSet) => writeOut(rows, layout, file, arena.budget);
    const written = loads.map((load) => ({ ...load, parts: load.parts.map(spill) }));
    writer.region.dispose();
    return { loads: written, region: NULL_ADDRESS };
  }

  private seal(isLast: boolean): void {
    this.loads.push({ source: this.source, parts: this.writer?.take() ?? [], isLast });
  }

  private openWriter(): RowWriter {
    return (this.writer ??= new RowWriter(
      this.layout,
      Region.create(this.arena),
      this.river.parts,
    ));
  }

  private router(runtime: Runtime): (batch: Batch) => void {
    const { parts, keys } = this.river;
    if (keys.length === 0) {
      let turn = runtime.share;
      return (batch) => this.openWriter().append(batch, turn++ % parts);
    }
    const route = partitioner(this.river, this.columns, runtime);
    return (batch) => this.openWriter().scatter(batch, route(batch));
  }
}
