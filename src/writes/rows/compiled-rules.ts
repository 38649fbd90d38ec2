/** All that a change to a table's rows must respect, worked out once for each catalog. */
import { bindIndex, bindTableRules } from '../../binder/table-rules.ts';
import {
  allTables,
  type Catalog,
  type CheckConstraint,
  findTable,
  type ForeignKey,
  type Index,
  indexesOf,
  type KeyConstraint,
  type Table,
} from '../../catalog/catalog.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column } from '../../plan/expression.ts';
import { checkRowNotNull } from '../../storage/not-null.ts';
import type { Value } from '../../types/value.ts';
import { Reference } from './reference.ts';
import { RowExpression } from './row-expression.ts';
import { checkViolation } from './violations.ts';

export interface UniqueKey {
  readonly index: Index;
  /** Present when the key may be broken for a while. */
  readonly deferrable: KeyConstraint | undefined;
  /** Of the columns that its keys and its predicate use. */
  readonly positions: readonly number[];
}

export class CompiledRules {
  readonly columns: readonly Column[];
  readonly defaults: readonly (RowExpression | undefined)[];
  readonly generated: readonly { readonly position: number; readonly value: RowExpression }[];
  readonly checks: readonly { readonly constraint: CheckConstraint; readonly test: RowExpression }[];
  readonly immediateKeys: readonly UniqueKey[];
  readonly deferrableKeys: readonly UniqueKey[];
  /** Of the columns that a foreign key could reference. */
  readonly keyPositions: readonly number[];
  /** The table's own foreign keys. */
  readonly references: readonly Reference[];
  private readonly notNull: readonly number[];
  private incoming: readonly Reference[] | undefined;

  constructor(
    readonly catalog: Catalog,
    readonly table: Table,
    context: CallContext,
  ) {
    const { columns, defaults, generated, checks } = bindTableRules(catalog, table, context);
    this.columns = columns;
    this.defaults = defaults.map((expression) => expression && new RowExpression(expression));
    this.generated = generated.map(({ position, expression }) => ({
      position,
      value: new RowExpression(expression),
    }));
    this.checks = checks.map(({ constraint, expression }) => ({
      constraint,
      test: new RowExpression(expression),
    }));
    this.notNull = table.columns.flatMap(({ notNull }, position) => (notNull ? [position] : []));
    const keys = uniqueKeysOf(catalog, table);
    this.immediateKeys = keys.filter(({ deferrable }) => !deferrable);
    this.deferrableKeys = keys.filter(({ deferrable }) => deferrable);
    this.keyPositions = keys.filter(isOnPlainColumns).flatMap(({ positions }) => positions);
    this.references = foreignKeysOf(table).map((key) => new Reference(catalog, table, key));
  }

  /** The foreign keys that point to this table, oldest first. */
  get referrers(): readonly Reference[] {
    return (this.incoming ??= referencesTo(this.catalog, this.table));
  }

  /** Whether `complete` does more than look for NULLs. */
  get hasExpressions(): boolean {
    return this.generated.length > 0 || this.checks.length > 0;
  }

  generate(values: Value[], context: CallContext): void {
    for (const { position, value } of this.generated) {
      values[position] = value.evaluate(values, context);
    }
  }

  /** Fills in the generated columns, and checks what needs no other row. */
  complete(values: Value[], context: CallContext): void {
    this.generate(values, context);
    for (const position of this.notNull) {
      if (values[position] === null) checkRowNotNull(this.table, values, context);
    }
    for (const { constraint, test } of this.checks) {
      if (test.evaluate(values, context) !== false) continue;
      throw checkViolation(this.table, constraint, values, context);
    }
  }
}

const rulesOfCatalogs = new WeakMap<Catalog, Map<Table, CompiledRules>>();

export function rulesOf(catalog: Catalog, table: Table, context: CallContext): CompiledRules {
  const known = rulesOfCatalogs.get(catalog)?.get(table);
  if (known) return known;
  const rules = new CompiledRules(catalog, table, context);
  const tables = rulesOfCatalogs.get(catalog) ?? new Map<Table, CompiledRules>();
  rulesOfCatalogs.set(catalog, tables.set(table, rules));
  return rules;
}

/** The same foreign key in a later catalog, unless it has been dropped. */
export function referenceIn(
  catalog: Catalog,
  reference: Reference,
  context: CallContext,
): Reference | undefined {
  if (reference.catalog === catalog) return reference;
  const child = findTable(catalog, reference.child.table.oid);
  const references = child ? rulesOf(catalog, child, context).references : [];
  return references.find(({ constraint }) => constraint.oid === reference.constraint.oid);
}

function uniqueKeysOf(catalog: Catalog, table: Table): UniqueKey[] {
  const unique = indexesOf(catalog, table).filter((index) => index.unique);
  return unique.map((index) => {
    const { keys, predicate } = bindIndex(catalog, index);
    const used = referencedColumns(predicate ? [...keys, predicate] : keys);
    const deferrable = table.constraints
      .filter((constraint) => constraint.kind === 'unique' || constraint.kind === 'primary-key')
      .find((constraint) => constraint.index === index.oid && constraint.deferrable);
    return { index, deferrable, positions: used.map(({ id }) => id) };
  });
}

function isOnPlainColumns({ index }: UniqueKey): boolean {
  return !index.predicate && index.keys.every(({ source }) => typeof source === 'number');
}

function foreignKeysOf(table: Table): ForeignKey[] {
  return table.constraints.filter((constraint) => constraint.kind === 'foreign-key');
}

function referencesTo(catalog: Catalog, parent: Table): Reference[] {
  const references = allTables(catalog).flatMap((child) =>
    foreignKeysOf(child)
      .filter(({ referencedTable }) => referencedTable === parent.oid)
      .map((key) => new Reference(catalog, child, key)),
  );
  return references.sort((left, right) => left.constraint.oid - right.constraint.oid);
}
