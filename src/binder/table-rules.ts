/** Turns the SQL that a table or an index keeps into expressions, once for each definition. */
import type { Node } from 'libpg-query';
import {
  type Catalog,
  type CheckConstraint,
  findTable,
  type Index,
  positionOf,
  type RowBinding,
  type StoredSql,
  type Table,
  type TableColumn,
} from '../catalog/catalog.ts';
import { required } from '../errors/invariant.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { BoundIndex } from '../plan/bound-index.ts';
import { constant } from '../plan/expression-builders.ts';
import type { Column, Expression } from '../plan/expression.ts';
import { DEFAULT_FORMAT } from '../types/definition.ts';
import { baseTypeOf, sqlType, TypeOid } from '../types/sql-type.ts';
import { bindCondition, bindOperand } from './expressions/expression.ts';
import { callBuiltIn } from './expressions/function-call.ts';
import { ANY_DATABASE } from './names.ts';
import { withDefaultType } from './resolution/coercion.ts';
import { type RangeItem, rootScope, type Scope, StatementState } from './scope.ts';
import { assignTo } from './statements/assignment.ts';
import { expressionOf, replayStored } from './stored-sql.ts';
import {
  castToDomain,
  checkedInput,
  domainsOf,
  isConstrained,
  needsChecking,
  trueAfter,
} from './types/domain-checks.ts';

export interface TableRules {
  /** What the expressions refer to: one for each of the table's columns. Its ID is its position. */
  readonly columns: readonly Column[];
  /** By position, in the column's type. Absent for NULL, and for a generated column. */
  readonly defaults: readonly (Expression | undefined)[];
  /** By position, for a value that no cast has checked. It fails, or gives the value. */
  readonly domainChecks: readonly (Expression | undefined)[];
  /** Each is in its column's type, and uses no generated column. */
  readonly generated: readonly { readonly position: number; readonly expression: Expression }[];
  /** In the order of their names, in which PostgreSQL tests them. NULL passes. */
  readonly checks: readonly {
    readonly constraint: Pick<CheckConstraint, 'oid' | 'name'>;
    readonly expression: Expression;
  }[];
}

/** A table, and the columns that stand for one of its rows. */
export interface TableRow {
  readonly table: Table;
  readonly columns: readonly Column[];
}

/** A table for rows that were read from text, and so have not met their domains' checks yet. */
interface InputTable extends Table {
  readonly checksDomains: true;
}

const inputTables = new WeakMap<Table, InputTable>();

/** The table as COPY loads it: its domains' checks are among its own. */
export function forInput(table: Table, statement: StatementState): Table {
  // Asking locks the domains, so every column is asked.
  const checked = table.columns.filter(({ type }) => needsChecking(type, statement));
  if (checked.length === 0) return table;
  const variant = inputTables.get(table) ?? { ...table, checksDomains: true };
  inputTables.set(table, variant);
  return variant;
}

interface Bindings {
  readonly types: Catalog['types'];
  readonly rulesOfTables: WeakMap<Table, TableRules>;
  readonly indexesOfTables: WeakMap<Table, WeakMap<Index, BoundIndex>>;
}

/** Functions and domains' checks are inlined, so nothing that was bound outlives a change to one. */
const bindingsOfRoutines = new WeakMap<Catalog['routines'], Bindings>();

function bindingsIn({ routines, types }: Catalog): Bindings {
  let bindings = bindingsOfRoutines.get(routines);
  if (bindings?.types !== types) {
    bindings = { types, rulesOfTables: new WeakMap(), indexesOfTables: new WeakMap() };
    bindingsOfRoutines.set(routines, bindings);
  }
  return bindings;
}

export function bindTableRules(catalog: Catalog, table: Table, context: CallContext): TableRules {
  const { rulesOfTables } = bindingsIn(catalog);
  const rules = rulesOfTables.get(table) ?? bindRules(table, detachedScope(catalog, context));
  rulesOfTables.set(table, rules);
  return rules;
}

/** Gives the same object until the index, its table or a routine changes. */
export function bindIndex(catalog: Catalog, index: Index): BoundIndex {
  const table = required(findTable(catalog, index.table), 'table');
  const { indexesOfTables } = bindingsIn(catalog);
  const known = indexesOfTables.get(table) ?? new WeakMap<Index, BoundIndex>();
  const bound = known.get(index) ?? bindKeys(index, table, detachedScope(catalog, NO_SESSION));
  indexesOfTables.set(table, known.set(index, bound));
  return bound;
}

