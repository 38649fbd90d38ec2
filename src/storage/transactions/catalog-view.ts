import type { Catalog, Index, Relation, Sequence, Table } from '../../catalog/catalog.ts';
import { changedRelations, mergeCatalogs } from './catalog-merge.ts';
import type { Stores } from './stores.ts';
import type { UndoLog } from './undo-log.ts';

type StoredRelation = Table | Index | Sequence;

/** At every isolation level, the latest committed definitions with the transaction's own on top. */
export class CatalogView {
  current: Catalog;
  /** The committed catalog that `current` grew from. */
  private base: Catalog;
  /** Relations whose storage may have no owner once the transaction commits. */
  private readonly replaced: StoredRelation[] = [];

  constructor(
    committed: Catalog,
    private readonly stores: Stores,
    private readonly undo: UndoLog,
  ) {
    this.current = this.base = committed;
  }

  get isChanged(): boolean {
    return this.current !== this.base;
  }

  mergedInto(committed: Catalog): Catalog {
    if (!this.isChanged) return committed;
    return committed === this.base
      ? this.current
      : mergeCatalogs(this.base, this.current, committed);
  }

  refresh(committed: Catalog): void {
    this.current = this.mergedInto(committed);
    this.base = committed;
  }

  /** Gives the relations that have lost their storage. */
  change(next: Catalog): StoredRelation[] {
    const { current, base } = this;
    this.undo.onRollback(() => {
      this.current = current;
      this.base = base;
    });
    this.current = next;
    const changes = changedRelations(current, next)
      .map(({ before, after }) => ({ before: stored(before), after: stored(after) }))
      .filter(({ before, after }) => before?.storageId !== after?.storageId);
    this.createStores(changes.flatMap(({ after }) => after ?? []));
    const replaced = changes.flatMap(({ before }) => before ?? []);
    this.replaced.push(...replaced);
    return replaced;
  }

  /** The storage that a commit leaves to nobody. Indexes come before their tables. */
  abandoned(): StoredRelation[] {
    if (this.replaced.length === 0) return [];
    const kept = new Set([...this.current.relations.values()].map((it) => stored(it)?.storageId));
    const abandoned = this.replaced.filter(({ storageId }) => !kept.has(storageId));
    return tablesFirst(abandoned).reverse();
  }

  private createStores(relations: readonly StoredRelation[]): void {
    const { stores } = this;
    for (const relation of tablesFirst(relations)) {
      if (relation.kind !== 'sequence' && stores.has(relation)) continue;
      if (relation.kind === 'table') stores.addTable(relation);
      if (relation.kind === 'index') stores.addIndex(relation, this.current);
      this.undo.onRollback(() => stores.drop(relation));
    }
  }
}

function stored(relation: Relation | undefined): StoredRelation | undefined {
  return relation && 'storageId' in relation ? relation : undefined;
}

function tablesFirst(relations: readonly StoredRelation[]): StoredRelation[] {
  const rank = ({ kind }: StoredRelation) => (kind === 'table' ? 0 : 1);
  return relations.toSorted((left, right) => rank(left) - rank(right));
}
