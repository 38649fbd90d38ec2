import { join } from 'node:path';
import { Random } from '../data/random.ts';
import { writeRows, type RowWriter } from '../data/row-writer.ts';
import { cardinalities } from './cardinalities.ts';
import { CommentPool } from './comments.ts';
import { writeOrders } from './orders.ts';
import { writeCustomers, writeNations, writeRegions, writeSuppliers } from './parties.ts';
import { writeParts, writePartSuppliers } from './parts.ts';
import type { Source } from './source.ts';

/** Part of the cache's key: raise it whenever a seed's data changes. */
export const GENERATOR_VERSION = 1;

export function tablePath(folder: string, table: string): string {
  return join(folder, `${table}.tbl`);
}

/** Writes the eight tables' files into `folder`. Memory use doesn't grow past scale factor 1. */
export function generateTables(folder: string, scale: number, seed: number): void {
  const counts = cardinalities(scale);
  const comments = new CommentPool(new Random(seed, 'comments'), commentPoolLength(scale));
  const writeTable = (table: string, write: (row: RowWriter, source: Source) => void) =>
    writeRows(tablePath(folder, table), (row) =>
      write(row, { random: new Random(seed, table), counts, comments }),
    );

  writeTable('region', writeRegions);
  writeTable('nation', writeNations);
  writeTable('supplier', writeSuppliers);
  writeTable('customer', writeCustomers);
  writeTable('part', writeParts);
  writeTable('partsupp', writePartSuppliers);
  writeTable('orders', (orderRow, source) =>
    writeRows(tablePath(folder, 'lineitem'), (lineRow) => writeOrders(orderRow, lineRow, source)),
  );
}

/** Long enough that two comments are seldom the same cut, which would flatter dictionaries. */
function commentPoolLength(scale: number): number {
  return Math.ceil(32 * Math.min(scale, 1)) * 2 ** 20;
}