/** The default or the next identity value, as a part of the scope's statement. A NULL is left out, unless a domain must check it. */
export function bindDefault(column: TableColumn, scope: Scope): Expression | undefined {
  if (column.identity) {
    scope.statement.lock(column.identity.sequence, 'row exclusive');
    const sequence = constant(BigInt(column.identity.sequence), sqlType(TypeOid.regclass));
    const expression = callBuiltIn('nextval', undefined, scope, [sequence]);
    return assignTo(column, { expression }, scope);
  }
  if (column.generated) return undefined;
  const { statement } = scope;
  const stored = column.default ?? domainsOf(column.type, statement).at(-1)?.default;
  if (!stored) {
    if (!isConstrained(column.type, statement)) return undefined;
    return castToDomain(constant(null, baseTypeOf(column.type)), column.type, scope);
  }
  return replayExpression(stored, undefined, scope, (node, inner) =>
    assignTo(column, bindOperand(node, inner), inner),
  );
}

export function bindGenerated(column: TableColumn, row: TableRow, scope: Scope): Expression {
  return replayExpression(required(column.generated, 'expression'), row, scope, (node, inner) =>
    assignTo(column, bindOperand(node, inner), inner),
  );
}

export function newRow(table: Table, { statement }: Scope): TableRow {
  const columns = table.columns.map(({ name, type }) => statement.columns.create(name, type));
  return { table, columns };
}

export function replayExpression<T>(
  stored: StoredSql,
  row: TableRow | undefined,
  user: Scope,
  bind: (node: Node, scope: Scope) => T,
): T {
  return replayStored(stored, user, (_, scope) => {
    const items = row && stored.row ? [rowItem(row, stored.row)] : [];
    return bind(expressionOf(stored), { ...scope, items });
  });
}

/** Lets an expression name a row's columns as the binding says. */
export function rowItem({ table, columns }: TableRow, binding: RowBinding): RangeItem {
  return {
    name: binding.table,
    relation: { ...table, schema: binding.schema },
    columns: binding.columns.map(({ name, number }) => ({
      name,
      column: columns[positionOf(table, number)],
      origin: { tableOid: table.oid, columnNumber: number },
    })),
  };
}

/** Stored SQL has its literals frozen, so nothing of a session is read in binding it. */
const NO_SESSION: CallContext = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: '',
  database: ANY_DATABASE,
  currentSchema: null,
  processId: 0,
};

function detachedScope(catalog: Catalog, context: CallContext): Scope {
  return rootScope(new StatementState({ catalog, searchPath: [], context }));
}

function bindRules(table: Table, scope: Scope): TableRules {
  const row = newRow(table, scope);
  const generated = table.columns.flatMap((column, position) =>
    column.generated ? [{ position, expression: bindGenerated(column, row, scope) }] : [],
  );
  const checks = table.constraints
    .filter((constraint) => constraint.kind === 'check')
    .sort((left, right) => Buffer.compare(Buffer.from(left.name), Buffer.from(right.name)))
    .map((constraint) => ({ constraint, expression: bindTest(constraint.expression, row, scope) }));
  const defaults = table.columns.map((column) => bindDefault(column, scope));
  const domainChecks = row.columns.map((column) =>
    needsChecking(column.type, scope.statement) ? checkedInput(column, scope) : undefined,
  );
  const inputChecks = 'checksDomains' in table ? domainChecks.flatMap(asTableCheck) : [];
  return {
    columns: row.columns,
    defaults,
    domainChecks,
    generated,
    checks: [...inputChecks, ...checks],
  };
}

/** It never gives false, since a domain's check fails with an error of its own. */
function asTableCheck(checked: Expression | undefined): TableRules['checks'] {
  if (!checked) return [];
  return [{ constraint: { oid: 0, name: 'domain' }, expression: trueAfter(checked) }];
}

function bindKeys(index: Index, table: Table, scope: Scope): BoundIndex {
  const row = newRow(table, scope);
  const keys = index.keys.map(({ source }) =>
    typeof source === 'number'
      ? row.columns[positionOf(table, source)]
      : replayExpression(source, row, scope, bindKeyExpression),
  );
  const predicate = index.predicate && bindTest(index.predicate, row, scope);
  return { columns: row.columns, keys, predicate };
}

export function bindKeyExpression(node: Node, scope: Scope): Expression {
  return withDefaultType(bindOperand(node, scope), scope);
}

function bindTest(stored: StoredSql, row: TableRow, scope: Scope): Expression {
  return replayExpression(stored, row, scope, (node, inner) => bindCondition(node, 'CHECK', inner));
}
