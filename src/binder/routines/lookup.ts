/** Which routines a name can mean, and what messages call them. */
import { SYSTEM_SCHEMA, TEMPORARY_SCHEMA } from '../../catalog/catalog.ts';
import { isInput, type Routine, routinesNamed } from '../../catalog/routines.ts';
import { quoteIdentifier } from '../../parser/tokens.ts';
import type { SqlType } from '../../types/sql-type.ts';
import { actualSchema, type QualifiedName } from '../names.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import type { StatementState } from '../scope.ts';

/** Built-in functions come first, unless the search path gives them another place. */
export function schemaRank(schema: string, { searchPath }: StatementState): number {
  return searchPath.indexOf(schema);
}

/** In the order of the search path. A temporary routine is found only under its schema's name. */
export function visibleRoutines(
  { schema, name }: QualifiedName,
  statement: StatementState,
): Routine[] {
  const schemas =
    schema === undefined
      ? statement.searchPath.filter((each) => each !== TEMPORARY_SCHEMA)
      : [actualSchema(schema, statement)];
  const named = routinesNamed(statement.catalog, name);
  return [...new Set(schemas)].flatMap((each) => named.filter((it) => it.schema === each));
}

export function inputTypes({ parameters }: Pick<Routine, 'parameters'>): SqlType[] {
  return parameters.filter(isInput).map(({ type }) => type);
}

export function areSameTypes(
  left: readonly { oid: number }[],
  right: readonly { oid: number }[],
): boolean {
  return left.length === right.length && left.every(({ oid }, at) => oid === right[at].oid);
}

/** Such as `f(integer,text)`, with its schema if the search path doesn't find it. */
export function signatureOf(routine: Routine, statement: StatementState): string {
  const { schema, name, oid } = routine;
  const types = inputTypes(routine);
  const first = visibleRoutines({ name }, statement).find((it) =>
    areSameTypes(inputTypes(it), types),
  );
  const parts = first?.oid === oid || schema === SYSTEM_SCHEMA ? [name] : [schema, name];
  return `${parts.map(quoteIdentifier).join('.')}(${types.map(typeNameOf).join(',')})`;
}
