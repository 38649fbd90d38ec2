/** Binds a statement once, for all the sessions in which its names and literals mean the same. */
import { bindStatement } from '../binder/bind.ts';
import type { BoundStatement } from '../binder/bound-statement.ts';
import { type Catalog, temporarySchemaOf } from '../catalog/catalog.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import type { RelationLock } from '../storage/locks/modes.ts';
import type { Session } from './session.ts';

type ParameterTypes = readonly number[] | undefined;

interface Binding {
  readonly bound: BoundStatement;
  readonly catalog: Catalog;
  readonly bindingKey: string;
  readonly parameterTypes: ParameterTypes;
}

const bindings = new WeakMap<ParsedStatement, Binding>();

export function bindOnce(
  parsed: ParsedStatement,
  parameterTypes: ParameterTypes,
  session: Session,
  locks: RelationLock[],
): BoundStatement {
  const { catalog } = session.transaction.storage;
  const bindingKey = bindingKeyOf(session, catalog);
  const kept = bindings.get(parsed);
  if (kept?.catalog === catalog && kept.bindingKey === bindingKey && takes(kept, parameterTypes)) {
    return kept.bound;
  }
  const bound = bindStatement(parsed, session.bindingEnvironment(parameterTypes, locks));
  const isReusable = !bound.contextual && (bound.kind === 'query' || bound.kind === 'write');
  if (isReusable) bindings.set(parsed, { bound, catalog, bindingKey, parameterTypes });
  return bound;
}

/** A session's temporary relations hide others of the same name. */
function bindingKeyOf({ options, processId }: Session, { schemas }: Catalog): string {
  return schemas.has(temporarySchemaOf(processId))
    ? options.bindingKey + processId
    : options.bindingKey;
}

/** The types that were inferred are as good as those that were declared. */
function takes({ parameterTypes: declared, bound }: Binding, given: ParameterTypes): boolean {
  if (!declared || !given) return declared === given;
  const areGiven = (types: readonly number[]) =>
    types.length === given.length && types.every((type, index) => type === given[index]);
  return areGiven(declared) || areGiven(bound.parameterTypes);
}
