/** Reads a quoted literal as the type that its use gives it. */
import { ownerOidOf } from '../../catalog/types.ts';
import { DEFAULT_FORMAT, type FormatContext, type ObjectNames } from '../../types/definition.ts';
import { isIdentifierType } from '../../types/object-identifiers.ts';
import { definitionOf } from '../../types/registry.ts';
import { isBuiltInOid, type SqlType } from '../../types/sql-type.ts';
import type { Datum } from '../../types/value.ts';
import { atLocation } from '../located-errors.ts';
import type { Scope, StatementState } from '../scope.ts';
import { CatalogNames } from './object-names.ts';

/** A literal in stored SQL keeps the value that it had when it was written. */
export function readLiteral(
  text: string,
  target: SqlType,
  location: number | undefined,
  scope: Scope,
): Datum {
  const { statement, recording, replay } = scope;
  const definition = definitionOf(target);
  const frozen = replay?.stored.literals.find(
    (literal) => literal.location === location && literal.typeOid === target.oid,
  );
  if (frozen) return definition.parse(frozen.canonicalText, DEFAULT_FORMAT);
  const context = definition.contextual ? literalContext(statement) : statement.context;
  // As in PostgreSQL, `'{3}'::interval month[]` is read as seconds.
  const modifier = definition.element ? undefined : target.modifier;
  const parse = () => atLocation(location, () => definition.parse(text, context, modifier));
  if (isIdentifierType(target.oid)) return readIdentifier(parse, location, scope);
  const value = parse();
  // A user's type may change what the text means, as when an enum's label is renamed.
  if (recording && location !== undefined && (definition.contextual || target.shape)) {
    if (!isBuiltInOid(target.oid)) statement.lock(ownerOidOf(target.oid), 'access share');
    recording.noteLiteral({
      location,
      typeOid: target.oid,
      canonicalText: canonicalText(value, target),
    });
  }
  return value;
}

/** Stored SQL depends on the object that a literal such as `'orders'::regclass` names. */
function readIdentifier(parse: () => Datum, location = 0, { statement, recording, replay }: Scope) {
  const frozen = replay?.stored.quotedNames?.find((name) => name.location === location);
  const oid = frozen?.oid ?? Number(parse());
  if (recording && !isBuiltInOid(oid)) statement.lock(ownerOidOf(oid), 'access share');
  recording?.noteQuotedName({ location, oid });
  return BigInt(oid);
}

const NO_NAMES: ObjectNames = { oidOf: () => 0, nameOf: () => undefined };

/** Text that reads the same under the default settings, whatever objects are called by then. */
export function canonicalText(value: Datum, type: SqlType): string {
  return definitionOf(type).format(value, { ...DEFAULT_FORMAT, session: { names: NO_NAMES } });
}

/** It sees the statement's own catalog, and notes when a literal such as `'today'` asks for the time. */
function literalContext(statement: StatementState): FormatContext {
  return {
    ...statement.context,
    session: { names: new CatalogNames(() => statement) },
    get transactionStart() {
      statement.contextual = true;
      return statement.context.transactionStart;
    },
  };
}
