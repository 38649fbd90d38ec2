import { onTestFinished } from 'vitest';
import { Arena, MemoryBudget } from '../../../src/memory/arena.ts';
import { Region } from '../../../src/memory/region.ts';
import { GroupStore } from '../../../src/storage/groups/group-store.ts';
import { packRowGroup } from '../../../src/storage/groups/packing.ts';
import { withColumn } from '../../../src/storage/groups/pins.ts';
import { sealRowGroup } from '../../../src/storage/groups/row-group.ts';
import { DEFAULT_FORMAT } from '../../../src/types/definition.ts';
import { findTypeByName, parseValue } from '../../../src/types/registry.ts';
import { sqlType } from '../../../src/types/sql-type.ts';
import { valueReader, vectorOf } from '../../../src/vectors/values.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';

export const DIRECTORY = '/groups';

export const typeNamed = (name) => sqlType(findTypeByName(name).oid);
export const valueOf = (text, type) => parseValue(text, typeNamed(type), DEFAULT_FORMAT);
export const series = (length, valueAt) => Array.from({ length }, (_, index) => valueAt(index));
export const pathOf = ({ name }) => `${DIRECTORY}/${name}.group`;

export async function emptyDisk() {
  const disk = new MemoryFileSystem();
  await disk.makeDirectory(DIRECTORY);
  await disk.syncDirectory('/');
  return disk;
}

/** A store with a budget of its own, which lasts until the end of the test. */
export class Shelf {
  readonly budget;
  readonly store;

  constructor(
    readonly disk,
    limitBytes?,
  ) {
    this.budget = new MemoryBudget(limitBytes);
    const runJob = async (_, input) => structuredClone(packRowGroup(structuredClone(input)));
    this.store = new GroupStore({
      budget: this.budget,
      runJob,
      directory: DIRECTORY,
      fileSystem: disk,
    });
    onTestFinished(async () => {
      await this.store.close();
      this.budget.dispose();
    });
  }

  /** Each column is its type's name and its values. */
  add(columns, rowCount = columns[0][1].length) {
    const arena = Arena.create(this.budget);
    try {
      const region = Region.create(arena);
      const types = columns.map(([name]) => typeNamed(name));
      const vectors = columns.map(([, values], at) => vectorOf(values, types[at], region));
      return this.store.adopt(sealRowGroup({ arena: arena.handle, types, vectors, rowCount }));
    } finally {
      arena.dispose();
    }
  }

  /** As a manifest would hand it back. */
  open(file) {
    return this.store.open(JSON.parse(JSON.stringify(file)));
  }
}

export function readColumn({ handle, rowCount }, position, type) {
  return withColumn(handle, position, (vector) =>
    series(rowCount, valueReader(vector, typeNamed(type))),
  );
}

export function readColumns(group, columns) {
  return columns.map(([type], position) => [type, readColumn(group, position, type)]);
}
