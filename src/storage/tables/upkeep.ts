/** Keeps one table small and quick to scan. Its steps take no lock, and run one after another. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Table } from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { isSmallLoad } from '../load-limits.ts';
import type { StatisticsKeeper } from '../statistics/keeper.ts';
import { prune, rewrite } from './compaction.ts';
import type { TableHost } from './host.ts';
import { type Effort, hasTooManyDead, planRewrite, survivorCount } from './rewrite-policy.ts';
import type { SegmentList } from './segment-list.ts';
import type { Segment, Tail } from './segment.ts';

const TURN_MILLISECONDS = 2;
/** A large tail that has taken no row for this long is sealed, so that it can be evicted. */
export const IDLE_MILLISECONDS = 5000;
/** With more closed tails than this, writers wait. */
const MOST_WAITING_TAILS = 6;

export class Upkeep {
  /** The list's count of changes when nothing was last left to do. */
  private settledAt: number | undefined;
  private lastGrowth = { nextRow: -1, time: 0 };
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;
  private isStopped = false;

  constructor(
    private readonly host: TableHost,
    private readonly list: SegmentList,
    private readonly statistics: StatisticsKeeper,
  ) {}

  get isWanted(): boolean {
    return !this.isStopped && this.settledAt !== this.list.changeCount;
  }

  /** For a change that the list doesn't count. */
  unsettle(): void {
    this.settledAt = undefined;
  }

  step(table: Table | undefined, effort: Effort): Promise<boolean> {
    return this.enqueue(async () => {
      await this.freeze();
      if (this.isStopped) return false;
      this.tendOpenTail(effort);
      this.dropEmptySegments();
      const plan = planRewrite(this.list.closed, table, effort, this.host.limitBytes);
      await (plan ? rewrite(this.host, this.list, plan) : this.conclude(table));
      return plan !== undefined;
    });
  }

  /** Seals tails until few are left waiting. Gives nothing if that is so already. */
  catchUp(): Promise<unknown> | undefined {
    const isBehind = () => this.list.closed.filter(isTail).length > MOST_WAITING_TAILS;
    if (!isBehind()) return undefined;
    return this.enqueue(async () => {
      for (this.dropEmptySegments(); isBehind() && !this.isStopped; this.dropEmptySegments()) {
        const { closed } = this.list;
        const waiting = closed.slice(closed.findIndex(isTail));
        const plan = planRewrite(waiting, undefined, 'routine', this.host.limitBytes);
        await rewrite(this.host, this.list, required(plan, 'plan to seal a tail'));
      }
      return false;
    });
  }

  async analyze(table: Table): Promise<void> {
    await this.enqueue(() => this.statistics.refresh(table).then(() => false));
  }

  /** Gives a promise if a step is running, which may still read the segments. */
  stop(): Promise<unknown> | undefined {
    this.isStopped = true;
    return this.pending > 0 ? this.queue : undefined;
  }

  private enqueue(work: () => Promise<boolean>): Promise<boolean> {
    this.pending++;
    const result = this.queue.then(() => !this.isStopped && work()).finally(() => this.pending--);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async freeze(): Promise<void> {
    const { list, host } = this;
    let turnStart = performance.now();
    const horizon = host.horizon();
    for (const segment of list.closed) {
      if (segment.versions.settlesAt > horizon) continue;
      list.freeze(segment, horizon);
      if (performance.now() - turnStart < TURN_MILLISECONDS) continue;
      await nextTurn();
      turnStart = performance.now();
    }
    // The open tail may have been pruned or closed during a pause.
    if (list.openTail) list.freeze(list.openTail, horizon);
  }

  private dropEmptySegments(): void {
    const { list } = this;
    for (const segment of list.closed) if (survivorCount(segment) === 0) list.replace([segment]);
  }

  /** Once no rewrite is due. */
  private async conclude(table: Table | undefined): Promise<void> {
    const { list, statistics } = this;
    const { changeCount } = list;
    if (table && statistics.isOutdated) await statistics.refresh(table);
    const isQuiet = !list.all.some(({ versions }) => versions.hasStamps);
    const isSettled = isQuiet && !isLarge(list.openTail) && !statistics.isOutdated;
    this.settledAt = isSettled ? changeCount : undefined;
  }

  private tendOpenTail(effort: Effort): void {
    const { host, list } = this;
    if (list.openTail && hasTooManyDead(list.openTail, effort)) prune(host, list, list.openTail);
    const time = performance.now();
    if (this.lastGrowth.nextRow !== list.nextRow) this.lastGrowth = { nextRow: list.nextRow, time };
    const isIdle = time - this.lastGrowth.time >= IDLE_MILLISECONDS;
    if (isLarge(list.openTail) && (isIdle || effort !== 'routine')) list.closeTail();
  }
}

function isTail({ kind }: Segment): boolean {
  return kind === 'tail';
}

function isLarge(tail: Tail | undefined): boolean {
  return tail !== undefined && !isSmallLoad(tail.rowCount, tail.payloadBytes);
}
