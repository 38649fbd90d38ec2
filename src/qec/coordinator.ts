import { required } from '../errors/invariant.ts';
import { type SqlError, toSqlError } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Arena } from '../memory/arena.ts';
import { type Address, writeWord } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import type { IndexScan, PhysicalQuery, TableScan } from '../plan/physical.ts';
import type { OperatorProfile, QueryProfile, TaskSlice } from '../plan/profile.ts';
import { RIVER_BUFFER_BYTES } from '../plan/river.ts';
import type { IndexScanOpener, IndexSnapshot } from '../storage/indexes/index-scan.ts';
import type { ScanOpener, TableSnapshot } from '../storage/scan.ts';
import type { Value } from '../types/value.ts';
import { countersSize, spilledSectors, stopFlag } from '../workers/counters.ts';
import type { BlockWork } from '../workers/protocol.ts';
import type { SpillFile } from '../workers/rivers/spill.ts';
import { type BlockHost, BlockRun } from './block-run.ts';
import {
  type Block,
  type BlockGraph,
  cutIntoBlocks,
  type Outlet,
  type SendingBlock,
} from './blocks.ts';
import { byStartOrder, runsInline } from './coarse-scheduling.ts';
import { withFewerShares } from './fewer-shares.ts';
import { FinishedRivers } from './finished-rivers.ts';
import { indexRequestOf } from './index-requests.ts';
import type { Lane } from './lane.ts';
import type { Pool } from './pool.ts';
import { type AccountHolder, QueryAccount } from './query-account.ts';
import { profileOf } from './query-profile.ts';
import { boundsOf } from './scan-bounds.ts';
import type { Site } from './site.ts';
import { closeSpillFile, openSpillFile } from './spill-file.ts';
import { StoredRiver } from './stored-river.ts';
import { StreamingRiver } from './streaming-river.ts';

export interface QueryEnvironment {
  readonly parameters: readonly Value[];
  readonly context: CallContext;
  readonly kernels: boolean;
  readonly profile: boolean;
  /** The size of a streaming river's deliveries. */
  readonly riverBuffer?: number;
  readonly openScan: ScanOpener;
  readonly openIndexScan: IndexScanOpener;
}

export interface CoordinatorEvents {
  /** The rivers that the top block awaits are complete. */
  topReady(work: BlockWork): void;
  fail(error: SqlError): void;
}

/** Starts each block of one query as soon as the rivers that it awaits are complete. */
export class Coordinator implements BlockHost, AccountHolder {
  readonly pool: Pool;
  readonly account: QueryAccount;
  readonly timeline: TaskSlice[] | undefined;
  private readonly graph: BlockGraph;
  private readonly counters: Address;
  private readonly snapshots = new Map<number, TableSnapshot>();
  private readonly indexSnapshots = new Map<number, IndexSnapshot>();
  private readonly streams = new Map<number, StreamingRiver>();
  private readonly finished: FinishedRivers;
  private readonly unstarted: Set<SendingBlock>;
  private readonly runs: BlockRun[] = [];
  private topStarted = false;
  private stopped = false;
  private ending: AbortController | undefined;
  private file: SpillFile | undefined;

  constructor(
    query: PhysicalQuery,
    private readonly environment: QueryEnvironment,
    private readonly site: Site,
    private readonly arena: Arena,
    private readonly events: CoordinatorEvents,
  ) {
    const { top, senders, lastOperator } = (this.graph = cutIntoBlocks(query));
    this.counters = Region.create(arena).allocateZeroed(countersSize(lastOperator));
    this.finished = new FinishedRivers(query, arena);
    this.pool = site.pool;
    this.account = new QueryAccount(site, this.graph, arena, this);
    this.unstarted = new Set(senders);
    this.timeline = environment.profile ? [] : undefined;
    const { riverBuffer = RIVER_BUFFER_BYTES } = environment;
    for (const block of senders) {
      if (block.send.kind !== 'rows' || !block.send.streams) continue;
      this.streams.set(block.outlet.id, new StreamingRiver(block, riverBuffer, site.budget));
    }
    // All at once, so that the query sees nothing that its own statement goes on to write.
    for (const scan of [top, ...senders].flatMap(({ scans }) => scans)) this.open(scan);
  }

