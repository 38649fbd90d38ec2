import { SqlError } from '../errors/sql-error.ts';
import type { StatementListing } from '../functions/prepared-statements.ts';
import { currentTimestamp } from '../types/datetime/clock.ts';
import type { Statement } from './statement.ts';

interface Entry {
  readonly statement: Statement;
  readonly preparingText: string | undefined;
  readonly preparedAt: bigint;
}

/** The statements of Parse and of PREPARE, which share their names. The unnamed one is `''`. */
export class PreparedStatements {
  private readonly statements = new Map<string, Entry>();

  named(name: string): Statement {
    const statement = this.statements.get(name)?.statement;
    if (statement) return statement;
    const subject = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
    throw new SqlError('invalidSqlStatementName', `${subject} does not exist`);
  }

  /** `preparingText` is the query that held the PREPARE, if there was one. */
  add(name: string, statement: Statement, preparingText?: string): void {
    if (name !== '' && this.statements.has(name)) {
      const message = `prepared statement "${name}" already exists`;
      throw new SqlError('duplicatePreparedStatement', message);
    }
    const preparedAt = name === '' ? 0n : currentTimestamp();
    this.statements.set(name, { statement, preparingText, preparedAt });
  }

  /** The named ones. */
  list(): StatementListing[] {
    const named = [...this.statements].filter(([name]) => name !== '');
    return named.map(([name, { statement, preparingText, preparedAt }]) => ({
      name,
      text: preparingText ?? statement.source,
      preparedAt,
      parameterTypes: statement.parameterTypes ?? [],
      isFromSql: preparingText !== undefined,
    }));
  }

  remove(name: string): void {
    this.statements.delete(name);
  }

  removeAllNamed(): void {
    for (const name of this.statements.keys()) if (name !== '') this.remove(name);
  }
}
