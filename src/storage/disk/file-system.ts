/**
 * The one way from storage to the disk. What a power cut may lose:
 *
 * 1. Whatever was written to a file since its last `sync`, in any part and order.
 * 2. Whatever was created, renamed or removed in a directory since its last `syncDirectory`.
 * 3. After a failed `sync` those writes may be gone even though a later one succeeds.
 *
 * Every failure is a `SqlError` that names the file: see `disk-error.ts`.
 */

/** `create` empties a file that exists, `exclusive` fails on one, and `update` needs one. */
export type WriteMode = 'create' | 'exclusive' | 'update';

export interface WritableFile {
  /** All the bytes, or an error. They must not change until it settles. */
  write(bytes: Uint8Array, position: number): Promise<void>;
  /** Blocks the thread, which for a small write is quicker than a trip to Node's thread pool. */
  writeNow(bytes: Uint8Array, position: number): void;
  truncate(size: number): Promise<void>;
  /** Makes the contents and the size durable, but not the name. */
  sync(): Promise<void>;
  /** Never fails: only `sync` says whether the data is safe. */
  close(): Promise<void>;
}

/** Blocks the thread: a miss in the buffer pool happens in code that cannot wait. */
export interface ReadableFile {
  readonly size: number;
  /** Fills the target, unless the file ends first. Gives the number of bytes read. */
  read(target: Uint8Array, position: number): number;
  close(): void;
}

export interface FileSystem {
  openForWriting(path: string, mode: WriteMode): Promise<WritableFile>;
  openForReading(path: string): ReadableFile;
  readFile(path: string): Promise<Buffer>;
  /** The names in a directory, sorted; nothing if there is no such directory. */
  list(directory: string): Promise<string[] | undefined>;
  /** With any missing parents. It may exist already. */
  makeDirectory(path: string): Promise<void>;
  syncDirectory(path: string): Promise<void>;
  /** Atomic, and replaces a file that is there. */
  rename(from: string, to: string): Promise<void>;
  /** A file, or a directory with all that it holds. It may be gone already. */
  remove(path: string): Promise<void>;
}
