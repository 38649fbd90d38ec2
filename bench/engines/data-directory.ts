import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** A new, empty directory that lasts for one run. */
export class DataDirectory {
  readonly path: string;
  private readonly remove = () =>
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });

  constructor(parent: string) {
    mkdirSync(parent, { recursive: true });
    this.path = mkdtempSync(join(parent, 'midas-bench-data-'));
    process.once('exit', this.remove);
  }

  /** Of all its files, the log included. A running server may remove one meanwhile. */
  sizeInBytes(): number {
    const sizes = readdirSync(this.path, { recursive: true, encoding: 'utf8' }).map((name) => {
      const status = statSync(join(this.path, name), { throwIfNoEntry: false });
      return status?.isFile() ? status.size : 0;
    });
    return sizes.reduce((total, size) => total + size, 0);
  }

  close(): Promise<void> {
    process.off('exit', this.remove);
    this.remove();
    return Promise.resolve();
  }
}
