/**
 * Adds the log to a manifest.
 *
 * 1. No number that the manifest or the log has used for storage is given out again, or the old
 *    records would be taken for the new object's at the next restart.
 */
import type { Table } from '../../catalog/catalog.ts';
import type { Value } from '../../types/value.ts';
import { applyPatch, type Patch } from '../log/catalog-patch.ts';
import type { AttachedGroup, InsertedRow, SequenceState } from '../log/journal.ts';
import type { Operations } from '../log/operations.ts';
import { MalformedData } from '../serial/bytes.ts';
import type { RowId } from '../stamps.ts';
import type { Manifest } from './manifest.ts';
import type { Recovered, ReplayedChanges, ReplayedGroup } from './recovered.ts';

/** Rows that were logged under one definition of their table. */
interface Shape {
  readonly columns: readonly number[];
  readonly rows: InsertedRow[];
}

interface LoggedChanges {
  readonly shapes: Shape[];
  readonly attached: ReplayedGroup[];
  readonly deleted: RowId[];
}

export class Replay implements Operations {
  private readonly changes = new Map<number, LoggedChanges>();
  private readonly sequences: Map<number, SequenceState>;
  private nextOid: number;
  private selection: { readonly changes: LoggedChanges; readonly shape: Shape } | undefined;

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
    const changes = this.changes.get(storageId) ?? { shapes: [], attached: [], deleted: [] };
    this.changes.set(storageId, changes);
    let shape = changes.shapes.at(-1);
    if (!shape || !areEqual(shape.columns, columns)) {
      changes.shapes.push((shape = { columns, rows: [] }));
    }
    this.selection = { changes, shape };
  }

  insert(row: RowId, values: Value[]): void {
    this.selected.shape.rows.push({ row, values });
  }

  attach(group: AttachedGroup): void {
    this.selected.changes.attached.push({ ...group, columns: this.selected.shape.columns });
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
      const inserted = changes.shapes.flatMap((shape) => rowsFor(table, shape));
      replayed.set(table.storageId, {
        inserted: inserted.sort((left, right) => left.row - right.row),
        attached: changes.attached.sort((left, right) => left.first - right.first),
        deleted: changes.deleted,
      });
    }
    return replayed;
  }
}

function areEqual(left: readonly number[], right: readonly number[]): boolean {
  return left.length === right.length && left.every((number, index) => number === right[index]);
}

/** Columns may have been added or dropped since the rows were logged. */
function rowsFor(table: Table, { columns, rows }: Shape): InsertedRow[] {
  const numbers = table.columns.map(({ number }) => number);
  if (areEqual(numbers, columns)) return rows;
  const sources = numbers.map((number) => columns.indexOf(number));
  return rows.map(({ row, values }) => ({
    row,
    values: sources.map((source, position) =>
      source < 0 ? (table.columns[position].missingValue ?? null) : values[source],
    ),
  }));
}
