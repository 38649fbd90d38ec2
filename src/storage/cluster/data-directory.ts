/**
 * The data directory: its `FORMAT`, the `registry` of its databases, and a folder for each.
 *
 * 1. Nothing is written to a directory that holds other files, or has a newer format.
 * 2. A new directory gets `FORMAT.new` first, and that becomes `FORMAT` last. So a first start that
 *    was cut short is done again, and a directory that has lost a file is never taken for a new one.
 * 3. A database exists when the registry lists it. Its folder is made before, and removed after.
 */
import { join, resolve } from 'node:path';
import { SqlError } from '../../errors/sql-error.ts';
import { DatabaseFolder } from '../checkpoint/database-folder.ts';
import { corruptFile } from '../disk/disk-error.ts';
import { createDurably, makeDirectoryDurably } from '../disk/durable-write.ts';
import type { FileSystem } from '../disk/file-system.ts';
import { type DataFile, readDataFile, writeDataFile } from '../serial/data-file.ts';
import { checkFormat, FORMAT } from '../serial/format.ts';
import { expectFields, readData } from '../serial/plain-data.ts';
import { isLockName } from './directory-lock.ts';
import { FIRST_REGISTRY, type Registry } from './registry.ts';

const FORMAT_FILE = 'FORMAT';
const FORMAT_DRAFT = 'FORMAT.new';
const FORMAT_TEXT = /^Midas data directory, format ([1-9]\d*)\r?\n$/;

export class DataDirectory {
  readonly path: string;
  private readonly registryFile: DataFile;

  constructor(
    private readonly fileSystem: FileSystem,
    path: string,
  ) {
    this.path = resolve(path);
    this.registryFile = { fileSystem, path: join(this.path, 'registry'), kind: 'MIDASREG' };
  }

  /** Makes the directory if there is none, and refuses one that this version must not touch. */
  async check(): Promise<void> {
    const names = await this.fileSystem.list(this.path);
    if (!names) return makeDirectoryDurably(this.fileSystem, this.path);
    if (names.includes(FORMAT_FILE)) return this.checkFormat();
    if (names.includes(FORMAT_DRAFT) || names.every(isIgnorable)) return;
    const message = `directory "${this.path}" is not empty, and is not a Midas data directory: it has no file "${FORMAT_FILE}"`;
    throw new SqlError('objectNotInPrerequisiteState', message);
  }

  /** After `check`, and under the lock. */
  async open(): Promise<Registry> {
    const { fileSystem, path } = this;
    if (!(await fileSystem.list(path))?.includes(FORMAT_FILE)) await this.initialize();
    // The last server may have been killed between a rename here and its sync.
    await fileSystem.syncDirectory(path);
    const registry = await readDataFile(this.registryFile, (reader) =>
      expectFields<Registry>(readData(reader), ['nextOid', 'databases']),
    );
    await this.removeUnlisted(registry);
    return registry;
  }

  folderOf(oid: number): DatabaseFolder {
    return new DatabaseFolder(this.fileSystem, join(this.path, 'databases', String(oid)));
  }

  save(registry: Registry): Promise<void> {
    return writeDataFile(this.registryFile, [registry]);
  }

  private async checkFormat(): Promise<void> {
    const path = join(this.path, FORMAT_FILE);
    const format = FORMAT_TEXT.exec((await this.fileSystem.readFile(path)).toString())?.[1];
    if (format === undefined) throw corruptFile(path, 'it names no format');
    checkFormat(`data directory "${this.path}", by its file "${FORMAT_FILE}",`, Number(format));
  }

  private async initialize(): Promise<void> {
    const { fileSystem, path } = this;
    const text = Buffer.from(`Midas data directory, format ${FORMAT}\n`);
    await createDurably(fileSystem, join(path, FORMAT_DRAFT), text);
    await makeDirectoryDurably(fileSystem, path);
    for (const { oid } of FIRST_REGISTRY.databases) await this.folderOf(oid).create();
    await this.save(FIRST_REGISTRY);
    await fileSystem.rename(join(path, FORMAT_DRAFT), join(path, FORMAT_FILE));
  }

  private async removeUnlisted({ databases }: Registry): Promise<void> {
    const listed = new Set(databases.map(({ oid }) => String(oid)));
    for (const name of (await this.fileSystem.list(join(this.path, 'databases'))) ?? []) {
      if (/^\d+$/.test(name) && !listed.has(name)) await this.folderOf(Number(name)).remove();
    }
  }
}

/** What an empty volume, a file manager or version control leaves in a directory. */
function isIgnorable(name: string): boolean {
  return name.startsWith('.') || name === 'lost+found' || isLockName(name);
}
