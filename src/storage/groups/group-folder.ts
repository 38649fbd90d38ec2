import { join } from 'node:path';
import type { MemoryBudget } from '../../memory/arena.ts';
import { allocateRecord, freeRecord } from '../../memory/buffer-pool.ts';
import { type Address, bytesAt, readWord, writeWord } from '../../memory/heap.ts';
import { createDurably } from '../disk/durable-write.ts';
import type { FileSystem } from '../disk/file-system.ts';
import { nodeFileSystem } from '../disk/node-file-system.ts';
import { type FileLocation, NAME_LENGTH, setFileLocation } from './group-record.ts';

const EXTENSION = '.group';
const FILE_NAME = new RegExp(`^[0-9a-f]{${NAME_LENGTH}}\\${EXTENSION}$`);

// A folder's record in the heap.
const PATH_LENGTH = 0;
const PATH = 4;

/** By a folder's record. Empty on a worker, which reads the real disk. */
const fileSystems = new Map<Address, FileSystem>();

/** On any thread. */
export function locateFile({ folder, name }: Omit<FileLocation, 'bytes'>) {
  const directory = bytesAt(folder + PATH, readWord(folder + PATH_LENGTH)).toString();
  const fileSystem = fileSystems.get(folder) ?? nodeFileSystem;
  return { fileSystem, path: join(directory, name + EXTENSION) };
}

/** The directory that holds a store's files, each under its group's name. */
export class GroupFolder {
  private readonly record: Address;
  private isOpen = true;

  constructor(
    private readonly budget: MemoryBudget,
    private readonly directory: string,
    private readonly fileSystem: FileSystem,
  ) {
    const path = Buffer.from(directory);
    this.record = allocateRecord(budget.record, PATH + path.length);
    writeWord(this.record + PATH_LENGTH, path.length);
    path.copy(bytesAt(this.record + PATH, path.length));
    fileSystems.set(this.record, fileSystem);
  }

  /** Tells every thread where the group's file is. */
  attach(group: Address, { name, bytes }: Omit<FileLocation, 'folder'>): void {
    setFileLocation(group, { folder: this.record, name, bytes });
  }

  async create(name: string, contents: Uint8Array): Promise<void> {
    try {
      await createDurably(this.fileSystem, this.pathOf(name), contents);
    } catch (error) {
      // A full disk wants the room back. If this fails too, the next start removes the orphan.
      await this.remove(name).catch(() => undefined);
      throw error;
    }
  }

  remove(name: string): Promise<void> {
    return this.fileSystem.remove(this.pathOf(name));
  }

  async names(): Promise<string[]> {
    const files = (await this.fileSystem.list(this.directory)) ?? [];
    return files.filter((file) => FILE_NAME.test(file)).map((file) => file.slice(0, NAME_LENGTH));
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    fileSystems.delete(this.record);
    freeRecord(this.budget.record, this.record, PATH + readWord(this.record + PATH_LENGTH));
  }

  private pathOf(name: string): string {
    return join(this.directory, name + EXTENSION);
  }
}
