/** Drops objects of any kind, with all that depends on them. */
import {
  addressKey,
  type Dependency,
  DependencyGraph,
  holderOf,
  type ObjectAddress,
} from '../../catalog/dependencies.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { Draft } from './draft.ts';
import { describeObject, removeObjects } from './objects.ts';

const MOST_REPORTED = 100;

/** `quietly` cascades without saying so. */
export type DropBehavior = 'restrict' | 'cascade' | 'quietly';

interface Casualty {
  readonly address: ObjectAddress;
  /** What it was first found to depend on. Absent if the statement names it, or needn't. */
  cause: ObjectAddress | undefined;
}

export function behaviorOf({ behavior }: { behavior?: string }): DropBehavior {
  return behavior === 'DROP_CASCADE' ? 'cascade' : 'restrict';
}

export function dropObjects(
  named: readonly ObjectAddress[],
  behavior: DropBehavior,
  draft: Draft,
): void {
  if (named.length === 0) return;
  const graph = new DependencyGraph(draft.catalog);
  for (const address of named) refusePart(address, graph.wholeOf(address), named, draft);
  const casualties = findCasualties(named, graph);
  const reported = casualties.filter(({ cause }) => cause !== undefined);
  if (reported.length > 0) {
    // Whoever holds one of them may be about to drop it, which would change the answer.
    for (const { address } of reported) lockObject(address, draft);
    if (behavior === 'restrict') throw stillNeeded(named, reported, draft);
    if (behavior === 'cascade') reportCascade(reported, draft);
  }
  const addresses = casualties.map(({ address }) => address);
  removeObjects(addresses, draft);
}

/** Each comes before what depends on it, and older objects before newer ones. */
function findCasualties(named: readonly ObjectAddress[], graph: DependencyGraph): Casualty[] {
  const found = new Map<string, Casualty>();
  const finished: Casualty[] = [];
  const goesWithHolder = ({ kind, oid }: ObjectAddress) =>
    (kind === 'column' && found.has(addressKey({ kind: 'relation', oid }))) ||
    (kind === 'field' && found.has(addressKey({ kind: 'type', oid })));
  const visit = (address: ObjectAddress, cause: ObjectAddress | undefined): void => {
    if (goesWithHolder(address)) return;
    const known = found.get(addressKey(address));
    if (known) {
      if (!cause) known.cause = undefined;
      return;
    }
    const casualty = { address, cause };
    found.set(addressKey(address), casualty);
    for (const dependency of graph.dependentsOf(address).toSorted(newestFirst)) {
      const { dependent, strength, typeOid } = dependency;
      const needed: ObjectAddress = typeOid ? { kind: 'type', oid: typeOid } : address;
      visit(dependent, strength === 'normal' ? needed : undefined);
    }
    finished.push(casualty);
  };
  for (const address of named) visit(address, undefined);
  return finished.reverse().filter(({ address }) => !goesWithHolder(address));
}

function newestFirst({ dependent: left }: Dependency, { dependent: right }: Dependency): number {
  const columnOf = (address: ObjectAddress) => ('column' in address ? address.column : 0);
  return right.oid - left.oid || columnOf(right) - columnOf(left);
}

function lockObject(address: ObjectAddress, { statement }: Draft): void {
  statement.lock(holderOf(address), 'access exclusive');
}

function refusePart(
  part: ObjectAddress,
  whole: ObjectAddress | undefined,
  named: readonly ObjectAddress[],
  draft: Draft,
): void {
  if (!whole) return;
  const holder = 'table' in whole ? whole.table : whole.oid;
  if (named.some(({ kind, oid }) => kind === 'relation' && oid === holder)) return;
  const [partName, wholeName] = [part, whole].map((address) => describeObject(address, draft));
  const message = `cannot drop ${partName} because ${wholeName} requires it`;
  const hint = `You can drop ${wholeName} instead.`;
  throw new SqlError('dependentObjectsStillExist', message, { hint });
}

function stillNeeded(
  named: readonly ObjectAddress[],
  reported: Casualty[],
  draft: Draft,
): SqlError {
  const describe = (address: ObjectAddress) => describeObject(address, draft);
  const message =
    named.length === 1
      ? `cannot drop ${describe(named[0])} because other objects depend on it`
      : 'cannot drop desired object(s) because other objects depend on them';
  return new SqlError('dependentObjectsStillExist', message, {
    detail: listed(
      reported,
      ({ address, cause = address }) => `${describe(address)} depends on ${describe(cause)}`,
    ),
    hint: 'Use DROP ... CASCADE to drop the dependent objects too.',
  });
}

function reportCascade(reported: readonly Casualty[], draft: Draft): void {
  const detail = listed(reported, (it) => `drop cascades to ${describeObject(it.address, draft)}`);
  if (reported.length === 1) draft.notice(detail);
  else draft.notice(`drop cascades to ${reported.length} other objects`, { detail });
}

function listed(casualties: readonly Casualty[], lineOf: (casualty: Casualty) => string): string {
  const lines = casualties.slice(0, MOST_REPORTED).map(lineOf);
  const rest = casualties.length - lines.length;
  if (rest > 0) lines.push(`and ${rest} other ${rest === 1 ? 'object' : 'objects'}`);
  return lines.join('\n');
}
