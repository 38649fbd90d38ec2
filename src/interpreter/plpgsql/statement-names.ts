import type { Statement } from '../../parser/plpgsql/tree.ts';

/** What an error's CONTEXT calls the statement. */
export function statementName(statement: Statement): string {
  switch (statement.kind) {
    case 'block':
      return 'statement block';
    case 'assign':
      return 'assignment';
    case 'sql':
      return 'SQL statement';
    case 'loop':
      return statement.condition ? 'WHILE' : 'LOOP';
    case 'for-integer':
      return 'FOR with integer loop variable';
    case 'for-query':
      return 'command' in statement.query ? 'FOR over EXECUTE statement' : 'FOR over SELECT rows';
    case 'for-cursor':
      return 'FOR over cursor';
    case 'foreach':
      return 'FOREACH over array';
    case 'call':
      return 'DoStmt' in statement.sql.parsed.node ? 'DO' : 'CALL';
    case 'diagnostics':
      return statement.stacked ? 'GET STACKED DIAGNOSTICS' : 'GET DIAGNOSTICS';
    default:
      return statement.kind.replace('-', ' ').toUpperCase();
  }
}
