/** Cuts a plan into its blocks, and works out what each must wait for. */
import { mayWait, needsSession } from '../plan/expression-analysis.ts';
import type {
  Exchange,
  IndexScan,
  PhysicalPlan,
  PhysicalQuery,
  TableScan,
} from '../plan/physical.ts';
import { childrenOf, operatorExpressions, withChildren } from '../plan/physical-structure.ts';
import { type Flow, flowOf, isDemandDriven, isStreaming, mergeKeysOf } from '../plan/river.ts';
import { hasSessionSetCall, hasWaitingSetCall } from '../plan/set-calls.ts';
import { shapeOf } from '../workers/join/shape.ts';
import type { Send, SendRows } from '../workers/protocol.ts';
import { privateBytes, storedBytes, tableBytes } from './operator-memory.ts';

/** Who reads a block's river, by the identifier under which a `BlockWork` holds it. */
export interface Outlet {
  readonly kind: 'exchange' | 'join' | 'shared';
  readonly id: number;
}

export interface Block {
  /** Cut off below its exchanges. */
  readonly plan: PhysicalPlan;
  readonly dop: number;
  readonly shares: number;
  /** Of its own operators, in microseconds. */
  readonly cost: number;
  /** The memory that it is expected to hold, with the stored rivers that it reads. */
  readonly bytes: number;
  readonly needsSession: boolean;
  /** It calls a function that waits. */
  readonly waits: boolean;
  readonly scans: readonly (TableScan | IndexScan)[];
  /** The rivers that must be complete before it starts. */
  readonly awaited: readonly Outlet[];
  /** The exchanges among them of which a share may just as well read several partitions as one. */
  readonly partitioned: readonly number[];
  /** The exchanges whose senders run beside it. */
  readonly streamed: readonly number[];
  /** One share may have to wait for another, so each is a task of its own. */
  readonly sharesRunTogether: boolean;
}

interface Outflow {
  readonly send: Send;
  readonly outlet: Outlet;
  readonly flow: Flow;
}

export type SendingBlock = Block & Outflow;

export interface BlockGraph {
  readonly top: Block;
  readonly senders: readonly SendingBlock[];
  readonly lastOperator: number;
  /** Of all the blocks: microseconds over all threads, and memory. */
  readonly work: number;
  readonly bytes: number;
}

/** A costlier top block moves to a worker, to keep the main thread free for the sockets. */
const MOST_MAIN_THREAD_COST = 2000;

const STORED_RUNS: SendRows = {
  kind: 'rows',
  streams: false,
  keepsShares: true,
  parts: 1,
  keys: [],
};
const ONE_STREAM: SendRows = {
  kind: 'rows',
  streams: true,
  keepsShares: false,
  parts: 1,
  keys: [],
};

export function cutIntoBlocks(query: PhysicalQuery): BlockGraph {
  const cutter = new Cutter();
  let sharedBytes = 0;
  for (const { id, plan, dop } of query.shared) {
    cutter.addSender(plan, dop, {
      send: STORED_RUNS,
      outlet: { kind: 'shared', id },
      flow: 'nobuf',
    });
    sharedBytes += storedBytes(plan);
  }
  let top = cutter.cut(query.plan, 1, sharedBytes);
  if (top.cost > MOST_MAIN_THREAD_COST && !top.needsSession) top = cutter.gathered(top);
  return cutter.finish(top);
}

/** What is found while walking one block. */
interface Contents {
  shares?: number;
  inputCost: number;
  privateBytes: number;
  riverBytes: number;
  hasStreamingPartitions: boolean;
  hasOrderedPartitions: boolean;
  needsSession: boolean;
  waits: boolean;
  readonly scans: (TableScan | IndexScan)[];
  readonly awaited: Outlet[];
  readonly partitioned: number[];
  readonly streamed: number[];
}

class Cutter {
  private readonly senders: SendingBlock[] = [];
  private readonly replicatedJoins = new Set<number>();
  private lastOperator = 0;
  private work = 0;
  private bytes = 0;

  cut(top: PhysicalPlan, dop: number, riverBytes = 0): Block {
    const contents: Contents = {
      inputCost: 0,
      privateBytes: 0,
      riverBytes,
      hasStreamingPartitions: false,
      hasOrderedPartitions: false,
      needsSession: false,
      waits: false,
      scans: [],
      awaited: [],
      partitioned: [],
      streamed: [],
    };
    const plan = this.walk(top, contents);
    const { shares = dop, hasStreamingPartitions: sharesRunTogether } = contents;
    const cost = top.estimate.totalCost - contents.inputCost;
    const liveShares = sharesRunTogether ? shares : Math.min(dop, shares);
    const bytes = contents.riverBytes + (contents.privateBytes * liveShares) / shares;
    this.work += cost * dop;
    this.bytes += bytes;
    return {
      plan,
      dop,
      shares,
      cost,
      bytes,
      needsSession: contents.needsSession,
      waits: contents.waits,
      scans: contents.scans,
      awaited: contents.awaited,
      partitioned: sharesRunTogether || contents.hasOrderedPartitions ? [] : contents.partitioned,
      streamed: contents.streamed,
      sharesRunTogether,
    };
  }

