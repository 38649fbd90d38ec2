import type { ResultColumn } from '../binder/bound-statement.ts';
import { required } from '../errors/invariant.ts';
import { SqlError } from '../errors/sql-error.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import { andThen, type MaybePromise } from '../storage/maybe-promise.ts';
import { bindOnce } from './bindings.ts';
import type { Command } from './command.ts';
import { boundCommand, isDescribable, sessionCommand } from './commands/dispatch.ts';
import { endsTransaction } from './commands/transaction.ts';
import { bindAndLock } from './locked-binding.ts';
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
  describe(session: Session): MaybePromise<void> {
    this.checkRunnable(session);
    const needsBinding = this.parsed && isDescribable(this.parsed.node);
    return andThen(needsBinding && this.resolve(session), () => this.checkParameterTypes());
  }

  checkRunnable(session: Session): void {
    if (this.parsed && !endsTransaction(this.parsed.node)) session.transaction.checkNotFailed();
  }

  /** Takes its snapshot and its locks. A promise means that it has to wait for one. */
  resolve(session: Session): MaybePromise<Command> {
    const parsed = required(this.parsed, 'statement');
    const own = sessionCommand(parsed, session);
    if (own) return andThen(own, (command) => this.settleTypes(command));
    return andThen(
      bindAndLock(parsed.node, session, (locks) =>
        bindOnce(parsed, this.parameterTypes, session, locks),
      ),
      (bound) => this.settleTypes(boundCommand(bound, session)),
    );
  }

  private checkParameterTypes(): void {
    const untyped = this.parameterTypes?.indexOf(0) ?? -1;
    if (untyped < 0) return;
    const message = `could not determine data type of parameter $${untyped + 1}`;
    throw new SqlError('indeterminateDatatype', message);
  }

  private settleTypes(command: Command): Command {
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
