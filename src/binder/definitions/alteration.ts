import type { Constraint } from 'libpg-query';
import {
  type Catalog,
  positionOf,
  type Table,
  type TableColumn,
  withRelation,
} from '../../catalog/catalog.ts';
import { unsupported } from '../../errors/sql-error.ts';
import { constant } from '../../plan/expression-builders.ts';
import type { Expression } from '../../plan/expression.ts';
import { project, type Projection } from '../queries/plans.ts';
import { finishQuery } from '../queries/query.ts';
import { scanTable } from '../queries/relations.ts';
import { rootScope } from '../scope.ts';
import type { TableRow } from '../table-rules.ts';
import type { Draft } from './draft.ts';
import { replaceStorage } from './indexes.ts';

/**
 * One ALTER TABLE. Most actions only change the catalog. Those that change stored values say what
 * each becomes, and the table is rewritten once for all of them.
 */
export class Alteration {
  /** The table as the statement found it, which USING refers to. */
  readonly oldRow: TableRow;
  /** The numbers of the columns whose type is changed. */
  readonly retyped = new Set<number>();
  /** Those that each added column declares. */
  readonly columnConstraints: (readonly Constraint[])[] = [];
  private readonly scan: Projection;
  /** By column number, as expressions of the old row. */
  private readonly values = new Map<number, Expression>();
  private isRewritten = false;

  constructor(
    table: Table,
    readonly draft: Draft,
  ) {
    this.scan = scanTable(table, table.name, rootScope(draft.statement));
    this.oldRow = { table, columns: this.scan.columns };
  }

  /** As it is by now. */
  get table(): Table {
    return this.draft.table(this.oldRow.table.oid);
  }

  changeColumn({ number }: TableColumn, changes: Partial<TableColumn>): void {
    this.draft.changeColumn(this.table.oid, number, changes);
  }

  /** `isStored` says that the old storage reads as this value as it is. */
  setValue({ number }: TableColumn, value: Expression, isStored: boolean): void {
    this.values.set(number, value);
    this.isRewritten ||= !isStored;
  }

  finish(): void {
    if (!this.isRewritten) return;
    const { draft } = this;
    if (draft.work.rewrite) throw unsupported('rewriting several tables in one statement');
    const wanted = this.table.columns.map((column) => ({
      name: column.name,
      expression: this.valueOf(column),
    }));
    const { plan, columns } = project(this.scan.plan, wanted, draft.statement.columns);
    const table = replaceStorage(this.table, draft);
    const nullable = table.columns.map((column) => ({ ...column, notNull: false }));
    draft.work.rewrite = {
      catalog: this.baseWithNewSequences(),
      table: { ...table, columns: nullable, constraints: [], indexes: [] },
      query: finishQuery(plan, columns, draft.statement),
    };
  }

  private valueOf({ number, type, missingValue }: TableColumn): Expression {
    const { table, columns } = this.oldRow;
    const position = positionOf(table, number);
    const stored = position < 0 ? constant(missingValue ?? null, type) : columns[position];
    return this.values.get(number) ?? stored;
  }

  private baseWithNewSequences(): Catalog {
    const { catalog, work } = this.draft;
    const added = [...catalog.relations.values()].filter(
      ({ kind, oid }) => kind === 'sequence' && !work.base.relations.has(oid),
    );
    return added.reduce((all, sequence) => withRelation(all, sequence), work.base);
  }
}
