/**
 * The way from a transaction's decision to commit to the moment at which others see it.
 *
 * 1. Nothing is visible before the log has it, unless the commit is asynchronous.
 * 2. Commits become visible in the order of the log, each at one instant.
 * 3. One commit at a time changes the catalog, so each is merged with the one before it.
 */
import type { Catalog } from '../../catalog/catalog.ts';
import type { CommitRecord, Journal } from '../log/journal.ts';
import type { MaybePromise } from '../maybe-promise.ts';
import type { CatalogView } from './catalog-view.ts';
import type { Fuse } from './fuse.ts';
import type { Stores } from './stores.ts';
import type { Timeline } from './timeline.ts';
import type { TableWrites } from './write-set.ts';

export interface Commit {
  readonly writes: readonly TableWrites[];
  readonly definitions: CatalogView;
  readonly usedSequence: boolean;
  readonly synchronous: boolean;
  /** The last chance to refuse, by throwing. */
  decide(): void;
  /** Called in the instant in which its changes have become visible. */
  published(): void;
}

export class Commits {
  private catalogTurn: Promise<unknown> = Promise.resolve();

  constructor(
    /** The committed one. */
    public catalog: Catalog,
    private readonly timeline: Timeline,
    private readonly stores: Stores,
    private readonly fuse: Fuse,
    readonly journal: Journal | undefined,
  ) {}

  /** At once and for good, so that no two transactions make objects with one OID. */
  reserveOids(nextOid: number): void {
    if (nextOid > this.catalog.nextOid) this.catalog = { ...this.catalog, nextOid };
  }

  /** A failure means that nothing was published. */
  commit(commit: Commit): MaybePromise<void> {
    const logged = loggedWrites(commit);
    if (!logged.some(({ hasGroups }) => hasGroups)) return this.inTurn(commit, logged);
    const files = logged.map((writes) => writes.persist(this.stores.host.groups));
    return Promise.all(files).then(() => this.inTurn(commit, logged));
  }

  private inTurn(commit: Commit, logged: readonly TableWrites[]): MaybePromise<void> {
    if (!commit.definitions.isChanged) return this.log(commit, logged);
    const committed = this.catalogTurn.then(() => {
      const before = this.catalog;
      return this.log(commit, logged, { before, after: commit.definitions.mergedInto(before) });
    });
    this.catalogTurn = committed.catch(() => undefined);
    return committed;
  }

  private log(
    commit: Commit,
    logged: readonly TableWrites[],
    catalog?: CommitRecord['catalog'],
  ): MaybePromise<void> {
    const { journal } = this;
    const publish = () => this.publish(commit, catalog?.after);
    this.fuse.check();
    commit.decide();
    const awaitsSequence = commit.usedSequence && journal?.hasUnsyncedSequences;
    if (!journal || !(catalog || logged.length > 0 || awaitsSequence)) return publish();
    const tables = logged.map((writes) => writes.toChange());
    const synchronous = commit.synchronous || logged.some(({ readsTable }) => readsTable);
    return journal.commit({ catalog, tables }, { synchronous }, publish);
  }

  private publish(commit: Commit, catalog: Catalog | undefined): void {
    const { timeline, stores } = this;
    if (commit.writes.length > 0) {
      this.fuse.guard(() => {
        for (const writes of commit.writes) writes.stamp(timeline.sequence + 1);
        timeline.sequence++;
      });
    }
    if (catalog) {
      const { nextOid } = this.catalog;
      this.catalog = catalog;
      this.reserveOids(nextOid);
      for (const relation of commit.definitions.abandoned()) stores.drop(relation);
    }
    commit.published();
  }
}

/** Rows that the transaction has itself truncated or dropped need no record. */
function loggedWrites({ writes, definitions }: Commit): readonly TableWrites[] {
  if (writes.length === 0) return writes;
  const abandoned = definitions.abandoned();
  return writes.filter(
    ({ isLogged, table }) => isLogged && !abandoned.some((it) => it.storageId === table.storageId),
  );
}
