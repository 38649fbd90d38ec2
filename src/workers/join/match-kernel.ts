/** The kernel that walks chains, and lists the pairs of rows whose keys are equal. */
import { notDistinct } from '../../kernels/compare.ts';
import { columnReader, unlessNull } from '../../kernels/item.ts';
import { type KernelBuilder, KernelCache, KernelSite, rowNumbers } from '../../kernels/kernel.ts';
import type { Address } from '../../memory/heap.ts';
import { type Batch, BATCH_SIZE, ROW_NUMBER_SIZE } from '../../vectors/batch.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { keyPlaces, type TableInput, tableKey } from './addressing.ts';
import { keyFields, MATCHED_OFFSET, NEXT_OFFSET } from './shape.ts';
import type { JoinTable } from './table.ts';

/**
 * Which of a probe row's matches are wanted. `unmatched` stops at a build row that has matched
 * before: whoever found that one takes the rest of its key too.
 */
export type MatchMode = 'all' | 'first' | 'unmatched';

// The words of a cursor, through which a call goes on where a full one stopped.
export const CURSOR_INDEX = 0;
export const CURSOR_ROW = 4;
/** Set when the call listed a probe row more than once. */
export const CURSOR_REPEATS = 8;
export const CURSOR_SIZE = 12;

/** The batch's vectors are the probe keys and then the table's key fields. */
export interface MatchInput extends TableInput {
  readonly cursor: Address;
  readonly probeRows: Address;
  readonly buildRows: Address;
}

const kernels = new KernelCache<MatchInput>();

export function matchSite(table: JoinTable, mode: MatchMode): KernelSite<MatchInput> {
  return new KernelSite(kernels, `${tableKey(table)}${mode}`, (code, example) =>
    generateMatch(code, example, table, mode),
  );
}

function generateMatch(
  code: KernelBuilder<MatchInput>,
  example: Batch,
  table: JoinTable,
  mode: MatchMode,
): void {
  const placeOf = keyPlaces(code, example, table);
  const rowAt = rowNumbers(code, example);
  const fields = keyFields(table.shape);
  const stored = fields.map(({ type }, at) =>
    columnReader(code, example, fields.length + at, type),
  );
  const count = code.argument(({ batch }) => batch.count);
  const cursor = code.argument((input) => input.cursor);
  const probeRows = code.argument((input) => input.probeRows);
  const buildRows = code.argument((input) => input.buildRows);
  const index = code.let(i32.load(cursor, CURSOR_INDEX));
  const buildRow = code.let(i32.load(cursor, CURSOR_ROW));
  const [pairs, repeats, lastListed] = [0, 0, -1].map((start) => code.let(i32.constant(start)));

  code.while(i32.lessUnsigned(index, count), (full) => {
    const probeRow = rowAt(index);
    const place = placeOf(probeRow);
    code.if(i32.isZero(buildRow), () =>
      unlessNull(code, place.isNull, () => code.set(buildRow, i32.load(place.slot()))),
    );
    code.while(buildRow, (rowDone) => {
      code.block((differs) => {
        for (const [at, key] of table.addressing === 'direct' ? [] : place.keys.entries()) {
          code.jump(differs, i32.isZero(notDistinct(code, key, stored[at](buildRow))));
        }
        if (mode === 'unmatched') code.jump(rowDone, i32.load8Unsigned(buildRow, MATCHED_OFFSET));
        code.jump(full, i32.equal(pairs, BATCH_SIZE));
        code.emit(i32.store(element(probeRows, pairs, ROW_NUMBER_SIZE), probeRow));
        code.emit(i32.store(element(buildRows, pairs, ROW_NUMBER_SIZE), buildRow));
        code.increment(pairs);
        code.set(repeats, i32.or(repeats, i32.equal(probeRow, lastListed)));
        code.set(lastListed, probeRow);
        if (mode === 'first') code.jump(rowDone);
      });
      code.set(buildRow, i32.load(buildRow, NEXT_OFFSET));
    });
    code.set(buildRow, 0);
    code.increment(index);
  });
  code.emit(i32.store(cursor, index, CURSOR_INDEX));
  code.emit(i32.store(cursor, buildRow, CURSOR_ROW));
  code.emit(i32.store(cursor, repeats, CURSOR_REPEATS));
  code.return(pairs);
}
