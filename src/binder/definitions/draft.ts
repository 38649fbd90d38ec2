import {
  type Catalog,
  type Constraint,
  findTable,
  type Relation,
  type RelationColumn,
  type Table,
  type TableColumn,
  type View,
} from '../../catalog/catalog.ts';
import { CatalogEditor } from '../../catalog/catalog-editor.ts';
import { hasRowType, ownerOidOf, type UserType, withType } from '../../catalog/types.ts';
import { required } from '../../errors/invariant.ts';
import type { ErrorFields, ErrorReport, SqlError } from '../../errors/sql-error.ts';
import type { Condition } from '../../errors/sql-state.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import type { StatementState } from '../scope.ts';
import type { SourceText } from './source-text.ts';
import { updateTypeCopies } from './types/copies.ts';
import { WorkPlan } from './work.ts';

/**
 * A definition in the making: it takes the statement's catalog a step at a time to the next one.
 * Each step sees the earlier ones, so a relation that was read before a step is stale after it.
 */
export class Draft {
  readonly work: WorkPlan;
  /** What the copies of each type say by now, where that is no longer what they said at first. */
  readonly copied = new Map<number, SqlType>();
  private readonly editor = new CatalogEditor();
  private readonly notices: ErrorReport[] = [];

  constructor(
    readonly statement: StatementState,
    private text?: SourceText,
  ) {
    this.work = new WorkPlan(statement.catalog);
  }

  /** The statement's own text, or that of the one within it that is being bound. */
  get source(): SourceText {
    return required(this.text, 'statement text');
  }

  set source(text: SourceText) {
    this.text = text;
  }

  get catalog(): Catalog {
    return this.statement.catalog;
  }

  set catalog(next: Catalog) {
    this.statement.catalog = next;
  }

  newOid(): number {
    const oid = this.catalog.nextOid;
    this.catalog = { ...this.catalog, nextOid: oid + 1 };
    return oid;
  }

  table(oid: number): Table {
    return required(findTable(this.catalog, oid), 'table');
  }

  /** Adds a relation, or replaces the one with its OID, whose name may differ. */
  put<Kind extends Relation>(relation: Kind): Kind {
    this.catalog = this.editor.put(this.catalog, relation);
    this.work.touch(relation.oid);
    // Whoever changes one of these types must find this copy of it.
    for (const { type } of hasRowType(relation) ? relation.columns : []) {
      if (type.shape) this.statement.lock(ownerOidOf(type.oid), 'access share');
    }
    return relation;
  }

  /** Adds a type, or replaces the one with its OID. */
  putType(type: UserType): void {
    this.catalog = withType(this.catalog, type);
    this.work.touch(type.oid);
  }

  changeTable(oid: number, changes: Partial<Table>): Table {
    return this.put({ ...this.table(oid), ...changes });
  }

  changeColumn(oid: number, number: number, changes: Partial<TableColumn>): Table {
    const columns = this.table(oid).columns.map((column) =>
      column.number === number ? { ...column, ...changes } : column,
    );
    return this.changeTable(oid, { columns });
  }

  changeNamedColumn(relation: Table | View, name: string, changes: Partial<RelationColumn>): void {
    const changed = <Column extends RelationColumn>(columns: readonly Column[]) =>
      columns.map((column) => (column.name === name ? { ...column, ...changes } : column));
    if (relation.kind === 'table') this.put({ ...relation, columns: changed(relation.columns) });
    else this.put({ ...relation, columns: changed(relation.columns) });
  }

  /** Adds a constraint, or replaces the one with its OID. */
  putConstraint(oid: number, constraint: Constraint): void {
    const { constraints } = this.table(oid);
    const at = constraints.findIndex((other) => other.oid === constraint.oid);
    this.changeTable(oid, {
      constraints: at < 0 ? [...constraints, constraint] : constraints.with(at, constraint),
    });
  }

  notice(message: string, fields: ErrorFields = {}): void {
    this.notices.push({ condition: 'successfulCompletion', message, fields });
  }

  warn({ message, code }: SqlError): void {
    this.notices.push({ condition: 'warning', message, fields: { code } });
  }

  /** Throws the error, unless IF EXISTS makes it a notice. */
  skipMissing(ifExists: boolean | undefined, error: SqlError): void {
    this.skip(ifExists, error, 'successfulCompletion');
  }

  /** Throws the error, unless IF NOT EXISTS makes it a notice. */
  skipExisting(ifNotExists: boolean | undefined, error: SqlError): void {
    this.skip(ifNotExists, error, error.condition);
  }

  finish(tag: string): BoundDefinition {
    updateTypeCopies(this);
    const { catalog, notices, work } = this;
    return {
      kind: 'definition',
      base: work.base,
      catalog,
      work: work.finish(catalog),
      tag,
      notices,
    };
  }

  private skip(allowed: boolean | undefined, error: SqlError, condition: Condition): void {
    if (!allowed) throw error;
    this.notices.push({ condition, message: `${error.message}, skipping`, fields: {} });
  }
}
