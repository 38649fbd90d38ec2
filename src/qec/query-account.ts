import type { Arena } from '../memory/arena.ts';
import type { Block, BlockGraph } from './blocks.ts';
import { grantedTasks, handicapOf } from './coarse-scheduling.ts';
import type { Applicant } from './fine-scheduling.ts';
import type { Need } from './reservations.ts';
import type { Site } from './site.ts';

const MICROSECONDS_PER_MILLISECOND = 1000;

/** The query, as its account sees it. */
export interface AccountHolder {
  hasWorkInHand(): boolean;
  startReadyBlocks(): void;
}

/** What one query expects to take from its site, and what it has taken. */
export class QueryAccount implements Applicant {
  /** In milliseconds, summed over the threads. */
  private workDone = 0;
  private hasAdvanced = false;
  private needs: Map<Block, Need> | undefined;

  constructor(
    private readonly site: Site,
    private readonly graph: BlockGraph,
    private readonly arena: Arena,
    private readonly holder: AccountHolder,
  ) {}

  get heldBytes(): number {
    return this.arena.usedBytes;
  }

  /** Starts the query, now or when there is memory for it. */
  open(): void {
    const { top, senders, bytes } = this.graph;
    if (this.site.memory.isNegligible(bytes)) return this.admit();
    const hungry = [top, ...senders].filter((block) => block.bytes > 0);
    this.needs = new Map(hungry.map((block) => [block, needOf(block)]));
    this.site.memory.request(this, this.needs.values());
  }

  admit(): void {
    this.holder.startReadyBlocks();
  }

  isAdvancing(): boolean {
    const { hasAdvanced } = this;
    this.hasAdvanced = false;
    return hasAdvanced || this.holder.hasWorkInHand();
  }

  advance(milliseconds: number): void {
    this.workDone += milliseconds;
    this.hasAdvanced = true;
  }

  /** For a block that is about to start on the pool. */
  grantTasks(): number {
    const { queries, pool } = this.site;
    return grantedTasks(pool.size, queries.add(this).size);
  }

  dueTime(): number {
    const estimate = this.graph.work / MICROSECONDS_PER_MILLISECOND;
    return performance.now() + handicapOf(estimate, this.workDone);
  }

  blockFinished(block: Block): void {
    const need = this.needs?.get(block);
    if (need) this.site.memory.release(this, need);
  }

  /** After its memory has been freed. */
  close(): void {
    this.site.queries.delete(this);
    if (this.needs) this.site.memory.leave(this);
  }
}

/** From the query's start until the block's end. */
function needOf({ bytes, plan }: Block): Need {
  return { bytes, duration: Math.max(1, plan.estimate.totalCost / MICROSECONDS_PER_MILLISECOND) };
}
