/** Reads a column's definition, and refuses clauses that contradict each other. */
import type { ColumnDef, Constraint, TypeName } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import { describeType } from '../../types/registry.ts';
import { type SqlType, sqlType, TypeOid } from '../../types/sql-type.ts';
import type { StatementState } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { checkCollation } from '../types/collations.ts';

export interface ColumnSyntax {
  readonly name: string;
  readonly type: SqlType;
  readonly notNull: boolean;
  readonly isSerial: boolean;
  /** Its DEFAULT, identity or generation clause: it has one at most. */
  readonly filler?: Constraint;
  /** Its checks and keys, as if they had been written for the table. */
  readonly constraints: readonly Constraint[];
  /** All of its clauses, each of which ends the expression before it. */
  readonly clauses: readonly { readonly location?: number }[];
}

const SERIAL_TYPES = new Map<string, number>([
  ['smallserial', TypeOid.int2],
  ['serial2', TypeOid.int2],
  ['serial', TypeOid.int4],
  ['serial4', TypeOid.int4],
  ['bigserial', TypeOid.int8],
  ['serial8', TypeOid.int8],
]);

/** In the order in which a message names two of them. */
const FILLERS = [
  { contype: 'CONSTR_DEFAULT', name: 'default', twice: 'multiple default values specified' },
  { contype: 'CONSTR_IDENTITY', name: 'identity', twice: 'multiple identity specifications' },
  {
    contype: 'CONSTR_GENERATED',
    name: 'generation expression',
    twice: 'multiple generation clauses specified',
  },
];

type Conflict = (what: string, clause: Constraint) => SqlError;

export function readColumn(
  syntax: ColumnDef,
  table: string,
  statement: StatementState,
  known?: SqlType,
): ColumnSyntax {
  const name = required(syntax.colname, 'name');
  const serialType = serialTypeOf(required(syntax.typeName, 'type'));
  const type = columnType(syntax, statement, known ?? serialType);
  const written = (syntax.constraints ?? []).map((node) => unwrap(node, 'Constraint'));
  const implied: Constraint[] = serialType
    ? [{ contype: 'CONSTR_DEFAULT' }, { contype: 'CONSTR_NOTNULL' }]
    : [];
  const clauses = [...withAttributes(written), ...implied];
  const conflict: Conflict = (what, { location }) =>
    new SqlError('syntaxError', `${what} for column "${name}" of table "${table}"`, { location });
  return {
    name,
    type,
    filler: onlyFiller(clauses, conflict),
    notNull: isNotNull(clauses, conflict),
    isSerial: serialType !== undefined,
    constraints: clauses.flatMap((clause) => asTableConstraint(clause, name)),
    clauses: [...written, syntax.collClause ?? {}],
  };
}

export function columnType(syntax: ColumnDef, statement: StatementState, known?: SqlType): SqlType {
  const typeName = required(syntax.typeName, 'type');
  if (syntax.compression ?? syntax.storage_name ?? syntax.fdwoptions) {
    throw unsupported("a column's COMPRESSION, STORAGE or OPTIONS", syntax.location);
  }
  if (typeName.setof) {
    const message = `column "${syntax.colname}" cannot be declared SETOF`;
    throw new SqlError('invalidTableDefinition', message);
  }
  const type = known ?? bindTypeName(typeName, statement);
  if (syntax.collClause) checkCollation(syntax.collClause, type, statement);
  return type;
}

function serialTypeOf({ names, arrayBounds, typmods, location }: TypeName): SqlType | undefined {
  const oid = SERIAL_TYPES.get(namesOf(names).join('.'));
  if (oid === undefined) return undefined;
  if (arrayBounds) {
    throw new SqlError('featureNotSupported', 'array of serial is not implemented', { location });
  }
  if (!typmods) return sqlType(oid);
  const message = `type modifier is not allowed for type "${describeType(sqlType(oid))}"`;
  throw new SqlError('syntaxError', message, { location });
}

