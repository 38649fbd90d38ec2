/** The system views that show the session's own state, each of which is one function's rows. */
import type { RangeVar } from 'libpg-query';
import { SYSTEM_SCHEMA } from '../../catalog/catalog.ts';
import type { Scope } from '../scope.ts';
import type { Source } from './from.ts';
import { bindFunctionSource } from './function-source.ts';

const FUNCTIONS = new Map([
  ['pg_cursors', 'pg_cursor'],
  ['pg_prepared_statements', 'pg_prepared_statement'],
]);

/** Gives nothing for any other name. */
export function bindSessionView(range: RangeVar, scope: Scope): Source | undefined {
  const { relname = '', schemaname = SYSTEM_SCHEMA, alias = { aliasname: relname } } = range;
  const name = FUNCTIONS.get(relname);
  if (name === undefined || schemaname !== SYSTEM_SCHEMA) return undefined;
  const funcname = [SYSTEM_SCHEMA, name].map((sval) => ({ String: { sval } }));
  const call = { FuncCall: { funcname, location: range.location } };
  return bindFunctionSource({ functions: [{ List: { items: [call] } }], alias }, scope);
}
