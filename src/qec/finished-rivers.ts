import { required } from '../errors/invariant.ts';
import type { Arena } from '../memory/arena.ts';
import { Region } from '../memory/region.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import { createTable, type JoinTable, type KeyRange, widenRange } from '../workers/join/table.ts';
import type { BlockWork, Delivery, SharedRows } from '../workers/protocol.ts';
import { layoutOfColumns } from '../workers/rows/row-layout.ts';
import { type RowSet, unionOf } from '../workers/rows/row-set.ts';
import { positionOf } from '../workers/stream.ts';
import type { Block, Outlet, SendingBlock } from './blocks.ts';

type Inputs = Pick<BlockWork, 'rows' | 'sharedRows' | 'joinTables'>;

/** The rivers that are complete, in the form in which their readers take them. */
export class FinishedRivers {
  private readonly contents = {
    exchange: new Map<number, readonly RowSet[]>(),
    join: new Map<number, JoinTable>(),
    shared: new Map<number, SharedRows>(),
  };
  private readonly partitionRegions = new Map<number, readonly Region[]>();

  constructor(
    private readonly query: PhysicalQuery,
    private readonly arena: Arena,
  ) {}

  has({ kind, id }: Outlet): boolean {
    return this.contents[kind].has(id);
  }

  add({ send, outlet, plan }: SendingBlock, deliveries: readonly Delivery[]): void {
    const parts = deliveries[0].parts.map((_, part) =>
      unionOf(deliveries.map((delivery) => delivery.parts[part])),
    );
    if (send.kind === 'join-table') {
      const keyRange = deliveries.reduce<KeyRange | undefined>(
        (range, delivery) => widenRange(range, delivery.keyRange),
        undefined,
      );
      const source = { shape: send.shape, rows: parts[0], keyRange, shared: true };
      const table = createTable(source, (bytes) => this.arena.allocate(bytes));
      this.contents.join.set(outlet.id, table);
    } else if (outlet.kind === 'shared') {
      const shared = this.query.shared.find(({ id }) => id === outlet.id);
      const { columns } = required(shared, 'shared plan');
      const fields = columns.map((column) => positionOf(plan.columns, column));
      const layout = layoutOfColumns(plan.columns);
      this.contents.shared.set(outlet.id, { rows: unionOf(parts), layout, fields });
    } else {
      this.contents.exchange.set(outlet.id, parts);
      const regions = deliveries.map(({ region }) => new Region(region));
      this.partitionRegions.set(outlet.id, regions);
    }
  }

  inputsOf({ awaited }: Block): Inputs {
    const pick = <T>(kind: Outlet['kind'], all: ReadonlyMap<number, T>) => {
      const wanted = awaited.filter((outlet) => outlet.kind === kind);
      return new Map(wanted.map(({ id }) => [id, required(all.get(id), 'river')]));
    };
    return {
      rows: pick('exchange', this.contents.exchange),
      sharedRows: pick('shared', this.contents.shared),
      joinTables: pick('join', this.contents.join),
    };
  }

  /** Frees the rivers that only this block read. Tables and shared rows may have other readers. */
  release({ awaited }: Block): void {
    for (const { id } of awaited.filter(({ kind }) => kind === 'exchange')) {
      for (const region of this.partitionRegions.get(id) ?? []) region.dispose();
    }
  }
}
