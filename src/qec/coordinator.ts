import { required } from '../errors/invariant.ts';
import type { SqlError } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { Arena } from '../memory/arena.ts';
import { type Address, writeWord } from '../memory/heap.ts';
import { Region } from '../memory/region.ts';
import type { IndexScan, PhysicalQuery, TableScan } from '../plan/physical.ts';
import type { OperatorProfile, QueryProfile, TaskSlice } from '../plan/profile.ts';
import type { IndexScanOpener, IndexSnapshot } from '../storage/indexes/index-scan.ts';
import type { ScanOpener, TableSnapshot } from '../storage/scan.ts';
import type { Value } from '../types/value.ts';
import { countersSize, stopFlag } from '../workers/counters.ts';
import { emptyProfile } from '../workers/operators/open.ts';
import type { BlockWork, Delivery } from '../workers/protocol.ts';
import { type BlockHost, BlockRun, runsInline } from './block-run.ts';
import { type Block, type BlockGraph, cutIntoBlocks, type SendingBlock } from './blocks.ts';
import { withFewerShares } from './fewer-shares.ts';
import { FinishedRivers } from './finished-rivers.ts';
import { indexRequestOf } from './index-requests.ts';
import type { Pool } from './pool.ts';
import { boundsOf } from './scan-bounds.ts';
import { StreamingRiver } from './streaming-river.ts';

export interface QueryEnvironment {
  readonly parameters: readonly Value[];
  readonly context: CallContext;
  readonly kernels: boolean;
  readonly profile: boolean;
  readonly openScan: ScanOpener;
  readonly openIndexScan: IndexScanOpener;
}

export interface CoordinatorEvents {
  /** The rivers that the top block awaits are complete. */
  topReady(work: BlockWork): void;
  fail(error: SqlError): void;
}

/** Starts each block of one query as soon as the rivers that it awaits are complete. */
export class Coordinator implements BlockHost {
  readonly timeline: TaskSlice[] | undefined;
  private readonly graph: BlockGraph;
  private readonly counters: Address;
  private readonly snapshots = new Map<number, TableSnapshot>();
  private readonly indexSnapshots = new Map<number, IndexSnapshot>();
  private readonly streams = new Map<number, StreamingRiver>();
  private readonly finished: FinishedRivers;
  private readonly unstarted: Set<SendingBlock>;
  private readonly runs: BlockRun[] = [];
  private readonly profiles = new Map<number, OperatorProfile>();
  private topStarted = false;
  private ending: AbortController | undefined;

  constructor(
    query: PhysicalQuery,
    private readonly environment: QueryEnvironment,
    readonly pool: Pool,
    private readonly arena: Arena,
    private readonly events: CoordinatorEvents,
  ) {
    const { top, senders, lastOperator } = (this.graph = cutIntoBlocks(query));
    this.counters = Region.create(arena).allocateZeroed(countersSize(lastOperator));
    this.finished = new FinishedRivers(query, arena);
    this.unstarted = new Set(senders);
    this.timeline = environment.profile ? [] : undefined;
    for (const { send, outlet, dop } of senders) {
      if (send.kind === 'stream')
        this.streams.set(outlet.id, new StreamingRiver(outlet.id, 2 * dop));
    }
    // All at once, so that the query sees nothing that its own statement goes on to write.
    for (const scan of [top, ...senders].flatMap(({ scans }) => scans)) this.open(scan);
  }

  startReadyBlocks(): void {
    const isReady = ({ awaited }: Block) => awaited.every((outlet) => this.finished.has(outlet));
    // Workers first, so that they are busy while the main thread does its own blocks.
    const ready = [...this.unstarted].filter(isReady);
    for (const block of ready.sort((a, b) => Number(runsInline(a)) - Number(runsInline(b)))) {
      this.unstarted.delete(block);
      const work = withFewerShares(this.workOf(block, runsInline(block)), block);
      const run = new BlockRun(block, work, this);
      this.runs.push(run);
      run.start();
    }
    if (this.topStarted || !isReady(this.graph.top)) return;
    this.topStarted = true;
    this.events.topReady(this.workOf(this.graph.top, true));
  }

  /** Gives the steps that are still running. */
  stop(): Promise<void>[] {
    writeWord(stopFlag(this.counters), 1);
    this.ending?.abort();
    return this.runs.flatMap((run) => run.stop());
  }

  streamingRiver(exchange: number): StreamingRiver {
    return required(this.streams.get(exchange), 'streaming river');
  }

  blockFinished(block: SendingBlock, deliveries: readonly Delivery[]): void {
    this.finished.release(block);
    if (block.send.kind === 'stream') return;
    this.finished.add(block, deliveries);
    this.startReadyBlocks();
  }

  fail(error: SqlError): void {
    this.events.fail(error);
  }

  addProfiles(profiles: ReadonlyMap<number, OperatorProfile>): void {
    for (const [id, part] of profiles) {
      const total = this.profiles.get(id) ?? emptyProfile();
      total.rows += part.rows;
      total.loops += part.loops;
      total.startupMilliseconds += part.startupMilliseconds;
      total.totalMilliseconds += part.totalMilliseconds;
      this.profiles.set(id, total);
    }
  }

  profile(): QueryProfile {
    const launched = this.runs.map((run) => [run.block.plan.id, run.workersLaunched] as const);
    const timeline = this.timeline ?? [];
    return { operators: this.profiles, workersLaunched: new Map(launched), timeline };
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
