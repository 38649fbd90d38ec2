/**
 * Runs routines' statements within the statement that called them.
 *
 * 1. A volatile routine's statement takes a snapshot of its own, with all changes so far.
 * 2. Any other routine reads the snapshot of the query that called it.
 * 3. When a routine returns, its caller goes on with the snapshot and the command that it had.
 */
import type { Node } from 'libpg-query';
import { numbered } from '../../binder/routines/row-types.ts';
import { statementName } from '../../binder/statements/statement-name.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { CallStack } from '../../interpreter/call-stack.ts';
import type { InnerResult, InnerStatement } from '../../interpreter/host.ts';
import type { SuspendedStatement } from '../../storage/transactions/view.ts';
import type { Field } from '../../types/sql-type.ts';
import type { Value } from '../../types/value.ts';
import { rowReader } from '../../writes/rows/scans.ts';
import type { Command, Outcome, RowSource } from '../command.ts';
import { boundCommand, sessionCommand } from '../commands/dispatch.ts';
import { bindAndLock } from '../locked-binding.ts';
import type { Session } from '../session.ts';

/** One running routine. */
interface Level {
  readonly readOnly: boolean;
  readonly caller: SuspendedStatement;
  /** What a routine that only reads sees. Absent until its first statement, if nothing gives it one. */
  snapshot: SuspendedStatement | undefined;
}

export class InnerStatements {
  private readonly levels: Level[] = [];
  private readonly open = new Set<OpenResult>();

  constructor(
    private readonly session: Session,
    private readonly stack: CallStack,
  ) {}

  /** For the routine on top of the stack. Gives what takes its caller up again. */
  enter(isCalledByQuery: boolean): () => void {
    const outer = this.levels.at(-1);
    const caller = this.session.transaction.storage.suspendStatement();
    const inherited =
      isCalledByQuery && caller.hasSnapshot ? caller : outer?.readOnly ? outer.snapshot : undefined;
    const level = { readOnly: this.stack.top?.readOnly ?? false, caller, snapshot: inherited };
    this.levels.push(level);
    return () => {
      this.levels.pop();
      caller.resume();
      caller.release();
      if (level.snapshot !== inherited) level.snapshot?.release();
    };
  }

  /** Before a procedure ends the transaction: loops take their remaining rows into memory. */
  async letGo(): Promise<void> {
    for (const result of [...this.open]) await result.readAhead();
    for (const { caller } of this.levels) caller.release();
  }

  async start(statement: InnerStatement): Promise<InnerResult> {
    const command = await this.prepare(statement);
    return this.run(command, statement.values());
  }

  /** Takes its snapshot and its locks. */
  async prepare(statement: Omit<InnerStatement, 'values'>): Promise<Command> {
    const { session } = this;
    const { parsed } = statement;
    const level = this.levels[this.levels.length - 1];
    const own = sessionCommand(parsed, session);
    if (own) {
      if (level.readOnly && !('VariableShowStmt' in parsed.node)) throw notVolatile(parsed.node);
      return own;
    }
    const bound = await bindAndLock(parsed.node, session, (locks) =>
      statement.bind(session.bindingEnvironment(undefined, locks)),
    );
    if (level.readOnly) {
      if ((bound.kind === 'cursor' ? bound.source : bound).kind !== 'query')
        throw notVolatile(parsed.node);
      if (level.snapshot) level.snapshot.resume();
      else level.snapshot = session.transaction.storage.suspendStatement();
    }
    return boundCommand(bound, session);
  }

  async run(command: Command, values: readonly Value[]): Promise<InnerResult> {
    const { transaction, tablesInUse } = this.session;
    const release = tablesInUse.hold(command);
    let outcome: Outcome;
    try {
      outcome = await command.run(values);
    } finally {
      release();
    }
    const columns = command.columns && numbered(command.columns);
    if (outcome.kind !== 'rows') return withoutRows(outcome);
    const releasers = [transaction.retainSnapshot(), tablesInUse.hold(command)];
    const result: OpenResult = new OpenResult(outcome.source, columns ?? [], () => {
      this.open.delete(result);
      for (const release of releasers) release?.();
    });
    this.open.add(result);
    return result;
  }
}

function notVolatile(node: Node): SqlError {
  const name = 'SelectStmt' in node ? 'SELECT that locks or changes rows' : statementName(node);
  return new SqlError('featureNotSupported', `${name} is not allowed in a non-volatile function`);
}

async function withoutRows(outcome: Exclude<Outcome, { kind: 'rows' }>): Promise<InnerResult> {
  if (outcome.kind !== 'done') {
    if (outcome.kind === 'copy-out') await outcome.source.close();
    throw new SqlError('featureNotSupported', 'cannot COPY to/from client in a function');
  }
  return {
    columns: undefined,
    rowCount: Number(/ (\d+)$/.exec(outcome.tag)?.[1] ?? 0),
    next: () => Promise.resolve(undefined),
    close: () => Promise.resolve(),
  };
}

class OpenResult implements InnerResult {
  rowCount = 0;
  private readonly ahead: Value[][][] = [];

  constructor(
    private source: RowSource | undefined,
    readonly columns: readonly Field[],
    private readonly onClosed: () => void,
  ) {}

  async next(): Promise<Value[][] | undefined> {
    const rows = this.ahead.shift() ?? (await this.read());
    this.rowCount += rows?.length ?? 0;
    return rows;
  }

  async readAhead(): Promise<void> {
    for (let rows; (rows = await this.read());) this.ahead.push(rows);
    await this.close();
  }

  async close(): Promise<void> {
    const { source } = this;
    if (!source) return;
    this.source = undefined;
    try {
      await source.close();
    } finally {
      this.onClosed();
    }
  }

  private async read(): Promise<Value[][] | undefined> {
    for (let batch; (batch = await this.source?.next());) {
      const rowAt = rowReader(batch, this.columns);
      if (batch.count > 0) return Array.from({ length: batch.count }, (_, index) => rowAt(index));
    }
    return undefined;
  }
}
