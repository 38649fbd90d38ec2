import { SqlError, toSqlError } from '../../errors/sql-error.ts';

/**
 * Guards the steps that can be neither left half done nor taken back. If one fails, memory no longer
 * agrees with the log, so nothing more is read, committed or checkpointed. A restart recovers.
 */
export class Fuse {
  private cause: SqlError | undefined;

  constructor(private readonly report: (error: unknown) => void) {}

  guard(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.cause ??= toSqlError(error);
      this.report(error);
    }
  }

  check(): void {
    if (!this.cause) return;
    const message = 'the database has stopped, because a transaction could not be ended';
    const fields = { detail: this.cause.message, hint: 'Restart the server.' };
    throw new SqlError('internalError', message, fields);
  }
}
