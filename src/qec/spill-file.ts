import { randomUUID } from 'node:crypto';
import { close, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Address } from '../memory/heap.ts';
import { diskError, systemCodeOf } from '../storage/disk/disk-error.ts';
import type { SpillFile } from '../workers/rivers/spill.ts';

/** The file loses its name at once, so it goes with its descriptor, also in a crash. */
export function openSpillFile(directory: string, sectors: Address): SpillFile {
  const path = join(directory, `midas-spill-${randomUUID()}`);
  try {
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return { descriptor, path, sectors };
  } catch (error) {
    throw diskError('create temporary file', path, systemCodeOf(error));
  }
}

/** In the background, since freeing a large file takes long. Nothing in it is needed any more. */
export function closeSpillFile({ descriptor }: SpillFile): void {
  close(descriptor, () => {});
}
