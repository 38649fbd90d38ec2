import { required } from '../errors/invariant.ts';
import type { Arena } from '../memory/arena.ts';
import { type Address, NULL_ADDRESS } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { JoinShape } from '../workers/join/shape.ts';
import { createTable, type JoinTable, type KeyRange, widenRange } from '../workers/join/table.ts';
import type { BlockWork, Delivery, SendRows, SharedRows } from '../workers/protocol.ts';
import { isInMemory, type RiverRows } from '../workers/rivers/spill.ts';
import { layoutOfColumns, NO_VALUES } from '../workers/rows/row-layout.ts';
import { unionOf } from '../workers/rows/row-set.ts';
import { positionOf } from '../workers/stream.ts';
import type { Block, Outlet, SendingBlock } from './blocks.ts';

type Inputs = Pick<BlockWork, 'rows' | 'sharedRows' | 'joinTables'>;

/** The stored rivers that are complete, in the form in which their readers take them. */
export class FinishedRivers {
  private readonly contents = {
    exchange: new Map<number, readonly RiverRows[]>(),
    join: new Map<number, JoinTable>(),
    shared: new Map<number, SharedRows>(),
  };
  /** By the identifier of an exchange or a join. */
  private readonly deliveries = new Map<number, readonly Delivery[]>();
  private readonly directories = new Map<number, Address[]>();

  constructor(
    private readonly query: PhysicalQuery,
    private readonly arena: Arena,
  ) {}

  has({ kind, id }: Outlet): boolean {
    return this.contents[kind].has(id);
  }

  add({ send, outlet, plan }: SendingBlock, deliveries: readonly Delivery[]): void {
    if (outlet.kind !== 'shared') this.deliveries.set(outlet.id, deliveries);
    if (send.kind === 'join-table') {
      this.contents.join.set(outlet.id, this.tableOf(outlet.id, send.shape, deliveries));
      return;
    }
    const parts = partsOf(send, deliveries, plan.columns.length);
    if (outlet.kind === 'exchange') return void this.contents.exchange.set(outlet.id, parts);
    const shared = this.query.shared.find(({ id }) => id === outlet.id);
    const { columns } = required(shared, 'shared plan');
    const fields = columns.map((column) => positionOf(plan.columns, column));
    const layout = layoutOfColumns(plan.columns);
    this.contents.shared.set(outlet.id, { rows: unionOf(parts), layout, fields });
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

  /** Frees the rows or the table of an exchange or a join, which nobody is to read again. */
  free({ kind, id }: Outlet): void {
    const deliveries = kind === 'shared' ? undefined : this.deliveries.get(id);
    if (!deliveries) return;
    this.deliveries.delete(id);
    for (const { region } of deliveries) if (region !== NULL_ADDRESS) new Region(region).dispose();
    for (const run of this.directories.get(id) ?? []) this.arena.free(run);
  }

  private tableOf(join: number, shape: JoinShape, deliveries: readonly Delivery[]): JoinTable {
    const rows = unionOf(deliveries.map(({ loads }) => loads[0].parts[0]));
    if (!isInMemory(rows)) throw new Error("a join's table is never spilled");
    const keyRange = deliveries.reduce<KeyRange | undefined>(
      (range, delivery) => widenRange(range, delivery.keyRange),
      undefined,
    );
    const runs: Address[] = [];
    this.directories.set(join, runs);
    const allocate = (bytes: number) => {
      const run = this.arena.allocate(bytes);
      runs.push(run);
      return run;
    };
    return createTable({ shape, rows, keyRange, shared: true }, allocate);
  }
}

/** One for each partition, or for each share's run. */
function partsOf(send: SendRows, deliveries: readonly Delivery[], fields: number): RiverRows[] {
  const empty: RiverRows = { chunks: [], facts: Array.from({ length: fields }, () => NO_VALUES) };
  const sets = Array.from({ length: send.parts }, () => [empty]);
  for (const { source, parts } of deliveries.flatMap(({ loads }) => loads)) {
    while (sets.length <= source) sets.push([empty]);
    parts.forEach((rows, part) => sets[send.keepsShares ? source : part].push(rows));
  }
  return sets.map(unionOf);
}
