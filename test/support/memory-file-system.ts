/**
 * A disk in memory that can fail at any call, and lose in a power cut whatever was not synced.
 *
 *     const disk = new MemoryFileSystem();
 *     disk.failAt(disk.calls.length + 3, 'torn');   // the fourth call from now
 *     ...
 *     const restarted = disk.afterPowerCut();
 *
 * Only the thread that made it can see it, so workers cannot load a row group from it.
 */
import { basename, dirname, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { diskError } from '../../src/storage/disk/disk-error.ts';
import type {
  FileSystem,
  ReadableFile,
  WritableFile,
  WriteMode,
} from '../../src/storage/disk/file-system.ts';

/**
 * - `error`: this call alone fails, and does nothing. A sync drops the writes that it was to save.
 * - `torn`: likewise, but a write first stores half of its bytes.
 * - `full`: from this call until `repair()`, all that needs room fails. A write stores half.
 * - `crash`: like `torn`, and every later call fails too.
 */
export type Fault = 'error' | 'torn' | 'full' | 'crash';
export const FAULTS: readonly Fault[] = ['error', 'torn', 'full', 'crash'];

export interface Call {
  readonly action: string;
  readonly path: string;
}

const SECTOR_SIZE = 512;
const NEEDS_ROOM = ['write to file', 'create file', 'create directory'];

/** Without bytes, it sets the file's size to `position`. */
interface Change {
  readonly position: number;
  readonly bytes?: Buffer;
}

function applied(contents: Buffer, { position, bytes }: Change): Buffer {
  const size = bytes ? Math.max(contents.length, position + bytes.length) : position;
  const result = size === contents.length ? contents : Buffer.concat([contents], size);
  bytes?.copy(result, position);
  return result;
}

function sectorsOf(change: Change): Change[] {
  const { position, bytes } = change;
  if (!bytes) return [change];
  const sectors = [];
  for (let start = 0; start < bytes.length;) {
    const end = start + SECTOR_SIZE - ((position + start) % SECTOR_SIZE);
    sectors.push({ position: position + start, bytes: bytes.subarray(start, end) });
    start = end;
  }
  return sectors;
}

class File {
  private durable: Buffer;
  private unsynced: Change[] = [];

  constructor(public contents: Buffer = Buffer.alloc(0)) {
    this.durable = Buffer.from(contents);
  }

  change(change: Change): void {
    this.contents = applied(this.contents, change);
    this.unsynced.push(change);
  }

  sync(): void {
    this.durable = this.unsynced.splice(0).reduce(applied, this.durable);
  }

  /** As Linux does after a failed sync: reads still see them, but they never reach the disk. */
  dropUnsynced(): void {
    this.unsynced = [];
  }

  copy(): File {
    const copy = new File(Buffer.from(this.durable));
    this.unsynced.forEach((change) => copy.change(change));
    copy.contents = Buffer.from(this.contents);
    return copy;
  }

  afterPowerCut(survives: () => boolean): File {
    const kept = this.unsynced.flatMap(sectorsOf).filter(survives);
    return new File(kept.reduce(applied, Buffer.from(this.durable)));
  }
}

type Entries = Map<string, File | Directory>;

class Directory {
  constructor(
    readonly entries: Entries = new Map(),
    public durable: Entries = new Map(entries),
  ) {}

  copy(copies = new Map<File | Directory, File | Directory>()): Directory {
    const copyOf = (node: File | Directory) => {
      const copy = copies.get(node) ?? node.copy(copies);
      copies.set(node, copy);
      return copy;
    };
    const copyAll = (entries: Entries): Entries =>
      new Map([...entries].map(([name, node]) => [name, copyOf(node)]));
    return new Directory(copyAll(this.entries), copyAll(this.durable));
  }

  afterPowerCut(survives: () => boolean): Directory {
    const entries: Entries = new Map();
    // One fate for both names of a renamed file, since a rename is atomic.
    const fates = new Map<File | Directory | undefined, boolean>();
    for (const name of new Set([...this.durable.keys(), ...this.entries.keys()])) {
      const subject = this.entries.get(name) ?? this.durable.get(name);
      if (!fates.has(subject)) fates.set(subject, survives());
      const node = (fates.get(subject) ? this.entries : this.durable).get(name);
      if (node) entries.set(name, node.afterPowerCut(survives));
    }
    return new Directory(entries);
  }
}

export class MemoryFileSystem implements FileSystem {
  /** Every call so far that could have failed. */
  readonly calls: Call[] = [];
  /** Whether the planned fault has struck. */
  hasFailed = false;
  private plan: { matches: (call: Call, index: number) => boolean; fault: Fault } | undefined;
  private lasting: 'full' | 'crash' | undefined;

  constructor(private readonly root = new Directory()) {}

  /** Fails the call that gets this index in `calls`. */
  failAt(index: number, fault: Fault): void {
    this.failWhen((_, current) => current === index, fault);
  }

  /** Fails the next call that matches. */
  failWhen(matches: (call: Call, index: number) => boolean, fault: Fault): void {
    this.plan = { matches, fault };
    this.hasFailed = false;
  }

  repair(): void {
    this.plan = this.lasting = undefined;
  }

  /**
   * The disk as the next boot finds it; this one fails from now on. `survives` is asked about each
   * unsynced sector and directory entry, so a seeded coin gives every order of writing back.
   */
  afterPowerCut(survives: () => boolean = () => false): MemoryFileSystem {
    this.lasting = 'crash';
    return new MemoryFileSystem(this.root.afterPowerCut(survives));
  }

  /** The disk as a killed process leaves it: nothing is lost yet. This one fails from now on. */
  afterKill(): MemoryFileSystem {
    this.lasting = 'crash';
    return new MemoryFileSystem(this.root.copy());
  }

  /** Each file's bytes by its path. Changing them changes what is read. */
  files(path = '/'): Map<string, Buffer> {
    const node = this.find(path);
    if (!node) return new Map();
    if (node instanceof File) return new Map([[resolve(path), node.contents]]);
    return new Map([...node.entries.keys()].flatMap((name) => [...this.files(`${path}/${name}`)]));
  }

  async openForWriting(path: string, mode: WriteMode): Promise<WritableFile> {
    await this.enterLater(mode === 'update' ? 'open file' : 'create file', path);
    if (mode === 'exclusive' && this.find(path)) throw diskError('open file', path, 'EEXIST');
    if (mode !== 'update' && !this.find(path)) {
      this.directoryAt(dirname(path)).entries.set(basename(path), new File());
    }
    const file = this.fileAt(path);
    if (mode === 'create') file.change({ position: 0 });
    return this.writableFile(path, file);
  }

  openForReading(path: string): ReadableFile {
    this.enter('open file', path);
    const file = this.fileAt(path);
    const read = (target: Uint8Array, position: number) => {
      this.enter('read file', path);
      return file.contents.subarray(position).copy(target);
    };
    return { size: file.contents.length, read, close: () => undefined };
  }

  async readFile(path: string): Promise<Buffer> {
    await this.enterLater('read file', path);
    return Buffer.from(this.fileAt(path).contents);
  }

  async list(directory: string): Promise<string[] | undefined> {
    await this.enterLater('read directory', directory);
    return this.find(directory) && [...this.directoryAt(directory).entries.keys()].sort();
  }

  async makeDirectory(path: string): Promise<void> {
    await this.enterLater(this.find(path) ? 'read directory' : 'create directory', path);
    const make = (current: string) => {
      if (this.find(current)) return;
      make(dirname(current));
      this.directoryAt(dirname(current)).entries.set(basename(current), new Directory());
    };
    make(resolve(path));
  }

  async syncDirectory(path: string): Promise<void> {
    await this.enterLater('fsync directory', path);
    const directory = this.directoryAt(path);
    directory.durable = new Map(directory.entries);
  }

  async rename(from: string, to: string): Promise<void> {
    await this.enterLater('rename file', from);
    const node = this.find(from);
    if (!node) throw diskError('rename file', from, 'ENOENT');
    const target = this.directoryAt(dirname(to));
    this.directoryAt(dirname(from)).entries.delete(basename(from));
    target.entries.set(basename(to), node);
  }

  async remove(path: string): Promise<void> {
    await this.enterLater('remove', path);
    if (this.find(path)) this.directoryAt(dirname(path)).entries.delete(basename(path));
  }

  private writableFile(path: string, file: File): WritableFile {
    const writeNow = (bytes: Uint8Array, position: number) => {
      const store = (length: number) =>
        file.change({ position, bytes: Buffer.from(bytes.subarray(0, length)) });
      this.enter('write to file', path, (fault) => fault !== 'error' && store(bytes.length >> 1));
      store(bytes.length);
    };
    return {
      writeNow,
      write: (bytes, position) => setImmediate().then(() => writeNow(bytes, position)),
      truncate: async (size) => {
        await this.enterLater('truncate file', path);
        file.change({ position: size });
      },
      sync: async () => {
        await setImmediate();
        this.enter('fsync file', path, (fault) => fault !== 'crash' && file.dropUnsynced());
        file.sync();
      },
      close: () => Promise.resolve(),
    };
  }

  private async enterLater(action: string, path: string): Promise<void> {
    await setImmediate();
    this.enter(action, path);
  }

  /** Counts a call, and throws if it is to fail. `damage` does what such a failure leaves behind. */
  private enter(action: string, path: string, damage?: (fault: Fault) => unknown): void {
    if (this.lasting === 'crash') throw diskError(action, path, 'EIO');
    const index = this.calls.push({ action, path }) - 1;
    let fault: Fault | undefined = this.lasting;
    if (this.plan?.matches({ action, path }, index)) {
      fault = this.plan.fault;
      this.plan = undefined;
      if (fault === 'full' || fault === 'crash') this.lasting = fault;
    }
    if (!fault || (fault === 'full' && !NEEDS_ROOM.includes(action))) return;
    this.hasFailed = true;
    damage?.(fault);
    throw diskError(action, path, fault === 'full' ? 'ENOSPC' : 'EIO');
  }

  private find(path: string): File | Directory | undefined {
    let node: File | Directory | undefined = this.root;
    for (const name of resolve(path).split('/').filter(Boolean)) {
      node = node instanceof Directory ? node.entries.get(name) : undefined;
    }
    return node;
  }

  private fileAt(path: string): File {
    const node = this.find(path);
    if (node instanceof File) return node;
    throw diskError('open file', path, node ? 'EISDIR' : 'ENOENT');
  }

  private directoryAt(path: string): Directory {
    const node = this.find(path);
    if (node instanceof Directory) return node;
    throw diskError('open directory', path, node ? 'ENOTDIR' : 'ENOENT');
  }
}
