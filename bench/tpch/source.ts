import type { Random } from '../data/random.ts';
import type { Cardinalities } from './cardinalities.ts';
import type { CommentPool } from './comments.ts';

/** What a table's rows are drawn from. */
export interface Source {
  readonly random: Random;
  readonly counts: Cardinalities;
  readonly comments: CommentPool;
}

/** A name such as `Clerk#000000042`. */
export function numberedName(title: string, key: number): string {
  return `${title}#${String(key).padStart(9, '0')}`;
}
