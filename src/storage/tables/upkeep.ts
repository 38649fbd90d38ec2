/** Keeps one table small and quick to scan. Its steps take no lock, and run one after another. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Table } from '../../catalog/catalog.ts';
import { isSmallLoad } from '../load-limits.ts';
import type { StatisticsKeeper } from '../statistics/keeper.ts';
import { prune, rewrite } from './compaction.ts';
import type { TableHost } from './host.ts';
import { type Effort, hasTooManyDead, planRewrite, survivorCount } from './rewrite-policy.ts';
import type { SegmentList } from './segment-list.ts';
import type { Tail } from './segment.ts';

const TURN_MILLISECONDS = 2;
/** A large tail that has taken no row for this long is sealed, so that it can be evicted. */
export const IDLE_MILLISECONDS = 5000;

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
      const { host, list, statistics } = this;
      this.tendOpenTail(effort);
      for (const segment of list.closed) if (survivorCount(segment) === 0) list.replace([segment]);
      const plan = planRewrite(list.closed, table, effort, host.limitBytes);
      if (plan) {
        await rewrite(host, list, plan);
        return true;
      }
      const { changeCount } = list;
      if (table && statistics.isOutdated) await statistics.refresh(table);
      const isQuiet = !list.all.some(({ versions }) => versions.hasStamps);
      const isSettled = isQuiet && !isLarge(list.openTail) && !statistics.isOutdated;
      this.settledAt = isSettled ? changeCount : undefined;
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

  private tendOpenTail(effort: Effort): void {
    const { host, list } = this;
    if (list.openTail && hasTooManyDead(list.openTail, effort)) prune(host, list, list.openTail);
    const time = performance.now();
    if (this.lastGrowth.nextRow !== list.nextRow) this.lastGrowth = { nextRow: list.nextRow, time };
    const isIdle = time - this.lastGrowth.time >= IDLE_MILLISECONDS;
    if (isLarge(list.openTail) && (isIdle || effort !== 'routine')) list.closeTail();
  }
}

function isLarge(tail: Tail | undefined): boolean {
  return tail !== undefined && !isSmallLoad(tail.rowCount, tail.payloadBytes);
}
