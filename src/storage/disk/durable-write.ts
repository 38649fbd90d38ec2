import { dirname } from 'node:path';
import type { FileSystem } from './file-system.ts';

async function writeAndSync(fileSystem: FileSystem, path: string, bytes: Uint8Array) {
  const file = await fileSystem.openForWriting(path, 'create');
  try {
    await file.write(bytes, 0);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** For a file that nothing names yet. A crash or a failure may leave a part of it. */
export async function createDurably(fileSystem: FileSystem, path: string, bytes: Uint8Array) {
  await writeAndSync(fileSystem, path, bytes);
  await fileSystem.syncDirectory(dirname(path));
}

/** A crash or a failure leaves the old contents or the new, and perhaps `path` with `.new` added. */
export async function replaceDurably(fileSystem: FileSystem, path: string, bytes: Uint8Array) {
  await writeAndSync(fileSystem, `${path}.new`, bytes);
  await fileSystem.rename(`${path}.new`, path);
  await fileSystem.syncDirectory(dirname(path));
}

/** With any missing parents. It may exist already. */
export async function makeDirectoryDurably(fileSystem: FileSystem, path: string): Promise<void> {
  const parent = dirname(path);
  if (parent !== path && !(await fileSystem.list(parent))) {
    await makeDirectoryDurably(fileSystem, parent);
  }
  await fileSystem.makeDirectory(path);
  await fileSystem.syncDirectory(parent);
}
