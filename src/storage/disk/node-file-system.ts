import { closeSync, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { diskError, isMissingFile, systemCodeOf } from './disk-error.ts';
import type { FileSystem, ReadableFile, WritableFile } from './file-system.ts';

const FLAGS = { create: 'w', exclusive: 'wx', update: 'r+' } as const;

/** The data is for the server's own user alone. */
const FILE_PERMISSIONS = 0o600;
const DIRECTORY_PERMISSIONS = 0o700;

async function attempt<Result>(action: string, path: string, call: () => Promise<Result>) {
  try {
    return await call();
  } catch (error) {
    throw diskError(action, path, systemCodeOf(error));
  }
}

function attemptNow<Result>(action: string, path: string, call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    throw diskError(action, path, systemCodeOf(error));
  }
}

function writableFile(path: string, handle: FileHandle): WritableFile {
  return {
    write: (bytes, position) =>
      attempt('write to file', path, async () => {
        for (let done = 0; done < bytes.length;) {
          const result = await handle.write(bytes, done, bytes.length - done, position + done);
          done += result.bytesWritten;
        }
      }),
    writeNow: (bytes, position) =>
      attemptNow('write to file', path, () => {
        for (let done = 0; done < bytes.length;) {
          done += writeSync(handle.fd, bytes, done, bytes.length - done, position + done);
        }
      }),
    truncate: (size) => attempt('truncate file', path, () => handle.truncate(size)),
    sync: () => attempt('fsync file', path, () => handle.datasync()),
    close: () => handle.close().catch(() => undefined),
  };
}

function readRange(descriptor: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(descriptor, target, done, target.length - done, position + done);
    if (count === 0) break;
    done += count;
  }
  return done;
}

function openForReading(path: string): ReadableFile {
  const descriptor = attemptNow('open file', path, () => openSync(path, 'r'));
  return {
    get size() {
      return attemptNow('stat file', path, () => fstatSync(descriptor).size);
    },
    read: (target, position) =>
      attemptNow('read file', path, () => readRange(descriptor, target, position)),
    close: () => attemptNow('close file', path, () => closeSync(descriptor)),
  };
}

async function syncDirectory(path: string): Promise<void> {
  // Windows cannot sync a directory, and its file system journals names by itself.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function list(directory: string): Promise<string[] | undefined> {
  try {
    return (await attempt('read directory', directory, () => readdir(directory))).sort();
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error;
  }
}

export const nodeFileSystem: FileSystem = {
  openForWriting: (path, mode) =>
    attempt('open file', path, async () =>
      writableFile(path, await open(path, FLAGS[mode], FILE_PERMISSIONS)),
    ),
  openForReading,
  readFile: (path) => attempt('read file', path, () => readFile(path)),
  list,
  makeDirectory: (path) =>
    attempt('create directory', path, async () => {
      await mkdir(path, { recursive: true, mode: DIRECTORY_PERMISSIONS });
    }),
  syncDirectory: (path) => attempt('fsync directory', path, () => syncDirectory(path)),
  rename: (from, to) => attempt('rename file', from, () => rename(from, to)),
  remove: (path) => attempt('remove', path, () => rm(path, { recursive: true, force: true })),
};
