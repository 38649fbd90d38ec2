import { SqlError } from '../errors/sql-error.ts';
import type { Statement } from './statement.ts';

/** The statements of Parse and of PREPARE, which share their names. The unnamed one is `''`. */
export class PreparedStatements {
  private readonly statements = new Map<string, Statement>();

  named(name: string): Statement {
    const statement = this.statements.get(name);
    if (statement) return statement;
    const subject = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
    throw new SqlError('invalidSqlStatementName', `${subject} does not exist`);
  }

  add(name: string, statement: Statement): void {
    if (name !== '' && this.statements.has(name)) {
      const message = `prepared statement "${name}" already exists`;
      throw new SqlError('duplicatePreparedStatement', message);
    }
    this.statements.set(name, statement);
  }

  remove(name: string): void {
    this.statements.delete(name);
  }

  removeAllNamed(): void {
    for (const name of this.statements.keys()) if (name !== '') this.remove(name);
  }
}
