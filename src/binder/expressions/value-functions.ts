import type { SQLValueFunction } from 'libpg-query';
import { required } from '../../errors/invariant.ts';
import { unsupported } from '../../errors/sql-error.ts';
import type { Expression } from '../../plan/expression.ts';
import { definitionOf } from '../../types/registry.ts';
import { sqlType, TypeOid } from '../../types/sql-type.ts';
import type { Scope } from '../scope.ts';
import { castExplicitly } from './casts.ts';
import { callBuiltIn } from './function-call.ts';

/** The function and the type that each keyword stands for. */
const MEANINGS: Readonly<Partial<Record<string, readonly [string, number]>>> = {
  current_date: ['now', TypeOid.date],
  current_time: ['now', TypeOid.timetz],
  current_timestamp: ['now', TypeOid.timestamptz],
  localtime: ['now', TypeOid.time],
  localtimestamp: ['now', TypeOid.timestamp],
  current_role: ['current_user', TypeOid.name],
  current_user: ['current_user', TypeOid.name],
  user: ['current_user', TypeOid.name],
  session_user: ['session_user', TypeOid.name],
  current_catalog: ['current_database', TypeOid.name],
  current_schema: ['current_schema', TypeOid.name],
};

export function keywordOf({ op }: SQLValueFunction): string {
  return required(op, 'keyword')
    .replace(/^SVFOP_|_N$/g, '')
    .toLowerCase();
}

export function bindValueFunction(syntax: SQLValueFunction, scope: Scope): Expression {
  const { op, typmod = 0, location } = syntax;
  const keyword = keywordOf(syntax);
  const meaning = MEANINGS[keyword];
  if (!meaning) throw unsupported(keyword.toUpperCase(), location);
  const [name, oid] = meaning;
  const modifier = op?.endsWith('_N')
    ? definitionOf({ oid }).modifiers?.encode([typmod])
    : undefined;
  const expression = callBuiltIn(name, location, scope);
  return castExplicitly({ expression }, sqlType(oid, modifier), location, scope);
}
