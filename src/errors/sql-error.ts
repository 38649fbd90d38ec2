import { type Condition, SQL_STATES } from './sql-state.ts';

export interface ErrorFields {
  /** Offset into the statement's text in UTF-8 bytes, from 0, as the parser gives it. */
  location?: number;
  detail?: string;
  hint?: string;
  /** What was being done, such as `COPY t, line 3, column a: "x"`. */
  where?: string;
  schema?: string;
  table?: string;
  column?: string;
  constraint?: string;
  dataType?: string;
  routine?: string;
  /** The SQLSTATE that a user's RAISE gave, which may be any. It stands in for the condition's. */
  code?: string;
  /** The statement within a routine that failed, and the place in it, in bytes. */
  internalQuery?: string;
  internalLocation?: number;
}

/** An error as plain data, which can cross threads. */
export interface ErrorReport {
  readonly condition: Condition;
  readonly message: string;
  readonly fields: ErrorFields;
}

/** Every error that a user can cause. Any other exception is a fault in Midas. */
export class SqlError extends Error implements ErrorReport {
  override readonly name = 'SqlError';

  constructor(
    readonly condition: Condition,
    message: string,
    readonly fields: ErrorFields = {},
  ) {
    super(message);
  }

  static fromReport({ condition, message, fields }: ErrorReport): SqlError {
    return new SqlError(condition, message, fields);
  }

  get code(): string {
    return this.fields.code ?? SQL_STATES[this.condition];
  }

  toReport(): ErrorReport {
    return { condition: this.condition, message: this.message, fields: this.fields };
  }
}

export function unsupported(feature: string, location?: number): SqlError {
  return new SqlError('featureNotSupported', `${feature} is not supported`, { location });
}

export function toSqlError(error: unknown): SqlError {
  if (error instanceof SqlError) return error;
  if (error instanceof RangeError && error.message.includes('call stack')) {
    return new SqlError('statementTooComplex', 'stack depth limit exceeded');
  }
  if (error instanceof RangeError && error.message === 'Invalid string length') {
    return new SqlError('programLimitExceeded', 'text exceeds the maximum allowed length');
  }
  if (!(error instanceof Error)) return new SqlError('internalError', String(error));
  return new SqlError('internalError', error.message, { detail: error.stack });
}