  /** Another query's end may call it, so it reports its errors and throws none. */
  startReadyBlocks(): void {
    if (this.stopped) return;
    const isReady = ({ awaited }: Block) => awaited.every((outlet) => this.finished.has(outlet));
    try {
      for (const block of [...this.unstarted].filter(isReady).sort(byStartOrder)) this.start(block);
      if (this.topStarted || !isReady(this.graph.top)) return;
      this.topStarted = true;
      this.events.topReady(this.workOf(this.graph.top, true));
    } catch (error) {
      this.fail(toSqlError(error));
    }
  }

  /** Gives the steps that are still running. */
  stop(): Promise<void>[] {
    this.stopped = true;
    writeWord(stopFlag(this.counters), 1);
    this.ending?.abort('the query is over');
    return this.runs.flatMap((run) => run.stop());
  }

  /** After the last step. */
  dispose(): void {
    this.arena.dispose();
    if (this.file) closeSpillFile(this.file);
    this.account.close();
  }

  hasWorkInHand(): boolean {
    return this.runs.some((run) => run.hasWorkInHand);
  }

  dueTime(): number {
    return this.account.dueTime();
  }

  streamingRiver(exchange: number): StreamingRiver {
    return required(this.streams.get(exchange), 'streaming river');
  }

  spillFile(): SpillFile {
    return (this.file ??= openSpillFile(this.site.spillDirectory, spilledSectors(this.counters)));
  }

  stepEnded({ plan }: SendingBlock, lane: Lane, start: number): void {
    const end = performance.now();
    this.account.advance(end - start);
    this.timeline?.push({ block: plan.id, worker: this.pool.placeOf(lane), start, end });
  }

  blockFinished({ block, river }: BlockRun): void {
    if (river instanceof StoredRiver) {
      this.finished.add(block, river.deliveries);
      this.startReadyBlocks();
    } else this.streamingRiver(block.outlet.id).end();
    this.freeInputs(block);
    this.account.blockFinished(block);
  }

  fail(error: SqlError): void {
    this.events.fail(error);
  }

  profile(ofTop: ReadonlyMap<number, OperatorProfile> | undefined): QueryProfile {
    return profileOf(this.runs, ofTop, this.timeline ?? []);
  }

  private start(block: SendingBlock): void {
    this.unstarted.delete(block);
    const isInline = runsInline(block);
    const work = withFewerShares(this.workOf(block, isInline), block);
    const streaming = block.outlet.kind === 'exchange' && this.streams.get(block.outlet.id);
    if (streaming) streaming.open(work.shares);
    const river = streaming || new StoredRiver(block.dop, this.site.budget);
    const run = new BlockRun(block, work, river, this);
    this.runs.push(run);
    run.start(isInline ? 1 : this.account.grantTasks());
  }

  /** A join's table also serves the scans under it, which may be in blocks that still run. */
  private freeInputs({ awaited }: Block): void {
    if (awaited.length === 0) return;
    const running = this.runs.flatMap((run) => (run.isFinished ? [] : run.block));
    const readers = [this.graph.top, ...this.unstarted, ...running];
    for (const outlet of awaited) {
      const isSame = ({ kind, id }: Outlet) => id === outlet.id && kind === outlet.kind;
      if (!readers.some((reader) => reader.awaited.some(isSame))) this.finished.free(outlet);
    }
  }

  private open(scan: TableScan | IndexScan): void {
    const { environment } = this;
    if (scan.kind === 'index-scan') {
      const request = indexRequestOf(scan, environment);
      this.indexSnapshots.set(scan.id, environment.openIndexScan(request));
    } else {
      const positions = scan.sources.map(({ position }) => position);
      const bounds = boundsOf(scan, environment.parameters);
      this.snapshots.set(scan.id, environment.openScan(scan.table.oid, positions, bounds));
    }
  }

  private workOf(block: Block, onMainThread: boolean): BlockWork {
    const { parameters, context, kernels, profile } = this.environment;
    // A worker is sent a copy of all that it is given.
    const ofBlock = <Snapshot>(all: Map<number, Snapshot>) =>
      onMainThread
        ? all
        : new Map([...all].filter(([id]) => block.scans.some((scan) => scan.id === id)));
    return {
      plan: block.plan,
      shares: block.shares,
      arena: this.arena.handle,
      counters: this.counters,
      context: onMainThread ? context : { ...context, session: undefined },
      parameters,
      kernels,
      profile,
      ended: block.waits ? (this.ending ??= new AbortController()).signal : undefined,
      snapshots: ofBlock(this.snapshots),
      indexSnapshots: ofBlock(this.indexSnapshots),
      ...this.finished.inputsOf(block),
    };
  }
}