function onlyFiller(clauses: readonly Constraint[], conflict: Conflict): Constraint | undefined {
  const fillers = clauses.filter((it) => FILLERS.some(({ contype }) => contype === it.contype));
  if (fillers.length <= 1) return fillers.at(0);
  const [first, second] = fillers;
  const kinds = FILLERS.filter(({ contype }) =>
    [first, second].some((it) => it.contype === contype),
  );
  const both = `both ${kinds.map(({ name }) => name).join(' and ')} specified`;
  throw conflict(kinds.length === 1 ? kinds[0].twice : both, second);
}

function isNotNull(clauses: readonly Constraint[], conflict: Conflict): boolean {
  let notNull: boolean | undefined;
  for (const clause of clauses) {
    const declared = clause.contype === 'CONSTR_NOTNULL' || clause.contype === 'CONSTR_IDENTITY';
    if (!declared && clause.contype !== 'CONSTR_NULL') continue;
    if (clause.is_no_inherit) throw unsupported('NOT NULL NO INHERIT', clause.location);
    if (notNull === !declared) throw conflict('conflicting NULL/NOT NULL declarations', clause);
    notNull = declared;
  }
  return notNull ?? false;
}

function asTableConstraint(clause: Constraint, column: string): Constraint[] {
  const names = [{ String: { sval: column } }];
  switch (clause.contype) {
    case 'CONSTR_CHECK':
      return [clause];
    case 'CONSTR_PRIMARY':
    case 'CONSTR_UNIQUE':
      return [{ ...clause, keys: names }];
    case 'CONSTR_FOREIGN':
      return [{ ...clause, fk_attrs: names }];
    default:
      return [];
  }
}

const DEFERRABLE_KINDS = ['CONSTR_PRIMARY', 'CONSTR_UNIQUE', 'CONSTR_FOREIGN'];

const ATTRIBUTES: Readonly<
  Partial<Record<string, { words: string; field: 'deferrable' | 'initdeferred'; value: boolean }>>
> = {
  CONSTR_ATTR_DEFERRABLE: { words: 'DEFERRABLE', field: 'deferrable', value: true },
  CONSTR_ATTR_NOT_DEFERRABLE: { words: 'NOT DEFERRABLE', field: 'deferrable', value: false },
  CONSTR_ATTR_DEFERRED: { words: 'INITIALLY DEFERRED', field: 'initdeferred', value: true },
  CONSTR_ATTR_IMMEDIATE: { words: 'INITIALLY IMMEDIATE', field: 'initdeferred', value: false },
};

/** In a column, DEFERRABLE and its like are clauses of their own, about the one before them. */
function withAttributes(clauses: readonly Constraint[]): Constraint[] {
  const merged: Constraint[] = [];
  for (const clause of clauses) {
    if (clause.contype?.startsWith('CONSTR_ATTR_')) applyAttribute(clause, merged.at(-1));
    else merged.push({ ...clause });
  }
  return merged.map((clause) => ({ deferrable: clause.initdeferred, ...clause }));
}

function applyAttribute({ contype = 'CONSTR_NULL', location }: Constraint, target?: Constraint) {
  const attribute = ATTRIBUTES[contype];
  if (!attribute) throw unsupported('ENFORCED or NOT ENFORCED', location);
  const invalid = (message: string) => new SqlError('syntaxError', message, { location });
  const { words, field, value } = attribute;
  if (!target || !DEFERRABLE_KINDS.includes(target.contype ?? '')) {
    throw invalid(`misplaced ${words} clause`);
  }
  if (target[field] !== undefined) {
    const pair =
      field === 'deferrable' ? 'DEFERRABLE/NOT DEFERRABLE' : 'INITIALLY IMMEDIATE/DEFERRED';
    throw invalid(`multiple ${pair} clauses not allowed`);
  }
  target[field] = value;
  if (target.initdeferred && target.deferrable === false) {
    throw invalid('constraint declared INITIALLY DEFERRED must be DEFERRABLE');
  }
}
