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
import { hasSessionSetCall, hasWaitingSetCall } from '../plan/set-calls.ts';
import { shapeOf } from '../workers/join/shape.ts';
import type { Send } from '../workers/protocol.ts';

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
  readonly needsSession: boolean;
  /** It calls a function that waits. */
  readonly waits: boolean;
  readonly scans: readonly (TableScan | IndexScan)[];
  /** The rivers that must be complete before it starts. */
  readonly awaited: readonly Outlet[];
  /** The exchanges among them of which each share reads one partition. */
  readonly partitioned: readonly number[];
}

export interface SendingBlock extends Block {
  readonly send: Send;
  readonly outlet: Outlet;
}

export interface BlockGraph {
  readonly top: Block;
  readonly senders: readonly SendingBlock[];
  readonly lastOperator: number;
}

/** A costlier top block moves to a worker, to keep the main thread free for the sockets. */
const MOST_MAIN_THREAD_COST = 2000;

export function cutIntoBlocks(query: PhysicalQuery): BlockGraph {
  const cutter = new Cutter();
  for (const { id, plan, dop } of query.shared) {
    cutter.addSender(plan, dop, { kind: 'runs' }, { kind: 'shared', id });
  }
  let top = cutter.cut(query.plan, 1);
  if (top.cost > MOST_MAIN_THREAD_COST && !top.needsSession) top = cutter.gathered(top);
  return cutter.finish(top);
}

/** What is found while walking one block. */
interface Contents {
  shares?: number;
  inputCost: number;
  needsSession: boolean;
  waits: boolean;
  readonly scans: (TableScan | IndexScan)[];
  readonly awaited: Outlet[];
  readonly partitioned: number[];
}

class Cutter {
  private readonly senders: SendingBlock[] = [];
  private readonly replicatedJoins = new Set<number>();
  private lastOperator = 0;

  cut(top: PhysicalPlan, dop: number): Block {
    const contents: Contents = {
      inputCost: 0,
      needsSession: false,
      waits: false,
      scans: [],
      awaited: [],
      partitioned: [],
    };
    const plan = this.walk(top, contents);
    const { shares = dop, inputCost, needsSession, waits, scans, awaited, partitioned } = contents;
    const cost = top.estimate.totalCost - inputCost;
    return { plan, dop, shares, cost, needsSession, waits, scans, awaited, partitioned };
  }

  addSender(top: PhysicalPlan, dop: number, send: Send, outlet: Outlet): void {
    this.senders.push({ ...this.cut(top, dop), send, outlet });
  }

  /** Makes the block stream to a new top block that only receives. */
  gathered(block: Block): Block {
    const id = ++this.lastOperator;
    this.senders.push({ ...block, send: { kind: 'stream' }, outlet: { kind: 'exchange', id } });
    const { columns, estimate } = block.plan;
    const input = stumpOf(block.plan);
    const river = { kind: 'gather' } as const;
    const plan: Exchange = { kind: 'exchange', id, columns, estimate, input, river, dop: 1 };
    return { ...block, plan, cost: 0, scans: [], awaited: [], partitioned: [] };
  }

  finish(top: Block): BlockGraph {
    return { top, senders: this.senders, lastOperator: this.lastOperator };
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
      const children = childrenOf(plan).map((child) => this.walk(child, contents));
      return withChildren(plan, children);
    }
    const { id, build } = plan;
    this.replicatedJoins.add(id);
    const send = { kind: 'join-table', shape: shapeOf(plan) } as const;
    this.addSender(build.input, build.dop, send, { kind: 'join', id });
    contents.awaited.push({ kind: 'join', id });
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
    this.addSender(input, dop, sendOf(exchange), outlet);
    if (river.kind !== 'gather') contents.awaited.push(outlet);
    if (river.kind === 'partition') {
      contents.shares = river.partitions;
      contents.partitioned.push(id);
    }
    contents.inputCost += exchange.estimate.totalCost;
    return { ...exchange, input: stumpOf(input) };
  }
}

function isReplicated(plan: PhysicalPlan): plan is Exchange & { river: { kind: 'replicate' } } {
  return plan.kind === 'exchange' && plan.river.kind === 'replicate';
}

function sendOf({ river }: Exchange): Send {
  if (river.kind === 'partition') {
    return { kind: 'partition', keys: river.keys, count: river.partitions };
  }
  return { kind: river.kind === 'gather' ? 'stream' : 'runs' };
}

/** Stands for another block's operators, of which a task needs only the columns. */
function stumpOf({ id, columns, estimate }: PhysicalPlan): PhysicalPlan {
  return { kind: 'values-scan', id, columns, estimate, parallel: false, rows: [] };
}
