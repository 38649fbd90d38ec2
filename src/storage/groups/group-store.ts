/**
 * One database's row groups and their files. Main thread only.
 *
 * 1. A file is written once, and is synced with its directory before `persist` names it.
 * 2. An image can be evicted only once its file is safe.
 * 3. A file that `persist` or `open` has named outlives its group, until a checkpoint that began
 *    after the release is safe: the manifest or the log may still refer to it.
 */
import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { required } from '../../errors/invariant.ts';
import type { MemoryBudget } from '../../memory/arena.ts';
import type { FileSystem } from '../disk/file-system.ts';
import { nodeFileSystem } from '../disk/node-file-system.ts';
import type { JobRunner } from '../job-runner.ts';
import { GroupFolder } from './group-folder.ts';
import {
  createGroupRecord,
  freeGroupRecord,
  isPinned,
  NAME_LENGTH,
  residentBytesOf,
} from './group-record.ts';
import { restoreSummary, type StoredSummary, storeSummary } from './group-summary.ts';
import { type GroupJobs, packRowGroup } from './packing.ts';
import type { GroupHandle, RowGroup, SealedGroup } from './row-group.ts';

/** What a manifest or a log record keeps of a group. It goes through JSON unchanged. */
export interface GroupFile {
  readonly name: string;
  readonly bytes: number;
  readonly rowCount: number;
  readonly columns: readonly StoredSummary[];
}

export interface GroupStoreOptions {
  readonly budget: MemoryBudget;
  readonly runJob: JobRunner<GroupJobs>;
  /** Must exist. It may hold other files too. Without one, groups stay in memory. */
  readonly directory?: string;
  readonly fileSystem?: FileSystem;
}

interface Entry {
  readonly group: RowGroup;
  /** Absent until a write starts, and again if it fails. */
  written?: Promise<GroupFile>;
  file?: GroupFile;
  /** Whether anything on the disk may refer to the file. */
  isNamed: boolean;
}

/** A group of this size is packed in about a millisecond. */
const MOST_INLINE_BYTES = 32 * 1024;

export class GroupStore {
  private readonly entries = new Map<string, Entry>();
  /** Files of released groups, which wait for a checkpoint. */
  private readonly obsolete = new Map<string, GroupFile>();
  /** Released while a query that has ended still held a pin. */
  private lingering: GroupHandle[] = [];
  private readonly background = new Set<Promise<unknown>>();
  private readonly folder: GroupFolder | undefined;

  constructor(private readonly options: GroupStoreOptions) {
    const { budget, directory, fileSystem = nodeFileSystem } = options;
    if (directory === undefined) return;
    this.folder = new GroupFolder(budget, resolve(directory), fileSystem);
  }

  /** Whether there is a directory, so that groups can be persisted and evicted. */
  get isDurable(): boolean {
    return this.folder !== undefined;
  }

  /** What the next checkpoint would give back to the disk. */
  get obsoleteBytes(): number {
    return [...this.obsolete.values()].reduce((total, { bytes }) => total + bytes, 0);
  }

  /** Takes the group over, and starts to write its file, so that its memory can be reused. */
  adopt({ handle, rowCount, summaries }: SealedGroup): RowGroup {
    const name = randomBytes(NAME_LENGTH / 2).toString('hex');
    const entry = { group: { handle, rowCount, summaries, name }, isNamed: false };
    this.entries.set(name, entry);
    if (this.folder) void this.write(entry);
    return entry.group;
  }

  /**
   * Settles once the group's memory can be reused; at once without a directory. Whatever makes
   * groups in bulk waits for this, or it could fill the budget. After a failure it tries again.
   */
  async spill(group: RowGroup): Promise<void> {
    if (this.folder) await this.write(this.entryOf(group));
  }

  /** Like `spill`, for a group that a log record or a manifest is to name. Needs a directory. */
  async persist(group: RowGroup): Promise<GroupFile> {
    const entry = this.entryOf(group);
    entry.isNamed = true;
    return this.write(entry);
  }

