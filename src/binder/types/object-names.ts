/** The names that `regclass` and its kin read and show. */
import type { Node, TypeName } from 'libpg-query';
import type { Routine } from '../../catalog/routines.ts';
import { findTypeOwner, ownerOidOf, typeWithOid } from '../../catalog/types.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { functionsNamed } from '../../functions/registry.ts';
import { namesOf, unwrap } from '../../parser/nodes.ts';
import { parseStatements } from '../../parser/parse.ts';
import { quoteIdentifier } from '../../parser/tokens.ts';
import type { ObjectKind, ObjectNames } from '../../types/definition.ts';
import { describeType } from '../../types/registry.ts';
import { NO_MODIFIER, TypeOid, withModifier } from '../../types/sql-type.ts';
import {
  lookUpComposite,
  type QualifiedName,
  qualifiedName,
  relationInText,
  splitName,
  visibleName,
} from '../names.ts';
import { areSameTypes, inputTypes, signatureOf, visibleRoutines } from '../routines/lookup.ts';
import type { StatementState } from '../scope.ts';
import { bindTypeName } from '../type-name.ts';
import { visibleTypeName } from './lookup.ts';

/** That of PostgreSQL's first user. The session's user is the only role. */
const ROLE_OID = 10;

export class CatalogNames implements ObjectNames {
  constructor(private readonly current: () => StatementState) {}

  oidOf(kind: ObjectKind, text: string): number {
    try {
      return FINDERS[kind](text, this.current());
    } catch (error) {
      // A position within the name would point at the wrong place in the statement.
      if (error instanceof SqlError) error.fields.location = undefined;
      throw error;
    }
  }

  nameOf(kind: ObjectKind, oid: number, modifier?: number): string | undefined {
    return NAMERS[kind](oid, this.current(), modifier);
  }
}

const FINDERS: Record<ObjectKind, (text: string, statement: StatementState) => number> = {
  class: (text, statement) =>
    (lookUpComposite(nameIn(text, statement), statement) ?? relationInText(text, statement)).oid,
  type: (text, statement) => bindTypeName(typeNameIn(text), statement).oid,
  namespace(text, { catalog }) {
    const name = simpleName(text);
    const schema = catalog.schemas.get(name);
    if (schema) return schema.oid;
    throw new SqlError('invalidSchemaName', `schema "${name}" does not exist`);
  },
  role(text, { context }) {
    const name = simpleName(text);
    if (name === context.user) return ROLE_OID;
    throw new SqlError('undefinedObject', `role "${name}" does not exist`);
  },
  proc(text, statement) {
    const name = nameIn(text, statement);
    const routines = visibleRoutines(name, statement);
    if (routines.length <= 1) return foundRoutine(routines.at(0), name, text);
    throw new SqlError('ambiguousFunction', `more than one function named "${text}"`);
  },
  procedure: routineWithSignature,
};

type Namer = (oid: number, statement: StatementState, modifier?: number) => string | undefined;

const NAMERS: Record<ObjectKind, Namer> = {
  class(oid, statement) {
    const [relation, type] = [
      statement.catalog.relations.get(oid),
      statement.catalog.types.get(oid),
    ];
    if (relation) return visibleName(relation, statement);
    return type?.kind === 'composite' ? visibleTypeName(type, statement) : undefined;
  },
  type: typeName,
  namespace(oid, { catalog }) {
    const schema = [...catalog.schemas.values()].find((it) => it.oid === oid);
    return schema && quoteIdentifier(schema.name);
  },
  role: (oid, { context }) => (oid === ROLE_OID ? quoteIdentifier(context.user) : undefined),
  proc(oid, statement) {
    const routine = statement.catalog.routines.get(oid);
    if (!routine) return undefined;
    const { schema, name } = routine;
    const rivals = visibleRoutines({ name }, statement);
    const isEnough = rivals.length === 1 && rivals[0] === routine;
    return (isEnough ? [name] : [schema, name]).map(quoteIdentifier).join('.');
  },
  procedure(oid, statement) {
    const routine = statement.catalog.routines.get(oid);
    return routine && signatureOf(routine, statement);
  },
};

function typeName(oid: number, statement: StatementState, modifier?: number): string | undefined {
  const type = typeWithOid(statement.catalog, oid);
  if (!type) return undefined;
  const owner = findTypeOwner(statement.catalog, ownerOidOf(oid));
  if (owner) return visibleTypeName(owner, statement) + (owner.oid === oid ? '' : '[]');
  // `character` would be read back as `character(1)`.
  if (oid === TypeOid.bpchar && modifier === NO_MODIFIER) return 'bpchar';
  return describeType(withModifier(type, Math.max(modifier ?? NO_MODIFIER, NO_MODIFIER)));
}

function nameIn(text: string, statement: StatementState): QualifiedName {
  return qualifiedName(splitName(text), statement);
}

function simpleName(text: string): string {
  const parts = splitName(text);
  if (parts.length > 1) throw new SqlError('invalidName', 'invalid name syntax');
  return parts[0];
}

/** The parser only reads statements, so the text is given to it as the one object of a DROP. */
function parseObject(kind: 'TYPE' | 'ROUTINE', text: string): Node | undefined {
  const [first, ...others] = parseStatements(`DROP ${kind} ${text}\nCASCADE`);
  const drop = others.length === 0 && 'DropStmt' in first.node ? first.node.DropStmt : undefined;
  const isPlain = drop?.objects?.length === 1 && !drop.missing_ok;
  return isPlain ? drop.objects?.[0] : undefined;
}

function typeNameIn(text: string): TypeName {
  const node = text.trim() === '' ? undefined : parseObject('TYPE', text);
  if (node && 'TypeName' in node && !node.TypeName.setof) return node.TypeName;
  throw new SqlError('syntaxError', `invalid type name "${text}"`);
}

function routineWithSignature(text: string, statement: StatementState): number {
  const node = text.includes('(') ? parseObject('ROUTINE', text) : undefined;
  if (!node) throw new SqlError('invalidTextRepresentation', 'expected a left parenthesis');
  const { objname, objargs = [] } = unwrap(node, 'ObjectWithArgs');
  const name = qualifiedName(namesOf(objname), statement);
  const types = objargs.map((type) => bindTypeName(unwrap(type, 'TypeName'), statement));
  const routine = visibleRoutines(name, statement).find((it) =>
    areSameTypes(inputTypes(it), types),
  );
  return foundRoutine(routine, name, text);
}

function foundRoutine(routine: Routine | undefined, { name }: QualifiedName, text: string): number {
  if (routine) return routine.oid;
  if (functionsNamed(name).length > 0) throw unsupported('the OID of a built-in function');
  throw new SqlError('undefinedFunction', `function "${text}" does not exist`);
}
