/** Table stores without transactions above them, whose jobs run on this thread. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { Arena, MemoryBudget } from '../../../src/memory/arena.ts';
import { heapBytes } from '../../../src/memory/heap.ts';
import { Workspace } from '../../../src/memory/workspace.ts';
import { BlockStore } from '../../../src/storage/block-store.ts';
import { GroupStore } from '../../../src/storage/groups/group-store.ts';
import { storageJobs } from '../../../src/storage/jobs.ts';
import { batchesOf } from '../../../src/storage/scan.ts';
import { marker } from '../../../src/storage/stamps.ts';
import { TableWriter } from '../../../src/storage/table-writer.ts';
import { RowFetcher } from '../../../src/storage/tables/row-fetcher.ts';
import { ScanReader } from '../../../src/storage/tables/scan-reader.ts';
import { TableStore } from '../../../src/storage/tables/table-store.ts';
import { committedBy } from '../../../src/storage/tables/visibility.ts';
import { Timeline } from '../../../src/storage/transactions/timeline.ts';
import { rowAt } from '../../../src/vectors/batch.ts';
import { valueReader, vectorOf } from '../../../src/vectors/values.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series, typeNamed } from '../fixture.ts';

export const MEGABYTE = 2 ** 20;
export const MARKER = marker(0, 0);

export function tableOf(...types: string[]) {
  const columns = types.map((type, at) => ({ number: at + 1, type: typeNamed(type) }));
  return { columns, nextColumnNumber: types.length + 1 };
}

export function withColumn({ columns, nextColumnNumber: number }, type: string, missingValue?) {
  const column = { number, type: typeNamed(type), missingValue };
  return { columns: [...columns, column], nextColumnNumber: number + 1 };
}

export function withoutColumn(table, position: number) {
  return { ...table, columns: table.columns.toSpliced(position, 1) };
}

/** Scribbles on what it frees, so that a late reader fails. */
class WatchedBlocks extends BlockStore {
  readonly sizes = new Map<number, number>();
  /** How many more allocations succeed. */
  allowance = Infinity;

  allocate(bytes: number) {
    if (this.allowance-- <= 0) throw new Error('out of memory');
    const address = super.allocate(bytes);
    this.sizes.set(address, bytes);
    return address;
  }

  free(address: number) {
    if (!this.sizes.has(address)) throw new Error('a block was freed twice');
    heapBytes.fill(0x5b, address, address + this.sizes.get(address));
    this.sizes.delete(address);
    super.free(address);
  }

  get bytes() {
    return [...this.sizes.values()].reduce((total, bytes) => total + bytes, 0);
  }
}

export class Rig {
  readonly budget: MemoryBudget;
  readonly blocks: WatchedBlocks;
  readonly timeline = new Timeline((error) => {
    throw error;
  });
  readonly host;
  readonly stores: TableStore[] = [];
  readonly jobsRun: string[] = [];
  /** Jobs wait for it before they run, and again before they return. */
  gate: () => Promise<unknown> = nextTurn;

  /** With a file system it is durable. The smaller the limit, the smaller the groups and tails. */
  constructor({ limitBytes = 512 * MEGABYTE, fileSystem = undefined } = {}) {
    const budget = (this.budget = new MemoryBudget(limitBytes));
    this.blocks = new WatchedBlocks(Arena.create(budget));
    const { runJob, blocks, timeline } = this;
    this.host = {
      blocks,
      groups: new GroupStore({ budget, runJob, fileSystem, directory: fileSystem && '/' }),
      limitBytes,
      runJob,
      retire: (free) => timeline.retire(free),
      horizon: () => timeline.horizon,
    };
  }

  runJob = async (name, input) => {
    const copy = structuredClone(input);
    this.jobsRun.push(name);
    await this.gate();
    const output = structuredClone(storageJobs[name](copy));
    await this.gate();
    return output;
  };

  keep(store = new TableStore(this.host)): TableStore {
    this.stores.push(store);
    return store;
  }

  get snapshot() {
    return committedBy(this.timeline.sequence);
  }

  /** These four each commit. */
  insert(store, table, rows): number[] {
    const identifiers = rows.map((values) => store.insert(table, values, MARKER));
    store.stampCreated({ first: identifiers[0], count: rows.length }, ++this.timeline.sequence);
    return identifiers;
  }

  async load(store, table, rows): Promise<number[]> {
    const ranges = store.attach(table, await this.seal(table, rows), MARKER);
    const sequence = ++this.timeline.sequence;
    for (const range of ranges) store.stampCreated(range, sequence);
    return series(rows.length, (at) => ranges[0].first + at);
  }

  delete(store, rows: number[]): void {
    for (const row of rows) store.delete(row, MARKER);
    const sequence = ++this.timeline.sequence;
    for (const row of rows) store.stampDeleted(row, sequence);
  }

  update(store, table, row: number, values): number {
    const successor = store.insert(table, values, MARKER);
    store.delete(row, MARKER, successor);
    store.stampDeleted(row, ++this.timeline.sequence);
    store.stampCreated({ first: successor, count: 1 }, this.timeline.sequence);
    return successor;
  }

  async seal(table, rows) {
    const workspace = new Workspace(this.blocks.arena);
    const writer = new TableWriter(table, this.host);
    try {
      const column = (position) => rows.map((row) => row[position]);
      const vectors = table.columns.map(({ type }, at) =>
        vectorOf(column(at), type, workspace.region),
      );
      for (const batch of batchesOf(vectors, 0, rows.length)) await writer.append(batch);
      return await writer.finish();
    } finally {
      await writer.abort();
      workspace.dispose();
    }
  }

  async settle(store, table, effort?): Promise<void> {
    while (await store.upkeep(table, effort));
  }

  rows(store, table, snapshot = this.snapshot) {
    return this.read(store.scan(table, [...table.columns.keys()], [], snapshot));
  }

  /** From a copy of the scan, as a worker would. */
  read(scan) {
    return this.withWorkspace((workspace) => {
      const rows = [];
      for (const batch of new ScanReader(structuredClone(scan), workspace).readAll()) {
        rows.push(...rowsOf(batch, scan.columns));
      }
      return rows;
    });
  }

  fetch(source, rows: number[]) {
    return this.withWorkspace((workspace) =>
      rowsOf(new RowFetcher(structuredClone(source), workspace).fetch(rows), source.columns),
    );
  }

  withWorkspace(use) {
    const workspace = new Workspace(this.blocks.arena);
    try {
      return use(workspace);
    } finally {
      workspace.dispose();
    }
  }

  /** Checks that the stores give back every block and every group. */
  async close(): Promise<void> {
    for (const store of this.stores) await store.dispose();
    const leaked = { bytes: this.blocks.bytes, groups: this.host.groups.liveFiles().size };
    await this.host.groups.close();
    this.blocks.arena.dispose();
    this.budget.dispose();
    expect(leaked).toEqual({ bytes: 0, groups: 0 });
  }
}

function rowsOf(batch, columns) {
  const readers = batch.vectors.map((vector, at) => valueReader(vector, columns[at].type));
  return series(batch.count, (index) => readers.map((read) => read(rowAt(batch, index))));
}

export function useRig(options?): Rig {
  const rig = new Rig(options);
  onTestFinished(() => rig.close());
  return rig;
}

export function useDurableRig(fileSystem = new MemoryFileSystem(), limitBytes?: number): Rig {
  return useRig({ fileSystem, limitBytes });
}

/** Such as `['group 5000', 'tail 3']`. */
export function layoutOf(store: TableStore): string[] {
  return store.segments.all.map(({ kind, rowCount }) => `${kind} ${rowCount}`);
}
