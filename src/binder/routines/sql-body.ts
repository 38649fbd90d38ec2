/** What the body of a routine in SQL may hold, and how its rows become its result. */
import type { Node } from 'libpg-query';
import type { StoredSql } from '../../catalog/catalog.ts';
import { type CallableRoutine, isInput, type RoutineBody } from '../../catalog/routines.ts';
import { SqlError } from '../../errors/sql-error.ts';
import { type ParsedStatement, parseStatements } from '../../parser/parse.ts';
import {
  type Field,
  isRecordType,
  knownFieldsOf,
  type SqlType,
  TypeOid,
} from '../../types/sql-type.ts';
import { canCoerce } from '../resolution/cast-paths.ts';
import { typeNameOf } from '../resolution/coercion.ts';
import type { Instance } from './instance.ts';
import type { Namespace } from './variables.ts';

export interface BodyStatement {
  readonly parsed: ParsedStatement;
  readonly stored?: StoredSql;
}

const bodies = new WeakMap<RoutineBody, readonly BodyStatement[]>();

export function statementsOf({ body }: CallableRoutine): readonly BodyStatement[] {
  const statements =
    bodies.get(body) ??
    ('text' in body
      ? parseStatements(body.text).map((parsed) => ({ parsed }))
      : body.statements.map((stored) => ({ parsed: parseStatements(stored.text)[0], stored })));
  bodies.set(body, statements);
  return statements;
}

/** `types` are those of the input parameters. A column hides a parameter of the same name. */
export function parameterNamespace(routine: CallableRoutine, types: readonly SqlType[]): Namespace {
  const names = routine.parameters.filter(isInput).map(({ name }) => name);
  const own = 'name' in routine.body ? routine.body.name : routine.name;
  const reading = ([name, ...fields]: readonly string[]) =>
    name !== undefined && names.includes(name)
      ? [{ index: names.indexOf(name), name, fields }]
      : [];
  return {
    conflict: 'use_column',
    named: (parts) => [...(parts[0] === own ? reading(parts.slice(1)) : []), ...reading(parts)],
    numbered: (number) => (number >= 1 && number <= types.length ? number - 1 : undefined),
    typeOf: (index) => types[index],
  };
}

export function checkAllowedInBody(node: Node): void {
  if (!('TransactionStmt' in node)) return;
  const command = node.TransactionStmt.kind?.replace('TRANS_STMT_', '').replace('_TO', '');
  throw new SqlError('featureNotSupported', `${command} is not allowed in an SQL function`);
}

/** Whether the last statement's one column is the whole result, rather than its only field. */
export function givesWholeResult(
  routine: CallableRoutine,
  { result }: Instance,
  columns: readonly Field[] | undefined,
): boolean {
  const refuse = (detail: string) => {
    const message = `return type mismatch in function declared to return ${typeNameOf(result)}`;
    return new SqlError('invalidFunctionDefinition', message, { detail });
  };
  if (!columns)
    throw refuse("Function's final statement must be SELECT or INSERT/UPDATE/DELETE RETURNING.");
  const isSingle = columns.length === 1;
  if (isRecordType(result) && !isDomain(result)) {
    if (isSingle && routine.kind !== 'procedure' && isRowFor(columns[0].type, result)) return true;
    const problem = mismatchOf(columns, knownFieldsOf(result) ?? columns);
    if (problem) throw refuse(problem);
    return false;
  }
  if (!isSingle) throw refuse('Final statement must return exactly one column.');
  if (canCoerce(columns[0].type, result, 'assignment')) return true;
  throw refuse(`Actual return type is ${typeNameOf(columns[0].type)}.`);
}

function isDomain({ shape }: SqlType): boolean {
  return shape?.kind === 'domain';
}

function isRowFor(given: SqlType, result: SqlType): boolean {
  if (!isRecordType(given)) return false;
  return result.oid === TypeOid.record || canCoerce(given, result, 'assignment');
}

function mismatchOf(columns: readonly Field[], fields: readonly Field[]): string | undefined {
  for (const [at, { type }] of columns.slice(0, fields.length).entries()) {
    if (canCoerce(type, fields[at].type, 'assignment')) continue;
    const [given, wanted] = [type, fields[at].type].map(typeNameOf);
    return `Final statement returns ${given} instead of ${wanted} at column ${at + 1}.`;
  }
  if (columns.length === fields.length) return undefined;
  return `Final statement returns too ${columns.length > fields.length ? 'many' : 'few'} columns.`;
}
