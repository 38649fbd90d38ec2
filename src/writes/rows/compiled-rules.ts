/** All that a change to a table's rows must respect, worked out once for each catalog. */
import { bindTableRules } from '../../binder/table-rules.ts';
import {
  allTables,
  type Catalog,
  findTable,
  type ForeignKey,
  indexesOf,
  type Table,
} from '../../catalog/catalog.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { mayWait } from '../../plan/expression-analysis.ts';
import { RowExpression } from '../../storage/row-rules/row-expression.ts';
import { RowChecker, type RowRules } from '../../storage/row-rules/row-rules.ts';
import { Reference } from './reference.ts';
import { UniqueKey } from './unique-key.ts';

export class CompiledRules {
  readonly row: RowRules;
  readonly checker: RowChecker;
  /** Those that call a user's routine. They are not in `row`, and only the session can test them. */
  readonly waitingChecks: RowRules['checks'];
  readonly defaults: readonly (RowExpression | undefined)[];
  readonly domainChecks: readonly (RowExpression | undefined)[];
  readonly immediateKeys: readonly UniqueKey[];
  readonly deferrableKeys: readonly UniqueKey[];
  /** The table's own foreign keys. */
  readonly references: readonly Reference[];
  private incoming: readonly Reference[] | undefined;

  constructor(
    readonly catalog: Catalog,
    readonly table: Table,
    context: CallContext,
  ) {
    const { columns, defaults, domainChecks, generated, checks } = bindTableRules(
      catalog,
      table,
      context,
    );
    this.waitingChecks = checks.filter(({ expression }) => mayWait(expression));
    this.row = {
      table,
      columns,
      generated,
      checks: checks.filter(({ expression }) => !mayWait(expression)),
    };
    this.checker = new RowChecker(this.row);
    this.defaults = defaults.map((expression) => expression && new RowExpression(expression));
    this.domainChecks = domainChecks.map(
      (expression) => expression && new RowExpression(expression),
    );
    const keys = indexesOf(catalog, table)
      .filter(({ unique }) => unique)
      .map((index) => new UniqueKey(catalog, table, index));
    this.immediateKeys = keys.filter(({ deferrable }) => !deferrable);
    this.deferrableKeys = keys.filter(({ deferrable }) => deferrable);
    this.references = foreignKeysOf(table).map((key) => new Reference(catalog, table, key));
  }

  /** The foreign keys that point to this table, oldest first. */
  get referrers(): readonly Reference[] {
    return (this.incoming ??= referencesTo(this.catalog, this.table));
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

function foreignKeysOf(table: Table): ForeignKey[] {
  return table.constraints.filter((constraint) => constraint.kind === 'foreign-key');
}

function referencesTo(catalog: Catalog, parent: Table): Reference[] {
  if (parent.indexes.length === 0) return [];
  const references = allTables(catalog).flatMap((child) =>
    foreignKeysOf(child)
      .filter(({ referencedTable }) => referencedTable === parent.oid)
      .map((key) => new Reference(catalog, child, key)),
  );
  return references.sort((left, right) => left.constraint.oid - right.constraint.oid);
}