  /** A merge that runs beside its senders needs rows of every share before it can give one. */
  addSender(top: PhysicalPlan, dop: number, outflow: Outflow, isMergedAtOnce = false): void {
    const block = this.cut(top, dop);
    const sharesRunTogether = block.sharesRunTogether || isMergedAtOnce;
    this.senders.push({ ...block, ...outflow, sharesRunTogether });
  }

  /** Makes the block stream to a new top block that only receives. */
  gathered(block: Block): Block {
    const id = ++this.lastOperator;
    const outlet = { kind: 'exchange', id } as const;
    this.senders.push({ ...block, send: ONE_STREAM, outlet, flow: 'wait' });
    const { columns, estimate } = block.plan;
    const input = stumpOf(block.plan);
    const river = { kind: 'gather' } as const;
    const plan: Exchange = { kind: 'exchange', id, columns, estimate, input, river, dop: 1 };
    const inputs = { scans: [], awaited: [], partitioned: [], streamed: [id] };
    return { ...block, plan, cost: 0, bytes: 0, ...inputs };
  }

  finish(top: Block): BlockGraph {
    const { senders, lastOperator, work, bytes } = this;
    return { top, senders, lastOperator, work, bytes };
  }

  private walk(plan: PhysicalPlan, contents: Contents): PhysicalPlan {
    this.lastOperator = Math.max(this.lastOperator, plan.id);
    const inSession = operatorExpressions(plan).filter(needsSession);
    contents.needsSession ||= inSession.length > 0 || hasSessionSetCall(plan);
    contents.waits ||= inSession.some(mayWait) || hasWaitingSetCall(plan);
    if (plan.kind === 'exchange') return this.cutAt(plan, contents);
    if (plan.kind === 'shared-scan') contents.awaited.push({ kind: 'shared', id: plan.shared });
    if (plan.kind === 'index-scan') contents.scans.push(plan);
    if (plan.kind === 'table-scan') this.addScan(plan, contents);
    if (plan.kind !== 'hash-join' || !isReplicated(plan.build)) {
      contents.privateBytes += privateBytes(plan);
      const children = childrenOf(plan).map((child) => this.walk(child, contents));
      return withChildren(plan, children);
    }
    const { id, build } = plan;
    this.replicatedJoins.add(id);
    const send = { kind: 'join-table', shape: shapeOf(plan) } as const;
    const outlet = { kind: 'join', id } as const;
    this.addSender(build.input, build.dop, { send, outlet, flow: 'nobuf' });
    contents.awaited.push(outlet);
    contents.riverBytes += tableBytes(build);
    contents.inputCost += build.estimate.totalCost;
    return { ...plan, build: stumpOf(build), probe: this.walk(plan.probe, contents) };
  }

  /** The joins above a scan have been seen by now. One with a private table is in its block. */
  private addScan(scan: TableScan, contents: Contents): void {
    contents.scans.push(scan);
    for (const { join } of scan.joinFilters) {
      if (this.replicatedJoins.has(join)) contents.awaited.push({ kind: 'join', id: join });
    }
  }

  private cutAt(exchange: Exchange, contents: Contents): Exchange {
    const { id, river, input, dop } = exchange;
    const outlet = { kind: 'exchange', id } as const;
    const send = sendOf(exchange);
    const isMergedAtOnce = send.streams && mergeKeysOf(river) !== undefined;
    const flow = flowOf(exchange);
    this.addSender(input, dop, { send, outlet, flow }, isMergedAtOnce);
    if (send.streams) contents.streamed.push(id);
    else contents.awaited.push(outlet);
    if (flow === 'nobuf') contents.riverBytes += storedBytes(exchange);
    if (river.kind === 'partition') {
      contents.shares = river.partitions;
      contents.hasStreamingPartitions ||= send.streams;
      contents.hasOrderedPartitions ||= river.isOrdered === true;
      if (!river.ranges) contents.partitioned.push(id);
    }
    contents.inputCost += exchange.estimate.totalCost;
    return { ...exchange, input: stumpOf(input) };
  }
}

function isReplicated(plan: PhysicalPlan): plan is Exchange & { river: { kind: 'replicate' } } {
  return plan.kind === 'exchange' && plan.river.kind === 'replicate';
}

function sendOf(exchange: Exchange): SendRows {
  const { river } = exchange;
  const streams = isStreaming(exchange);
  const keepsShares = isDemandDriven(river);
  if (river.kind !== 'partition' || river.ranges) {
    return { kind: 'rows', streams, keepsShares, parts: 1, keys: [] };
  }
  const { partitions: parts, keys, isUserDefined } = river;
  return { kind: 'rows', streams, keepsShares, parts, keys, isUserDefined };
}

/** Stands for another block's operators, of which a task needs only the columns. */
function stumpOf({ id, columns, estimate }: PhysicalPlan): PhysicalPlan {
  return { kind: 'values-scan', id, columns, estimate, parallel: false, rows: [] };
}
