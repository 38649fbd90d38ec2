import type { ColumnDef, Constraint, CreateStmt, Node } from 'libpg-query';
import {
  findRelation,
  type RelationColumn,
  type StoredSql,
  type TableColumn,
  withRelation,
} from '../../catalog/catalog.ts';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { locationOf, namesOf, unwrap } from '../../parser/nodes.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import { type Token, tokensOf } from '../../parser/tokens.ts';
import type { SqlType } from '../../types/sql-type.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import { bindOperand } from '../expressions/expression.ts';
import { creationName } from '../names.ts';
import type { Scope } from '../scope.ts';
import { Recording, type Span } from '../stored-sql.ts';
import { bindTypeName, checkCollation } from '../type-name.ts';
import { assignTo } from './assignment.ts';
import {
  checkColumns,
  definition,
  refuseStorageClauses,
  relationExists,
  skipping,
} from './definition.ts';

const TAG = 'CREATE TABLE';

const CONSTRAINT_NAMES: Readonly<Partial<Record<string, string>>> = {
  CONSTR_PRIMARY: 'PRIMARY KEY',
  CONSTR_UNIQUE: 'UNIQUE',
  CONSTR_CHECK: 'CHECK',
  CONSTR_FOREIGN: 'FOREIGN KEY',
  CONSTR_EXCLUSION: 'EXCLUDE',
  CONSTR_IDENTITY: 'an identity column',
  CONSTR_GENERATED: 'a generated column',
  CONSTR_NOTNULL: 'this form of NOT NULL',
};

export function bindCreateTable(
  create: CreateStmt,
  parsed: ParsedStatement,
  scope: Scope,
): BoundDefinition {
  const { catalog } = scope.statement;
  const { schema, name } = creationName(required(create.relation, 'name'), scope.statement);
  const exists = findRelation(catalog, schema, name) !== undefined;
  if (exists && create.if_not_exists) {
    return definition(TAG, catalog, [skipping('duplicateTable', relationExists(name).message)]);
  }
  refuseMissingClauses(create);
  const binder = new ColumnBinder(name, parsed, scope);
  const columns = (create.tableElts ?? []).map((element) => binder.bind(columnDefinition(element)));
  checkColumns(columns, 'table');
  if (exists) throw relationExists(name);
  const oid = catalog.nextOid;
  return definition(TAG, withRelation(catalog, { kind: 'table', oid, schema, name, columns }));
}

function refuseMissingClauses(create: CreateStmt): void {
  if (create.partspec ?? create.partbound) throw unsupported('table partitioning');
  if (create.inhRelations) throw unsupported('table inheritance');
  if (create.ofTypename) throw unsupported('CREATE TABLE OF a type');
  const { options, oncommit: onCommit, tablespacename: tableSpaceName, accessMethod } = create;
  refuseStorageClauses({ options, onCommit, tableSpaceName, accessMethod });
}

function columnDefinition(element: Node): ColumnDef {
  if ('Constraint' in element) throw missingConstraint(element.Constraint);
  if ('ColumnDef' in element) return element.ColumnDef;
  throw unsupported('CREATE TABLE LIKE', locationOf(element));
}

function missingConstraint({ contype = 'CONSTR_NULL', location }: Constraint): SqlError {
  const name = CONSTRAINT_NAMES[contype] ?? contype.replace('CONSTR_ATTR_', '').replace('_', ' ');
  return unsupported(name, location);
}

class ColumnBinder {
  private tokens?: readonly Token[];

  constructor(
    private readonly table: string,
    private readonly parsed: ParsedStatement,
    private readonly scope: Scope,
  ) {}

  bind(syntax: ColumnDef): TableColumn {
    const column = { name: required(syntax.colname, 'name'), type: this.typeOf(syntax) };
    const constraints = (syntax.constraints ?? []).map((node) => unwrap(node, 'Constraint'));
    let notNull: boolean | undefined;
    let stored: StoredSql | undefined;
    for (const constraint of constraints) {
      const { contype, location } = constraint;
      const conflict = (what: string) =>
        new SqlError(
          'syntaxError',
          `${what} for column "${column.name}" of table "${this.table}"`,
          {
            location,
          },
        );
      if (contype === 'CONSTR_DEFAULT') {
        if (stored) throw conflict('multiple default values specified');
        const span = this.spanOfDefault(constraint, [...constraints, syntax.collClause ?? {}]);
        stored = this.storeDefault(column, constraint, span);
      } else if (
        contype === 'CONSTR_NULL' ||
        (contype === 'CONSTR_NOTNULL' && !constraint.is_no_inherit)
      ) {
        const declared = contype === 'CONSTR_NOTNULL';
        if (notNull === !declared) throw conflict('conflicting NULL/NOT NULL declarations');
        notNull = declared;
      } else {
        throw missingConstraint(constraint);
      }
    }
    return { ...column, notNull: notNull ?? false, ...(stored && { default: stored }) };
  }

  private typeOf(syntax: ColumnDef): SqlType {
    const typeName = required(syntax.typeName, 'type');
    const { location } = typeName;
    const written = namesOf(typeName.names).join('.');
    if (/^((small|big)?serial|serial[248])$/.test(written)) {
      throw unsupported(`type ${written}`, location);
    }
    if (syntax.compression ?? syntax.storage_name ?? syntax.fdwoptions) {
      throw unsupported("a column's COMPRESSION, STORAGE or OPTIONS", syntax.location);
    }
    if (typeName.setof) {
      const message = `column "${syntax.colname}" cannot be declared SETOF`;
      throw new SqlError('invalidTableDefinition', message);
    }
    const type = bindTypeName(typeName, this.scope.statement);
    if (syntax.collClause) checkCollation(syntax.collClause, type, this.scope.statement);
    return type;
  }

  private storeDefault(column: RelationColumn, constraint: Constraint, span: Span): StoredSql {
    const recording = new Recording();
    const scope: Scope = { ...this.scope, clause: 'DEFAULT expressions', recording };
    assignTo(column, bindOperand(constraint.raw_expr, scope), scope);
    return recording.store(this.parsed, span, 'SELECT ');
  }

  /** The tree doesn't say where an expression ends: at the column's next clause, or its end. */
  private spanOfDefault(constraint: Constraint, clauses: readonly { location?: number }[]): Span {
    const tokens = (this.tokens ??= tokensOf(this.parsed.text));
    const own = (location = 0) => location - this.parsed.location;
    const keyword = tokens.findIndex(
      ({ start, text }) => start >= own(constraint.location) && text.toLowerCase() === 'default',
    );
    const { depth } = tokens[keyword];
    const endsExpression = (token: Token): boolean =>
      token.depth < depth ||
      (token.depth === depth && token.text === ',') ||
      clauses.some(({ location }) => own(location) === token.start);
    let last = keyword + 1;
    while (!endsExpression(tokens[last + 1])) last++;
    return { start: tokens[keyword + 1].start, end: tokens[last].end };
  }
}
