import type { Address } from '../../memory/heap.ts';
import { BATCH_SIZE, type Batch, createBatch } from '../../vectors/batch.ts';
import { moveVector } from '../../vectors/vector.ts';
import { type FieldFacts, fieldVector, mergeFacts, type RowLayout } from './row-layout.ts';

/** Consecutive rows. */
export interface Chunk {
  readonly address: Address;
  readonly count: number;
}

/** Finished rows of one layout. Plain data, which owns nothing. */
export interface RowSet<Piece = Chunk> {
  readonly chunks: readonly Piece[];
  readonly facts: readonly FieldFacts[];
}

export function rowCountOf({ chunks }: RowSet<{ readonly count: number }>): number {
  return chunks.reduce((total, { count }) => total + count, 0);
}

/** There must be at least one set. */
export function unionOf<Piece>(sets: readonly RowSet<Piece>[]): RowSet<Piece> {
  const facts = sets[0].facts.map((first, field) =>
    sets.reduce((merged, set) => mergeFacts(merged, set.facts[field]), first),
  );
  return { chunks: sets.flatMap(({ chunks }) => chunks), facts };
}

/** The same rows, in chunks of at most a batch. */
export function* batchChunks(chunks: Iterable<Chunk>, layout: RowLayout): Generator<Chunk> {
  for (const { address, count } of chunks) {
    for (let first = 0; first < count; first += BATCH_SIZE) {
      yield { address: address + first * layout.size, count: Math.min(BATCH_SIZE, count - first) };
    }
  }
}

/** Views chunks of at most a batch as batches of all the fields. */
export function chunkReader(layout: RowLayout, facts: readonly FieldFacts[]) {
  const vectors = layout.fields.map((field, at) => fieldVector(field, facts[at], 0, layout.size));
  return ({ address, count }: Chunk): Batch => {
    const moved = vectors.map((at) => moveVector(at, address + at.data, address + at.nulls));
    return createBatch(moved, count);
  };
}

export function* readRows(rows: RowSet, layout: RowLayout): Generator<Batch, void> {
  const read = chunkReader(layout, rows.facts);
  for (const chunk of batchChunks(rows.chunks, layout)) yield read(chunk);
}
