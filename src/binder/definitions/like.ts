import type { TableLikeClause } from 'libpg-query';
import {
  columnNumbered,
  type Index,
  indexesOf,
  keyKeptBy,
  type StoredSql,
  type Table,
  type TableColumn,
  type View,
} from '../../catalog/catalog.ts';
import type { CompositeType } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import { atLocation } from '../located-errors.ts';
import { lookUpComposite, relationName } from '../names.ts';
import { claimConstraintName } from './constraints.ts';
import type { NewColumn } from './create-table.ts';
import type { Draft } from './draft.ts';
import { addIndex, chooseIndexName, type IndexShape } from './indexes.ts';
import { addKey } from './keys.ts';
import { createColumnSequence, sequenceWithOid } from './sequences.ts';
import { lockedRelation, notForKind, requireColumn } from './targets.ts';

/** The parser's bits for INCLUDING. The others are about things that no table here has. */
const PARTS = {
  comments: 1,
  constraints: 4,
  defaults: 8,
  generated: 16,
  identity: 32,
  indexes: 64,
};

/** A LIKE clause of CREATE TABLE. Its columns come first, and the rest once the table exists. */
export class Likeness {
  private readonly model: Table | View | CompositeType;

  constructor(
    private readonly clause: TableLikeClause,
    private readonly draft: Draft,
  ) {
    this.model = atLocation(clause.relation?.location, () => {
      const { statement } = draft;
      const type = lookUpComposite(
        relationName(required(clause.relation, 'model'), statement),
        statement,
      );
      if (type) {
        statement.lock(type.oid, 'access share');
        return type;
      }
      const model = lockedRelation(clause.relation, 'access share', draft);
      if (model.kind === 'table' || model.kind === 'view') return model;
      throw notForKind(model, `relation "${model.name}" is invalid in LIKE clause`);
    });
  }

  columns(): NewColumn[] {
    const { model } = this;
    return (model.kind === 'composite' ? model.fields : model.columns).map((column) => ({
      name: column.name,
      type: column.type,
      notNull: 'notNull' in column && column.notNull === true,
      ...this.commentOf(column),
    }));
  }

  copyFillers(oid: number): void {
    if (this.model.kind !== 'table') return;
    for (const source of this.model.columns) {
      const table = this.draft.table(oid);
      const column = requireColumn(table, source.name);
      const filler = this.fillerOf(source, table, column);
      if (filler) this.draft.changeColumn(oid, column.number, filler);
    }
  }

  copyConstraintsAndIndexes(oid: number): void {
    const { model, draft } = this;
    if (model.kind !== 'table') return;
    for (const check of this.includes('constraints') ? model.constraints : []) {
      if (check.kind !== 'check') continue;
      const { kind, name } = check;
      claimConstraintName(draft.table(oid), name);
      const expression = this.renumbered(check.expression, draft.table(oid));
      const copy = { kind, oid: draft.newOid(), name, expression, validated: true };
      draft.putConstraint(oid, { ...copy, ...this.commentOf(check) });
    }
    for (const index of this.includes('indexes') ? indexesOf(draft.catalog, model) : []) {
      this.copyIndex(model, index, draft.table(oid));
    }
  }

  private fillerOf(
    { default: value, generated, identity }: TableColumn,
    table: Table,
    column: TableColumn,
  ): Partial<TableColumn> | undefined {
    if (value && this.includes('defaults')) return { default: value };
    if (generated && this.includes('generated')) {
      return { generated: this.renumbered(generated, table) };
    }
    if (!identity || !this.includes('identity')) return undefined;
    const numbers = sequenceWithOid(identity.sequence, this.draft);
    const { oid } = createColumnSequence(table, column, [], this.draft, numbers);
    return { identity: { ...identity, sequence: oid } };
  }

  private copyIndex(model: Table, index: Index, table: Table): void {
    const { draft } = this;
    const shape = this.shapeOf(index, table);
    const key = keyKeptBy(model, index.oid);
    if (key) {
      const { kind, deferrable, initiallyDeferred } = key;
      addKey(table, { kind, deferrable, initiallyDeferred, ...this.commentOf(key) }, shape, draft);
    } else {
      addIndex(table, chooseIndexName(table, shape, 'idx', draft), shape, draft);
    }
  }

  private shapeOf(index: Index, table: Table): IndexShape {
    const { keys, included, predicate, unique, nullsNotDistinct, method, parameters } = index;
    const moved = (source: number | StoredSql) =>
      typeof source === 'number' ? this.numberIn(table, source) : this.renumbered(source, table);
    return {
      keys: keys.map((key) => ({ ...key, source: moved(key.source) })),
      included: included?.map((number) => this.numberIn(table, number)),
      predicate: predicate && this.renumbered(predicate, table),
      unique,
      nullsNotDistinct,
      method,
      parameters,
      ...this.commentOf(index),
    };
  }

  private renumbered(stored: StoredSql, table: Table): StoredSql {
    const row = required(stored.row, 'row');
    const columns = row.columns.map((it) => ({ ...it, number: this.numberIn(table, it.number) }));
    return { ...stored, row: { ...row, columns } };
  }

  /** The number that one of the model's columns has in the new table. */
  private numberIn(table: Table, number: number): number {
    const { name } = columnNumbered(this.draft.table(this.model.oid), number);
    return requireColumn(table, name).number;
  }

  private commentOf({ comment }: { comment?: string }): { comment?: string } {
    return comment !== undefined && this.includes('comments') ? { comment } : {};
  }

  private includes(part: keyof typeof PARTS): boolean {
    return ((this.clause.options ?? 0) & PARTS[part]) !== 0;
  }
}
