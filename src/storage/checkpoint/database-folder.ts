/**
 * One database's place on disk: `manifest`, `log/` and `groups/`.
 *
 * 1. Recovery changes nothing that it reads, so a crash during it is a crash like any other.
 * 2. The manifest that recovery read is on disk before anything is removed on its word.
 */
import { join } from 'node:path';
import { initialCatalog } from '../../catalog/catalog.ts';
import { isMissingFile } from '../disk/disk-error.ts';
import { createDurably, makeDirectoryDurably } from '../disk/durable-write.ts';
import type { FileSystem } from '../disk/file-system.ts';
import { type LogEnd, readLog } from '../log/log-reader.ts';
import { createSegment, type LogFolder, removeSegmentsBefore } from '../log/segment-writer.ts';
import { type Manifest, readManifest, writeManifest } from './manifest.ts';
import type { Recovered } from './recovered.ts';
import { Replay } from './replay.ts';

function emptyManifest(): Manifest {
  return {
    firstSegment: 1,
    sequences: new Map(),
    catalog: initialCatalog(),
    tables: new Map(),
    indexes: new Map(),
  };
}

export class DatabaseFolder {
  readonly log: LogFolder;
  readonly groupDirectory: string;

  constructor(
    readonly fileSystem: FileSystem,
    private readonly directory: string,
  ) {
    this.log = { fileSystem, directory: join(directory, 'log') };
    this.groupDirectory = join(directory, 'groups');
  }

  /** Makes an empty database, or one like the last checkpoint of `template`, which must stay. */
  async create(template?: DatabaseFolder): Promise<void> {
    const { fileSystem } = this;
    const manifest = template
      ? await readManifest(fileSystem, template.directory)
      : emptyManifest();
    await this.remove();
    await makeDirectoryDurably(fileSystem, this.directory);
    // Writing the manifest syncs the directory that holds these two.
    await fileSystem.makeDirectory(this.log.directory);
    await fileSystem.makeDirectory(this.groupDirectory);
    if (template) await this.copyGroups(template);
    await createSegment(this.log, manifest.firstSegment, 0);
    await this.writeManifest(manifest);
  }

  async recover(): Promise<{ recovered: Recovered; end: LogEnd }> {
    const { fileSystem, directory } = this;
    const manifest = await readManifest(fileSystem, directory);
    const replay = new Replay(manifest);
    const end = await readLog(this.log, manifest.firstSegment, replay);
    // Tools that copy a data directory may leave out what is empty.
    await fileSystem.makeDirectory(this.groupDirectory);
    await fileSystem.syncDirectory(directory);
    await this.removeSegmentsBefore(manifest.firstSegment);
    return { recovered: replay.finish(), end };
  }

  writeManifest(manifest: Manifest): Promise<void> {
    return writeManifest(this.fileSystem, this.directory, manifest);
  }

  removeSegmentsBefore(first: number): Promise<void> {
    return removeSegmentsBefore(this.log, first);
  }

  remove(): Promise<void> {
    return this.fileSystem.remove(this.directory);
  }

  /** Files that the manifest doesn't name may come and go meanwhile. Recovery removes their copies. */
  private async copyGroups({ groupDirectory }: DatabaseFolder): Promise<void> {
    const { fileSystem } = this;
    for (const name of (await fileSystem.list(groupDirectory)) ?? []) {
      const bytes = await fileSystem.readFile(join(groupDirectory, name)).catch(unlessMissing);
      if (bytes) await createDurably(fileSystem, join(this.groupDirectory, name), bytes);
    }
  }
}

function unlessMissing(error: unknown): undefined {
  if (!isMissingFile(error)) throw error;
}
