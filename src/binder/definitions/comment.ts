import type { CommentStmt, Node } from 'libpg-query';
import { type Relation, relationKindOf, withSchema } from '../../catalog/catalog.ts';
import { withRoutine } from '../../catalog/routines.ts';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { itemsOf, namesOf, unwrap } from '../../parser/nodes.ts';
import { lookUpComposite, qualifiedName, requireRelation, requireSchema } from '../names.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import type { Draft } from './draft.ts';
import { namedRoutine, namesRoutine } from './routines/alter.ts';
import {
  existingSchema,
  KINDS_OF_RELATION,
  lockRelation,
  missingColumn,
  missingConstraint,
  notForKind,
  notOfKind,
} from './targets.ts';
import { changeCheck } from './types/alter-domain.ts';
import { changeField } from './types/composites.ts';
import { alteredDomain, alteredType, namesType } from './types/targets.ts';

type Comment = string | undefined;

export function setComment({ objtype, object, comment: text }: CommentStmt, draft: Draft): void {
  const comment = text === '' ? undefined : text;
  const parts = namesOf(object && 'String' in object ? [object] : itemsOf(object));
  const kind = KINDS_OF_RELATION[objtype ?? ''];
  if (kind) {
    const relation = relationNamed(parts, draft);
    if (relationKindOf(relation) !== kind) throw notOfKind(relation, kind);
    draft.put({ ...relation, comment });
  } else if (objtype === 'OBJECT_SCHEMA') {
    const schema = existingSchema(parts[0], draft);
    draft.statement.lock(schema.oid, 'share update exclusive');
    draft.catalog = withSchema(draft.catalog, { ...schema, comment });
  } else if (namesRoutine(objtype)) {
    const routine = namedRoutine(object, objtype, draft);
    draft.catalog = withRoutine(draft.catalog, { ...routine, comment });
  } else if (namesType(objtype)) {
    draft.putType({ ...alteredType(unwrap(object, 'TypeName').names, objtype, draft), comment });
  } else if (objtype === 'OBJECT_DOMCONSTRAINT') {
    commentOnDomainCheck(itemsOf(object), comment, draft);
  } else if (objtype === 'OBJECT_COLUMN') {
    commentOnColumn(parts, comment, draft);
  } else if (objtype === 'OBJECT_TABCONSTRAINT') {
    commentOnConstraint(parts, comment, draft);
  } else {
    throw unsupported(`COMMENT ON ${objectTypeName(objtype)}`);
  }
}

function commentOnColumn(parts: readonly string[], comment: Comment, draft: Draft): void {
  if (parts.length < 2) throw new SqlError('syntaxError', 'column name must be qualified');
  const composite = lookUpComposite(
    qualifiedName(parts.slice(0, -1), draft.statement),
    draft.statement,
  );
  if (composite) return changeField(composite, parts[parts.length - 1], { comment }, draft);
  const relation = relationNamed(parts.slice(0, -1), draft);
  if (relation.kind !== 'table' && relation.kind !== 'view') {
    throw notForKind(relation, `cannot set comment on relation "${relation.name}"`);
  }
  const name = parts[parts.length - 1];
  if (!relation.columns.some((column) => column.name === name)) throw missingColumn(relation, name);
  draft.changeNamedColumn(relation, name, { comment });
}

function commentOnConstraint(parts: readonly string[], comment: Comment, draft: Draft): void {
  const table = relationNamed(parts.slice(0, -1), draft);
  const name = parts[parts.length - 1];
  const constraints = table.kind === 'table' ? table.constraints : [];
  const constraint = constraints.find((it) => it.name === name);
  if (!constraint) throw missingConstraint(name, `for table "${table.name}"`);
  draft.putConstraint(table.oid, { ...constraint, comment });
}

function commentOnDomainCheck([type, name]: readonly Node[], comment: Comment, draft: Draft): void {
  const domain = alteredDomain(unwrap(type, 'TypeName').names, draft);
  changeCheck(domain, namesOf([name])[0], { comment }, draft);
}

function relationNamed(parts: readonly string[], draft: Draft): Relation {
  const name = qualifiedName(parts, draft.statement);
  requireSchema(name, draft.statement);
  const relation = requireRelation(name, draft.statement);
  lockRelation(relation, 'share update exclusive', draft);
  return relation;
}
