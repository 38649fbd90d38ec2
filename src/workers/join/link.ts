/** Fills a table's filter and directory. Every task that needs the table takes part. */
import { fillBytes } from '../../kernels/fill.ts';
import { type KernelBuilder, KernelCache, KernelSite } from '../../kernels/kernel.ts';
import { type Address, fetchAndAdd, readAtomically } from '../../memory/heap.ts';
import { type Batch, withVectors } from '../../vectors/batch.ts';
import { element, i32 } from '../../wasm/instructions.ts';
import { batchChunks, chunkReader } from '../rows/row-set.ts';
import { PAUSE, type Resumable } from '../stream.ts';
import { keyPlaces, type TableInput, tableKey } from './addressing.ts';
import { NEXT_OFFSET } from './shape.ts';
import { CLEARING, HAS_NULL_KEY, type JoinTable, LINKING } from './table.ts';

const CLEARED_AT_ONCE = 256 * 1024;

/**
 * Does numbered pieces of work together with other tasks, and ends when all are done. `progress`
 * is two words: the pieces claimed and the pieces done. No task pauses within a piece, so the wait
 * at the end is short, and can't be for a task that is suspended.
 */
function* cooperate(progress: Address, pieces: number, work: (piece: number) => void): Resumable {
  for (let piece = fetchAndAdd(progress, 1); piece < pieces; piece = fetchAndAdd(progress, 1)) {
    work(piece);
    fetchAndAdd(progress + 4, 1);
    yield PAUSE;
  }
  while (readAtomically(progress + 4) < pieces) yield PAUSE;
}

interface LinkInput extends TableInput {
  readonly firstRow: Address;
}

const kernels = new KernelCache<LinkInput>();

/** Links the last row first, so that chains are in the order of the input. */
function generateLink(code: KernelBuilder<LinkInput>, example: Batch, table: JoinTable): void {
  const placeOf = keyPlaces(code, example, table);
  const firstRow = code.argument((input) => input.firstRow);
  const record = code.argument((input) => input.table.record);
  const index = code.argument(({ batch }) => batch.count);
  code.loop((end, again) => {
    code.jump(end, i32.isZero(index));
    code.increment(index, -1);
    const place = placeOf(index);
    if (place.isNull) {
      code.if(place.isNull, () => {
        code.emit(i32.store(record, 1, HAS_NULL_KEY));
        code.jump(again);
      });
    }
    const filter = place.filter();
    const word = code.let(filter.word);
    const present = code.let(i32.load(word));
    const merged = i32.or(present, filter.bits);
    if (!table.shared) code.emit(i32.store(word, merged));
    else
      code.if(i32.notEqual(merged, present), () => code.discard(i32.atomicOr(word, filter.bits)));
    if (table.addressing === 'set') return;
    const slot = place.slot();
    const row = code.let(element(firstRow, index, table.shape.layout.size));
    code.emit(
      i32.store(row, table.shared ? i32.atomicExchange(slot, row) : i32.load(slot), NEXT_OFFSET),
    );
    if (!table.shared) code.emit(i32.store(slot, row));
  });
}

export function* link(table: JoinTable): Resumable {
  const { record, filter, end, shape, rows } = table;
  yield* cooperate(record + CLEARING, Math.ceil((end - filter) / CLEARED_AT_ONCE), (piece) => {
    const start = filter + piece * CLEARED_AT_ONCE;
    fillBytes(start, Math.min(CLEARED_AT_ONCE, end - start));
  });

  const chunks = [...batchChunks(rows.chunks, shape.layout)].reverse();
  const read = chunkReader(shape.layout, rows.facts);
  const site = new KernelSite(kernels, `${tableKey(table)}${table.shared}`, (code, example) =>
    generateLink(code, example, table),
  );
  yield* cooperate(record + LINKING, chunks.length, (piece) => {
    const fields = read(chunks[piece]);
    const keys = shape.keys.map(({ field }) => fields.vectors[field]);
    site.run({ batch: withVectors(fields, keys), table, firstRow: chunks[piece].address });
  });
}
