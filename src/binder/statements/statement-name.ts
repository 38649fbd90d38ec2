import type { Node } from 'libpg-query';
import { kindOf } from '../../parser/nodes.ts';

/** Where a node's kind doesn't spell the statement's name. */
const NAMES: Readonly<Partial<Record<string, string>>> = {
  AlterObjectSchemaStmt: 'ALTER ... SET SCHEMA',
  AlterOwnerStmt: 'ALTER ... OWNER',
  AlterSeqStmt: 'ALTER SEQUENCE',
  CheckPointStmt: 'CHECKPOINT',
  ClosePortalStmt: 'CLOSE',
  ConstraintsSetStmt: 'SET CONSTRAINTS',
  CreateRangeStmt: 'CREATE TYPE ... AS RANGE',
  CreateSeqStmt: 'CREATE SEQUENCE',
  CreateStatsStmt: 'CREATE STATISTICS',
  CreateTrigStmt: 'CREATE TRIGGER',
  CreatedbStmt: 'CREATE DATABASE',
  DropdbStmt: 'DROP DATABASE',
  IndexStmt: 'CREATE INDEX',
  RenameStmt: 'ALTER ... RENAME',
  RuleStmt: 'CREATE RULE',
};

export function statementName(node: Node): string {
  if ('DefineStmt' in node && node.DefineStmt.kind === 'OBJECT_TYPE')
    return 'CREATE TYPE of a base type';
  if ('DefineStmt' in node) return `CREATE ${objectTypeName(node.DefineStmt.kind)}`;
  if ('GrantStmt' in node) return node.GrantStmt.is_grant ? 'GRANT' : 'REVOKE';
  const kind = kindOf(node);
  const words = kind.replace(/Stmt$/, '').replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  return NAMES[kind] ?? words.toUpperCase();
}

export function objectTypeName(type = ''): string {
  if (type === 'OBJECT_MATVIEW') return 'MATERIALIZED VIEW';
  return type.replace('OBJECT_', '').replaceAll('_', ' ');
}
