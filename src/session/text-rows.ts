/** The results that the session makes itself, such as those of SHOW and EXPLAIN. */
import type { ResultColumn } from '../binder/bound-statement.ts';
import { Arena, type MemoryBudget } from '../memory/arena.ts';
import { Region } from '../memory/region.ts';
import { TEXT } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import { type Batch, BATCH_SIZE, createBatch } from '../vectors/batch.ts';
import { vectorOf } from '../vectors/values.ts';
import type { Rows, RowSource } from './command.ts';

export function computedColumn(name: string, type = TEXT): ResultColumn {
  return { name, type, tableOid: 0, columnNumber: 0 };
}

export function textRows(
  rows: readonly (readonly string[])[],
  tag: string,
  budget: MemoryBudget,
): Rows {
  const columns = (rows.at(0) ?? []).map(() => ({ type: TEXT }));
  return rowsOfValues(rows, columns, tag, budget);
}

export function rowsOfValues(
  rows: readonly (readonly Value[])[],
  columns: readonly Pick<ResultColumn, 'type'>[],
  tag: string,
  budget: MemoryBudget,
): Rows {
  let arena: Arena | undefined;
  let start = 0;

  function nextBatch(): Batch | undefined {
    const slice = rows.slice(start, (start += BATCH_SIZE));
    if (slice.length === 0) return undefined;
    const region = Region.create((arena ??= Arena.create(budget)));
    return createBatch(
      columns.map(({ type }, at) =>
        vectorOf(
          slice.map((row) => row[at]),
          type,
          region,
        ),
      ),
      slice.length,
    );
  }

  const source: RowSource = {
    next: () => Promise.resolve(nextBatch()),
    close: () => Promise.resolve(arena?.dispose()),
  };
  return { kind: 'rows', source, tag: () => tag };
}
