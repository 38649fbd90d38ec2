import { bindIndex } from '../binder/table-rules.ts';
import { type Catalog, findTable, indexesOf } from '../catalog/catalog.ts';
import type { IndexDefinition } from '../optimizer/environment.ts';

/** A table's indexes, as the planner wants them. */
export function indexDefinitions(catalog: Catalog, tableOid: number): IndexDefinition[] {
  const table = findTable(catalog, tableOid);
  const indexes = table ? indexesOf(catalog, table) : [];
  return indexes.map((index) => ({ index, bound: bindIndex(catalog, index) }));
}
