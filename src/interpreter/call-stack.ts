import { SqlError, toSqlError } from '../errors/sql-error.ts';

/** One running call of a routine, or a DO block. */
export interface Activation {
  /** It is stable or immutable: it changes nothing, and reads its caller's snapshot. */
  readonly readOnly: boolean;
  /** A CALL or DO that it runs at this moment may end the transaction. */
  readonly lendsControl: boolean;
  /** The SQL that it is running, and the length of what was put before that to parse it. */
  readonly running: { readonly text: string; readonly offset: number } | undefined;
  /** Where it is, innermost first. */
  describe(): string[];
}

/** Somewhat deeper than PostgreSQL gets with its default stack. */
export const DEEPEST_CALL = 2500;
const MOST_LINES_OF_CONTEXT = 200;

/** A session's running routines, and the CONTEXT that they give to errors. */
export class CallStack {
  private readonly activations: Activation[] = [];
  private readonly annotated = new WeakSet<SqlError>();

  get depth(): number {
    return this.activations.length;
  }

  get top(): Activation | undefined {
    return this.activations.at(-1);
  }

  push(activation: Activation): void {
    if (this.depth === DEEPEST_CALL) throw tooDeep();
    this.activations.push(activation);
  }

  pop(): void {
    this.activations.pop();
  }

  describe(): string {
    const innermost = this.activations.slice(-MOST_LINES_OF_CONTEXT).reverse();
    return innermost.flatMap((activation) => activation.describe()).join('\n');
  }

  /** To be called where an error is first caught, while the stack still says where it arose. */
  annotate(thrown: unknown): SqlError {
    const error = toSqlError(thrown);
    if (this.annotated.has(error)) return error;
    const { location, where, ...fields } = error.fields;
    const running = location === undefined ? undefined : this.top?.running;
    const annotated = new SqlError(error.condition, error.message, {
      ...fields,
      ...(running && {
        internalQuery: running.text,
        internalLocation: Math.max((location ?? 0) - running.offset, 0),
      }),
      where: where === undefined ? this.describe() : `${where}\n${this.describe()}`,
    });
    this.annotated.add(annotated);
    return annotated;
  }
}

export function tooDeep(): SqlError {
  return new SqlError('statementTooComplex', 'stack depth limit exceeded');
}
