/**
 * Writes a database's state to its manifest, so that the log before it can go. Commits go on.
 *
 * 1. A manifest holds exactly the commits in the segments before its `firstSegment`.
 * 2. Every file that a manifest names is on disk before the manifest is.
 * 3. Nothing is removed until a manifest that doesn't need it is on disk. After a failure either
 *    manifest may be the one that a restart finds, and both are whole.
 * 4. One checkpoint runs at a time.
 */
import type { GroupStore } from '../groups/group-store.ts';
import type { Log } from '../log/log.ts';
import type { Capturable } from './capture.ts';
import type { DatabaseFolder } from './database-folder.ts';

/** A checkpoint is due when there is this much to replay or to remove, or anything this old. */
export interface CheckpointPolicy {
  readonly bytes: number;
  readonly milliseconds: number;
}

export const DEFAULT_POLICY: CheckpointPolicy = { bytes: 32 * 2 ** 20, milliseconds: 30_000 };

const POLL_MILLISECONDS = 250;

export interface CheckpointerParts {
  readonly folder: DatabaseFolder;
  readonly log: Log;
  readonly groups: GroupStore;
  readonly database: Capturable;
  readonly policy: CheckpointPolicy;
  readonly report: (error: unknown) => void;
}

export class Checkpointer {
  /** The log's volume at the last manifest's cut. */
  private savedVolume: number;
  private lastEnd = performance.now();
  private hasLastFailed = false;
  private running = 0;
  /** Never fails. */
  private latest: Promise<unknown> = Promise.resolve();
  private next: Promise<void> | undefined;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly parts: CheckpointerParts,
    replayedBytes: number,
  ) {
    this.savedVolume = -replayedBytes;
    const period = Math.min(POLL_MILLISECONDS, parts.policy.milliseconds);
    this.timer = setInterval(() => this.poll(), period).unref();
  }

  /** Whether a checkpoint would shorten the log or remove a file. */
  get isWorthwhile(): boolean {
    return this.backlogBytes > 0;
  }

  /** Settles after one that starts later than the call. Callers that come together share it. */
  checkpoint(): Promise<void> {
    return (this.next ??= this.inTurn(() => this.take()));
  }

  /** Takes one, and keeps its manifest and all that it names in place while `use` runs. */
  withCheckpoint(use: () => Promise<void>): Promise<void> {
    return this.inTurn(() => this.take().then(use));
  }

  /** No more start by themselves, and none is running. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.latest;
  }

  private get backlogBytes(): number {
    const { log, groups } = this.parts;
    return log.volume - this.savedVolume + groups.obsoleteBytes;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.running++;
    const result = this.latest.then(work);
    this.latest = result.catch(() => undefined).then(() => this.running--);
    return result;
  }

  private poll(): void {
    const { log, policy, report } = this.parts;
    if (this.running > 0 || log.hasFailed) return;
    const isOld = performance.now() - this.lastEnd >= policy.milliseconds;
    const isLarge = !this.hasLastFailed && this.backlogBytes >= policy.bytes;
    if (isLarge || (isOld && this.isWorthwhile)) this.checkpoint().catch(report);
  }

  private async take(): Promise<void> {
    this.next = undefined;
    this.hasLastFailed = true;
    try {
      await this.save();
      this.hasLastFailed = false;
    } finally {
      this.lastEnd = performance.now();
    }
  }

  private async save(): Promise<void> {
    const { folder, log, groups, database } = this.parts;
    const { cut, volume, sweep, capturing } = await log.cut((cut) => ({
      cut,
      volume: log.volume,
      sweep: groups.beginSweep(),
      capturing: database.capture(),
    }));
    await folder.writeManifest({ ...cut, ...(await capturing) });
    await folder.removeSegmentsBefore(cut.firstSegment);
    this.savedVolume = volume;
    await sweep();
  }
}
