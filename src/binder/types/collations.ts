/** COLLATE. No collation changes an order, but C and POSIX change what counts as a letter. */
import type { CollateClause } from 'libpg-query';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import { builtInFunctions, scalarFunction } from '../../functions/registry.ts';
import { BYTEWISE_FORMS } from '../../functions/strings/bytewise-case.ts';
import { namesOf } from '../../parser/nodes.ts';
import { operandsOf } from '../../plan/expression-analysis.ts';
import type { Call, Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { baseTypeOf, type SqlType, TypeOid } from '../../types/sql-type.ts';
import { displayName, mayBeBuiltIn, qualifiedName } from '../names.ts';
import type { Operand, Scope, StatementState } from '../scope.ts';

/** These all order text by its bytes, as Midas does. */
const BYTE_ORDER_COLLATIONS = new Set(['default', 'C', 'POSIX', 'ucs_basic', 'C.utf8']);
const LOCALE_NAME = /^[a-z]{2,3}(_[A-Z]{2}|-.*icu$)/;

export function checkCollation(
  { collname, location }: CollateClause,
  type: SqlType,
  statement: StatementState,
): void {
  const { displayName: typeName } = definitionOf(type);
  if (!isCollatable(type)) {
    const message = `collations are not supported by type ${typeName}`;
    throw new SqlError('datatypeMismatch', message, { location });
  }
  const written = qualifiedName(namesOf(collname), statement, location);
  if (mayBeBuiltIn(written, statement) && BYTE_ORDER_COLLATIONS.has(written.name)) return;
  if (LOCALE_NAME.test(written.name)) throw unsupported(`collation "${written.name}"`, location);
  const message = `collation "${displayName(written)}" for encoding "UTF8" does not exist`;
  throw new SqlError('undefinedObject', message, { location });
}

function isCollatable(type: SqlType): boolean {
  const base = definitionOf(baseTypeOf(type));
  return (base.element ?? base).category === 'string' || type.oid === TypeOid.unknown;
}

/** Gives a copy of the expression, by which the calls around it find the clause. */
export function withCollation(
  expression: Expression,
  clause: CollateClause,
  { statement }: Scope,
): Expression {
  checkCollation(clause, expression.type, statement);
  // A parameter that has no type yet is known by its identity.
  const marked = expression.kind === 'parameter' ? expression : { ...expression };
  (statement.collations ??= new Map()).set(marked, clause);
  return marked;
}

/** Carries the collation of the arguments, as they were written, into their call. */
export function collatedCall(call: Call, written: readonly Operand[], { statement }: Scope): Call {
  const { collations } = statement;
  if (!collations) return call;
  const clause = commonCollation(
    written.map(({ expression }) => expression),
    collations,
  );
  if (!clause) return call;
  const declared = scalarFunction(call.function);
  const isBytewise = nameOf(clause) !== 'default' && nameOf(clause) !== 'C.utf8';
  const form =
    isBytewise &&
    builtInFunctions.includes(declared) &&
    BYTEWISE_FORMS.get(declared.operator ?? declared.name);
  const result = form ? { ...call, function: form.id } : call;
  if (isCollatable(result.type)) collations.set(result, clause);
  return result;
}

function nameOf({ collname }: CollateClause): string | undefined {
  return namesOf(collname).at(-1);
}

function commonCollation(
  expressions: readonly Expression[],
  collations: ReadonlyMap<Expression, CollateClause>,
): CollateClause | undefined {
  const clauses = expressions
    .filter(({ type }) => isCollatable(type))
    .flatMap((each) => collations.get(each) ?? commonCollation(operandsOf(each), collations) ?? []);
  const other = clauses.find((clause) => nameOf(clause) !== nameOf(clauses[0]));
  if (!other) return clauses.at(0);
  const message = `collation mismatch between explicit collations "${nameOf(clauses[0])}" and "${nameOf(other)}"`;
  throw new SqlError('collationMismatch', message, { location: other.location });
}
