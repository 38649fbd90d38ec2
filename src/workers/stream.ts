import type { Column } from '../plan/expression.ts';
import { type Batch, createBatch, withVectors } from '../vectors/batch.ts';

/**
 * An operator's output. No operator works for long between two batches: one with nothing to give
 * gives `PAUSE`, and passes on the pauses of its inputs. That is how a task can always be suspended.
 */
export type Stream = Generator<Batch, void>;

/** Work that offers pauses, and ends with a result. */
export type Resumable<Result = void> = Generator<Batch, Result>;

/** Any batch with no rows is a pause, and its vectors mean nothing. */
export const PAUSE: Batch = createBatch([], 0);

export function* transform(input: Iterable<Batch>, apply: (batch: Batch) => Batch): Stream {
  for (const batch of input) yield batch.count === 0 ? PAUSE : apply(batch);
}

/** Consumes a whole input, as a blocking operator does. */
export function* drain(input: Iterable<Batch>, consume: (batch: Batch) => void): Resumable {
  for (const batch of input) {
    if (batch.count > 0) consume(batch);
    yield PAUSE;
  }
}

export function positionOf(columns: readonly Column[], wanted: Column): number {
  const position = columns.findIndex(({ id }) => id === wanted.id);
  if (position < 0) throw new Error(`the plan has no column ${wanted.name} (${wanted.id}) here`);
  return position;
}

/** Turns batches of the `available` columns into batches of the `wanted` ones. */
export function picker(
  available: readonly Column[],
  wanted: readonly Column[],
): (batch: Batch) => Batch {
  const positions = wanted.map((column) => positionOf(available, column));
  return (batch) => {
    if (batch.count === 0) return PAUSE;
    const vectors = positions.map((position) => batch.vectors[position]);
    return withVectors(batch, vectors);
  };
}
