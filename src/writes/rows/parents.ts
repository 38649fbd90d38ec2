/** The referencing side's checks. A parent that is found stays locked, so that its key stays. */
import type { RowRange } from '../../storage/stamps.ts';
import { type FullKey, isFull, type Key } from './keys.ts';
import type { Reference } from './reference.ts';
import { distinctKeys, rowReader } from './scans.ts';
import { missingParent } from './violations.ts';
import type { WriteHost } from './write-host.ts';

const KEYS_BETWEEN_PAUSES = 64;

/** For a child's key, in the child's own types. */
export async function checkParent(host: WriteHost, reference: Reference, key: Key): Promise<void> {
  const common = isFull(key) ? reference.child.toCommon(key, host.context) : undefined;
  if (common && (await lockParent(host, reference, common))) return;
  throw missingParent(reference, key, host.context);
}

/** The engine reduces the loaded rows to their distinct keys, and each is then looked up once. */
export async function checkLoadedChildren(
  host: WriteHost,
  reference: Reference,
  ranges: readonly RowRange[],
): Promise<void> {
  const { table, positions } = reference.child;
  const query = distinctKeys(table, positions, ranges);
  await host.readLatest(query, async (batch) => {
    const read = rowReader(batch, query.output);
    for (let index = 0; index < batch.count; index++) {
      const key = read(index);
      if (reference.constrains(key)) await checkParent(host, reference, key);
      if (index % KEYS_BETWEEN_PAUSES === 0) await host.pace();
    }
  });
}

/** Whether a parent has the key. Above READ COMMITTED it must be one that the snapshot sees. */
export async function lockParent(
  { transaction, context }: WriteHost,
  reference: Reference,
  common: FullKey,
): Promise<boolean> {
  const { parent, parentIndex } = reference;
  const key = parent.indexKey(common, parentIndex, context);
  if (!key) return false;
  const view = transaction.isolation === 'read committed' ? 'latest' : 'snapshot';
  for (const row of transaction.findRows(parentIndex.index, key, view)) {
    const lock = await transaction.lockRow(parent.table, row, 'key share', 'wait');
    if (lock.outcome !== 'locked') continue;
    if (!lock.changed) return true;
    const values = transaction.readRow(parent.table, lock.row);
    if (reference.matches(parent, values, common, context)) return true;
  }
  return false;
}
