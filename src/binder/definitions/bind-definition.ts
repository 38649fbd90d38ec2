/**
 * A definition is a function from one catalog to the next. Binding it changes nothing, so it can be
 * bound again after a wait for a lock. What it needs of the rows, it lists as work for the session.
 */
import type { Node } from 'libpg-query';
import { forEachField, unwrap } from '../../parser/nodes.ts';
import type { ParsedStatement } from '../../parser/parse.ts';
import type { BoundDefinition } from '../bound-statement.ts';
import { noSuchParameter } from '../parameters.ts';
import type { StatementState } from '../scope.ts';
import { objectTypeName } from '../statements/statement-name.ts';
import { alterOwner } from './alter-relation.ts';
import { alterTable } from './alter-table.ts';
import { setComment } from './comment.ts';
import { createIndex, reindex } from './create-index.ts';
import { createSchema } from './create-schema.ts';
import { createTable } from './create-table.ts';
import { createView } from './create-view.ts';
import { Draft } from './draft.ts';
import { drop } from './drop.ts';
import { rename, renamedKind, setSchema } from './rename.ts';
import { alterRoutine } from './routines/alter.ts';
import { createAggregate } from './routines/create-aggregate.ts';
import { createRoutine } from './routines/create.ts';
import { alterSequence, createSequence } from './sequences.ts';
import { SourceText } from './source-text.ts';
import { truncate } from './truncate.ts';
import { alterDomain } from './types/alter-domain.ts';
import { createComposite } from './types/composites.ts';
import { createDomain } from './types/domains.ts';
import { alterEnum, createEnum } from './types/enums.ts';

interface Definition {
  readonly tag: string;
  apply(draft: Draft): void;
}

/** Gives nothing for a statement of another kind. */
export function bindDefinition(
  parsed: ParsedStatement,
  statement: StatementState,
): BoundDefinition | undefined {
  const definition = definitionOf(parsed.node);
  if (!definition) return undefined;
  if (!('CreateFunctionStmt' in parsed.node)) refuseParameters(parsed.node);
  const draft = new Draft(statement, new SourceText(parsed));
  definition.apply(draft);
  return draft.finish(definition.tag);
}

function definitionOf(node: Node): Definition | undefined {
  const of = <Syntax>(
    tag: string,
    apply: (syntax: Syntax, draft: Draft) => void,
    syntax: Syntax,
  ) => ({
    tag,
    apply: (draft: Draft) => apply(syntax, draft),
  });
  const alter = (objectType: string | undefined) => `ALTER ${objectTypeName(objectType)}`;
  if ('CreateStmt' in node) return of('CREATE TABLE', createTable, node.CreateStmt);
  if ('IndexStmt' in node) return of('CREATE INDEX', createIndex, node.IndexStmt);
  if ('ViewStmt' in node) return of('CREATE VIEW', createView, node.ViewStmt);
  if ('CreateSeqStmt' in node) return of('CREATE SEQUENCE', createSequence, node.CreateSeqStmt);
  if ('AlterSeqStmt' in node) return of('ALTER SEQUENCE', alterSequence, node.AlterSeqStmt);
  if ('ReindexStmt' in node) return of('REINDEX', reindex, node.ReindexStmt);
  if ('TruncateStmt' in node) return of('TRUNCATE TABLE', truncate, node.TruncateStmt);
  if ('CommentStmt' in node) return of('COMMENT', setComment, node.CommentStmt);
  if ('RenameStmt' in node) return of(alter(renamedKind(node.RenameStmt)), rename, node.RenameStmt);
  if ('CreateEnumStmt' in node) return of('CREATE TYPE', createEnum, node.CreateEnumStmt);
  if ('AlterEnumStmt' in node) return of('ALTER TYPE', alterEnum, node.AlterEnumStmt);
  if ('CreateDomainStmt' in node) return of('CREATE DOMAIN', createDomain, node.CreateDomainStmt);
  if ('AlterDomainStmt' in node) return of('ALTER DOMAIN', alterDomain, node.AlterDomainStmt);
  if ('CompositeTypeStmt' in node)
    return of('CREATE TYPE', createComposite, node.CompositeTypeStmt);
  if ('CreateFunctionStmt' in node) {
    const syntax = node.CreateFunctionStmt;
    return of(`CREATE ${syntax.is_procedure ? 'PROCEDURE' : 'FUNCTION'}`, createRoutine, syntax);
  }
  if ('AlterFunctionStmt' in node) {
    return of(alter(node.AlterFunctionStmt.objtype), alterRoutine, node.AlterFunctionStmt);
  }
  if ('DefineStmt' in node && node.DefineStmt.kind === 'OBJECT_AGGREGATE') {
    return of('CREATE AGGREGATE', createAggregate, node.DefineStmt);
  }
  if ('CreateSchemaStmt' in node) {
    const apply = (draft: Draft) => createSchema(node.CreateSchemaStmt, draft, applyInner);
    return { tag: 'CREATE SCHEMA', apply };
  }
  if ('AlterTableStmt' in node) {
    return of(alter(node.AlterTableStmt.objtype), alterTable, node.AlterTableStmt);
  }
  if ('AlterOwnerStmt' in node) {
    return of(alter(node.AlterOwnerStmt.objectType), alterOwner, node.AlterOwnerStmt);
  }
  if ('AlterObjectSchemaStmt' in node) {
    return of(alter(node.AlterObjectSchemaStmt.objectType), setSchema, node.AlterObjectSchemaStmt);
  }
  if ('DropStmt' in node) {
    return of(`DROP ${objectTypeName(node.DropStmt.removeType)}`, drop, node.DropStmt);
  }
  return undefined;
}

function applyInner(node: Node, draft: Draft): void {
  definitionOf(node)?.apply(draft);
}

/** What is stored must mean the same without the statement that made it. */
function refuseParameters(node: Node): void {
  forEachField(node, (name, value) => {
    if (name !== 'ParamRef' || typeof value !== 'object' || value === null) return;
    const { number = 0, location } = unwrap({ ParamRef: value }, 'ParamRef');
    throw noSuchParameter(number, location);
  });
}
