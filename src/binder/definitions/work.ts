/** What a definition asks of storage, beyond its change to the catalog. */
import {
  type Catalog,
  type Constraint,
  findIndex,
  findTable,
  type Index,
  isKey,
  type Sequence,
  type Table,
  type TableColumn,
} from '../../catalog/catalog.ts';
import type { SqlError } from '../../errors/sql-error.ts';
import type { LogicalQuery } from '../../plan/logical.ts';

/** Fills a table's new storage from its old one. */
export interface Rewrite {
  /** What the query runs under: the old tables, and the new sequences that it may draw from. */
  readonly catalog: Catalog;
  /** The new table, without the constraints and indexes, which come after the rows. */
  readonly table: Table;
  readonly query: LogicalQuery;
}

/** A query that must find no row. */
export interface Probe {
  readonly query: LogicalQuery;
  readonly error: SqlError;
}

/** In the order in which it is done. */
export interface DefinitionWork {
  /** The statement's name, if it may not run in a transaction block. */
  readonly standalone?: string;
  /** Tables that no deferred check or suspended query may be using, and what is being done to them. */
  readonly settled: readonly { readonly table: Table; readonly command: string }[];
  /** Sequences as they were, whose new storage must start where the old one is by then. */
  readonly continued: readonly Sequence[];
  readonly rewrite?: Rewrite;
  /** What the rows that are already there must be put into, or must satisfy. */
  readonly indexes: readonly Index[];
  readonly notNull: readonly { readonly table: Table; readonly position: number }[];
  readonly constraints: readonly { readonly table: Table; readonly constraint: Constraint }[];
  readonly probes: readonly Probe[];
}

/**
 * Most of the work is found by comparing the first catalog with the last. So no step can forget to
 * ask for a check, and what one step adds and the next drops costs nothing.
 */
export class WorkPlan {
  standalone?: string;
  rewrite?: Rewrite;
  /** The OIDs of the relations and types that were put into the catalog. */
  readonly touched = new Set<number>();
  readonly probes: Probe[] = [];
  /** By OID. */
  readonly continued = new Map<number, Sequence>();
  private readonly settled: { table: Table; command: string }[] = [];
  private readonly doubted = new Set<number>();

  constructor(readonly base: Catalog) {}

  touch(oid: number): void {
    this.touched.add(oid);
  }

  requireSettled(table: Table, command: string): void {
    this.settled.push({ table, command });
  }

  /** Has a constraint checked again, because its columns' values or types change. */
  doubt(table: Table, constraint: Constraint): void {
    this.touch(table.oid);
    this.doubted.add(constraint.oid);
  }

  finish(catalog: Catalog): DefinitionWork {
    const oids = [...this.touched];
    const mayHaveRows = (table: Table | undefined) =>
      table !== undefined &&
      (this.isRewritten(table) || findTable(this.base, table.oid)?.storageId === table.storageId);
    const tables = oids.flatMap((oid) => findTable(catalog, oid) ?? []).filter(mayHaveRows);
    const indexes = oids
      .flatMap((oid) => findIndex(catalog, oid) ?? [])
      .filter(({ oid, storageId }) => findIndex(this.base, oid)?.storageId !== storageId)
      .filter((index) => mayHaveRows(findTable(catalog, index.table)));
    return {
      standalone: this.standalone,
      settled: this.settled,
      continued: [...this.continued.values()],
      rewrite: this.rewrite,
      probes: this.probes,
      indexes,
      notNull: tables.flatMap((table) =>
        table.columns.flatMap((column, position) =>
          column.notNull && this.mayHoldNull(table, column) ? [{ table, position }] : [],
        ),
      ),
      constraints: tables.flatMap((table) =>
        table.constraints
          .filter((constraint) => this.needsValidation(table, constraint))
          .map((constraint) => ({ table, constraint })),
      ),
    };
  }

  private isRewritten({ oid }: Table): boolean {
    return this.rewrite?.table.oid === oid;
  }

  private mayHoldNull(table: Table, { number, missingValue }: TableColumn): boolean {
    if (this.isRewritten(table)) return true;
    const old = findTable(this.base, table.oid)?.columns.find((it) => it.number === number);
    return old ? !old.notNull : missingValue === undefined;
  }

  private needsValidation(table: Table, constraint: Constraint): boolean {
    if (isKey(constraint) || !constraint.validated) return false;
    const old = findTable(this.base, table.oid)?.constraints.find(
      (it) => it.oid === constraint.oid,
    );
    return !old || isKey(old) || !old.validated || this.doubted.has(constraint.oid);
  }
}
