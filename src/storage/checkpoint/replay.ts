/**
 * Adds the log to a manifest.
 *
 * 1. No number that the manifest or the log has used for storage is given out again, or the old
 *    records would be taken for the new object's at the next restart.
 */
import type { Table } from '../../catalog/catalog.ts';
import { applyPatch, type Patch } from '../log/catalog-patch.ts';
import type { AttachedGroup, SequenceState } from '../log/journal.ts';
import type { FrameContents, Operations } from '../log/operations.ts';
import { MalformedData } from '../serial/bytes.ts';
import type { RowId } from '../stamps.ts';
import { LoggedRows } from './logged-rows.ts';
import type { Manifest } from './manifest.ts';
import type { Recovered, ReplayedChanges, ReplayedGroup } from './recovered.ts';

interface LoggedChanges {
  readonly inserted: LoggedRows;
  readonly attached: ReplayedGroup[];
  readonly deleted: RowId[];
}

export class Replay implements Operations {
  private readonly changes = new Map<number, LoggedChanges>();
  private readonly sequences: Map<number, SequenceState>;
  private nextOid: number;
  private selection:
    { readonly changes: LoggedChanges; readonly columns: readonly number[] } | undefined;

  /** It changes the manifest's catalog. */
  constructor(private readonly manifest: Manifest) {
    this.sequences = new Map(manifest.sequences);
    this.nextOid = manifest.catalog.nextOid;
  }

  changeCatalog(patch: Patch, nextOid: number): void {
    applyPatch(this.manifest.catalog, patch);
    this.nextOid = Math.max(this.nextOid, nextOid);
  }

  selectTable(storageId: number, columns: readonly number[]): void {
    let changes = this.changes.get(storageId);
    changes ??= { inserted: new LoggedRows(), attached: [], deleted: [] };
    this.changes.set(storageId, changes);
    this.selection = { changes, columns };
  }

  insert(row: RowId, frame: FrameContents, offset: number): void {
    this.selected.changes.inserted.add(row, frame, offset, this.selected.columns);
  }

  attach(group: AttachedGroup): void {
    this.selected.changes.attached.push({ ...group, columns: this.selected.columns });
  }

  delete(row: RowId): void {
    this.selected.changes.deleted.push(row);
  }

  advanceSequence(storageId: number, state: SequenceState): void {
    this.sequences.set(storageId, state);
  }

  finish(): Recovered {
    const { catalog, tables, indexes } = this.manifest;
    const stored = [...catalog.relations.values()].filter((relation) => 'storageId' in relation);
    const named = new Set(stored.map(({ storageId }) => storageId));
    const used = [this.changes, this.sequences, tables, indexes].flatMap((map) => [...map.keys()]);
    const nextOid = [...named, ...used].reduce((next, id) => Math.max(next, id + 1), this.nextOid);
    const onlyNamed = <Item>(map: ReadonlyMap<number, Item>) =>
      new Map([...map].filter(([storageId]) => named.has(storageId)));
    return {
      catalog: { ...catalog, nextOid },
      tables: onlyNamed(tables),
      indexes: onlyNamed(indexes),
      sequences: onlyNamed(this.sequences),
      changes: this.changesTo(stored.filter((relation) => relation.kind === 'table')),
    };
  }

  private get selected() {
    if (!this.selection) throw new MalformedData('it has a row of no table');
    return this.selection;
  }

  private changesTo(tables: readonly Table[]): Map<number, ReplayedChanges> {
    const replayed = new Map<number, ReplayedChanges>();
    for (const table of tables) {
      const changes = this.changes.get(table.storageId);
      if (!changes) continue;
      replayed.set(table.storageId, {
        inserted: changes.inserted.inOrder(table),
        attached: changes.attached.sort((left, right) => left.first - right.first),
        deleted: changes.deleted,
      });
    }
    return replayed;
  }
}
