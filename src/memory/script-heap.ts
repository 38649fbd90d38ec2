import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { SqlError } from '../errors/sql-error.ts';

/** Shares of the heap's limit. The gap between them keeps forced collections rare. */
const SUSPECT = 0.8;
const FULL = 0.7;
/** The limit counts it, but lasting values can't use it. */
const YOUNG_GENERATION_BYTES = 48 * 2 ** 20;

function usedShare(): number {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used / (limit - YOUNG_GENERATION_BYTES);
}

/** For code that keeps users' values as JavaScript objects. The end of that heap would be the server's. */
export function checkScriptHeap(): void {
  if (usedShare() < SUSPECT) return;
  // What is in use may be garbage, such as the values of the last statement that failed here.
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
  if (usedShare() > FULL) throw new SqlError('outOfMemory', 'out of memory');
}
