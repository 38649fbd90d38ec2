import type { ResultColumn } from '../binder/bound-statement.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import { bindOnce } from './bindings.ts';
import type { Command } from './command.ts';
import { boundCommand, isDescribable, sessionCommand } from './commands/dispatch.ts';
import { endsTransaction } from './commands/transaction.ts';
import type { Session } from './session.ts';

/** One statement, which may run many times while the catalog and the settings change. */
export class Statement {
  /** What the client is told, and relies on from then on. Set by `describe`. */
  columns: readonly ResultColumn[] | undefined;
  private described = false;

  constructor(
    /** The text that the locations of errors refer to, if the client sent it as this statement. */
    readonly source: string | undefined,
    /** Absent for the empty statement. */
    readonly parsed: ParsedStatement | undefined,
    /** Their OIDs; before `describe`, 0 is one to infer. Absent where `$1` is an error. */
    public parameterTypes?: readonly number[],
  ) {}

  /** Settles the types of the parameters and the result. Later calls check that they hold. */
  describe(session: Session): void {
    this.checkRunnable(session);
    if (this.parsed && isDescribable(this.parsed.node)) this.resolve(session);
    const untyped = this.parameterTypes?.indexOf(0) ?? -1;
    if (untyped < 0) return;
    const message = `could not determine data type of parameter $${untyped + 1}`;
    throw new SqlError('indeterminateDatatype', message);
  }

  checkRunnable(session: Session): void {
    if (this.parsed && !endsTransaction(this.parsed.node)) session.transaction.checkNotFailed();
  }

  resolve(session: Session): Command {
    const parsed = required(this.parsed, 'statement');
    const command =
      sessionCommand(parsed, session) ??
      boundCommand(bindOnce(parsed, this.parameterTypes, session), session);
    if (!this.described) {
      this.described = true;
      this.columns = command.columns;
      this.parameterTypes &&= command.parameterTypes ?? this.parameterTypes;
    } else if (!sameColumns(this.columns, command.columns)) {
      // Drivers know this error by its routine, and prepare the statement again.
      const fields = { routine: 'RevalidateCachedQuery' };
      throw new SqlError('featureNotSupported', 'cached plan must not change result type', fields);
    }
    return command;
  }
}

function sameColumns(
  left: readonly ResultColumn[] = [],
  right: readonly ResultColumn[] = [],
): boolean {
  const same = ({ name, type }: ResultColumn, other: ResultColumn) =>
    name === other.name && type.oid === other.type.oid && type.modifier === other.type.modifier;
  return left.length === right.length && left.every((column, index) => same(column, right[index]));
}
