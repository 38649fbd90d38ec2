import { SqlError } from '../../errors/sql-error.ts';

/** The text being read, which every complaint about it quotes. */
export class InputErrors {
  constructor(
    private readonly typeName: string,
    private readonly text: string,
  ) {}

  syntax(): SqlError {
    const message = `invalid input syntax for type ${this.typeName}: "${this.text}"`;
    return new SqlError('invalidDatetimeFormat', message);
  }

  fieldOverflow(hint?: string): SqlError {
    if (this.typeName === 'interval') {
      const message = `interval field value out of range: "${this.text}"`;
      return new SqlError('intervalFieldOverflow', message);
    }
    const message = `date/time field value out of range: "${this.text}"`;
    return new SqlError('datetimeFieldOverflow', message, { hint });
  }

  offsetOverflow(): SqlError {
    const message = `time zone displacement out of range: "${this.text}"`;
    return new SqlError('invalidTimeZoneDisplacementValue', message);
  }
}