  /** Reads nothing. A file is opened once, unless its group has been released since. */
  open(file: GroupFile): RowGroup {
    const { name, rowCount, columns } = file;
    if (this.entries.has(name)) throw new Error(`row group ${name} is open already`);
    const folder = required(this.folder, 'directory');
    const handle = createGroupRecord(this.options.budget.record, columns.length, rowCount);
    folder.attach(handle, file);
    const group = { handle, rowCount, summaries: columns.map(restoreSummary), name };
    this.entries.set(name, { group, file, written: Promise.resolve(file), isNamed: true });
    this.obsolete.delete(name);
    return group;
  }

  /** Once no statement can read it any more. A second release does nothing. */
  release(group: RowGroup): void {
    const entry = this.entries.get(group.name);
    if (entry?.group.handle !== group.handle) return;
    this.entries.delete(group.name);
    if (!entry.written || entry.file) this.forget(entry);
    else this.track(entry.written.finally(() => this.forget(entry)));
  }

  /** The names of the groups that have not been released. */
  liveFiles(): Set<string> {
    return new Set(this.entries.keys());
  }

  /**
   * A checkpoint calls this before it takes its snapshot, and the result once its manifest is safe.
   * That removes the files that were released before the snapshot.
   */
  beginSweep(): () => Promise<void> {
    const names = [...this.obsolete.keys()];
    return async () => {
      for (const name of names) {
        if (!this.obsolete.has(name)) continue;
        await this.folder?.remove(name);
        this.obsolete.delete(name);
      }
    };
  }

  /** After recovery: removes the files, left by a crash, that were never opened. */
  async removeOrphans(): Promise<void> {
    for (const name of (await this.folder?.names()) ?? []) {
      if (!this.entries.has(name) && !this.obsolete.has(name)) await this.folder?.remove(name);
    }
  }

  /** Frees every group, and keeps the named files. Call it while jobs can still run. */
  async close(): Promise<void> {
    for (const { group } of this.entries.values()) this.release(group);
    while (this.background.size > 0) await Promise.all(this.background);
    this.freeLingering();
    this.folder?.close();
  }

  private entryOf({ name }: RowGroup): Entry {
    return required(this.entries.get(name), 'row group');
  }

  private write(entry: Entry): Promise<GroupFile> {
    if (entry.written) return entry.written;
    entry.written = this.writeFile(entry.group).then(
      (file) => (entry.file = file),
      (error: unknown) => {
        entry.written = undefined;
        throw error;
      },
    );
    this.track(entry.written);
    return entry.written;
  }

  private async writeFile({ handle, name, rowCount, summaries }: RowGroup): Promise<GroupFile> {
    const folder = required(this.folder, 'directory');
    const contents =
      residentBytesOf(handle) <= MOST_INLINE_BYTES
        ? packRowGroup({ handle, name })
        : await this.options.runJob('packRowGroup', { handle, name });
    await folder.create(name, contents);
    const file = { name, bytes: contents.length, rowCount, columns: summaries.map(storeSummary) };
    folder.attach(handle, file);
    return file;
  }

  private forget({ group, file, isNamed }: Entry): void {
    this.lingering.push(group.handle);
    this.freeLingering();
    if (!file || !this.folder) return;
    if (isNamed) this.obsolete.set(file.name, file);
    else this.track(this.folder.remove(file.name).catch(() => this.obsolete.set(file.name, file)));
  }

  private freeLingering(): void {
    this.lingering = this.lingering.filter((handle) => {
      if (isPinned(handle)) return true;
      freeGroupRecord(handle);
      return false;
    });
  }

  /** A failure here is reported to whoever waits for the group, if anyone does. */
  private track(work: Promise<unknown>): void {
    const settled: Promise<unknown> = work
      .catch(() => undefined)
      .then(() => this.background.delete(settled));
    this.background.add(settled);
  }
}
