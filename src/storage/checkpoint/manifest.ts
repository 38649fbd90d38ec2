/**
 * A database as of its last checkpoint, in one file: a head, and then an entry for each table's and
 * each index's image. The rows are in the group files that the images name.
 */
import { join } from 'node:path';
import { type Catalog, initialCatalog } from '../../catalog/catalog.ts';
import type { FileSystem } from '../disk/file-system.ts';
import type { IndexImage } from '../indexes/index-image.ts';
import { withoutTemporary } from '../log/catalog-patch.ts';
import type { Cut } from '../log/log.ts';
import type { ByteReader } from '../serial/bytes.ts';
import { type DataFile, readDataFile, writeDataFile } from '../serial/data-file.ts';
import { expectFields, readData } from '../serial/plain-data.ts';
import type { TableImage } from '../tables/table-image.ts';
import type { Capture } from './capture.ts';

export type Manifest = Cut & Capture;

interface Head extends Cut {
  readonly catalog: Catalog;
}

type Entry =
  | { readonly kind: 'table'; readonly storageId: number; readonly image: TableImage }
  | { readonly kind: 'index'; readonly storageId: number; readonly image: IndexImage };

function fileIn(fileSystem: FileSystem, directory: string): DataFile {
  return { fileSystem, path: join(directory, 'manifest'), kind: 'MIDASMAN' };
}

export function writeManifest(fileSystem: FileSystem, directory: string, manifest: Manifest) {
  return writeDataFile(fileIn(fileSystem, directory), valuesOf(manifest));
}

function* valuesOf({ firstSegment, sequences, catalog, tables, indexes }: Manifest) {
  yield { firstSegment, sequences, catalog: withoutTemporary(catalog) };
  for (const [storageId, image] of tables) yield { kind: 'table', storageId, image };
  for (const [storageId, image] of indexes) yield { kind: 'index', storageId, image };
}

export function readManifest(fileSystem: FileSystem, directory: string): Promise<Manifest> {
  return readDataFile(fileIn(fileSystem, directory), decode);
}

function decode(reader: ByteReader): Manifest {
  const head = expectFields<Head>(readData(reader), ['firstSegment', 'sequences', 'catalog']);
  const tables = new Map<number, TableImage>();
  const indexes = new Map<number, IndexImage>();
  while (!reader.isAtEnd) {
    const entry = expectFields<Entry>(readData(reader), ['kind', 'storageId', 'image']);
    if (entry.kind === 'table') tables.set(entry.storageId, entry.image);
    else indexes.set(entry.storageId, entry.image);
  }
  // A kind of object that the writing release didn't have starts as in a new database.
  return { ...head, catalog: { ...initialCatalog(), ...head.catalog }, tables, indexes };
}
