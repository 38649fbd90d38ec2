/** What a session gives to the routines that run in it. */
import { setTimeout as delay } from 'node:timers/promises';
import type { BindingEnvironment } from '../../binder/bound-statement.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { type ErrorReport, SqlError } from '../../errors/sql-error.ts';
import type { CallContext } from '../../functions/declaration.ts';
import { checkScriptHeap } from '../../memory/script-heap.ts';
import { isTurnOver, nextTurn } from '../../qec/main-thread.ts';
import { CallStack, tooDeep } from '../../interpreter/call-stack.ts';
import type {
  InnerResult,
  InnerStatement,
  LanguageOptions,
  RoutineHost,
  Subtransaction,
} from '../../interpreter/host.ts';
import type { Task } from '../../interpreter/task.ts';
import { currentTimestamp } from '../../types/datetime/clock.ts';
import type { NoticeLevel, Session } from '../session.ts';
import { RoutineCursors } from './cursors.ts';
import { InnerStatements } from './inner-statements.ts';

/** So many levels of routines fit on the native stack with room to spare. */
const LEVELS_ON_NATIVE_STACK = 40;
/** Reading the clock costs as much as a small statement. */
const STEPS_BETWEEN_LOOKS = 16;
/** Where it can't pause, a routine holds up every other session. */
const MOST_UNPAUSED_MILLISECONDS = 2000;
const CLIENT_POLL_MILLISECONDS = 5;

export class SessionRoutineHost implements RoutineHost {
  readonly stack = new CallStack();
  readonly statements: InnerStatements;
  readonly cursors: RoutineCursors;
  private readonly contexts = new WeakSet<CallContext>();
  private own: { context: CallContext; settings: object } | undefined;
  private stopping = new AbortController();
  private meanings: { catalog?: Catalog; byKey: Map<string, object> } = { byKey: new Map() };
  private lastMeaning: { settings?: object; meaning: object } = { meaning: {} };
  /** Those of the queries whose calls are running. */
  private readonly callers: AbortSignal[] = [];
  /** The next routine to start is called by a query, and not by another routine's expression. */
  private isCalledByQuery = false;
  private unpaused: { readonly deadline: number; readonly depth: number } | undefined;
  private subtransactions = 0;
  private steps = 0;

  constructor(private readonly session: Session) {
    this.statements = new InnerStatements(session, this.stack);
    this.cursors = new RoutineCursors(session, this);
  }

  get options(): LanguageOptions {
    return this.session.options.plpgsql;
  }

  get context(): CallContext {
    const { own, session } = this;
    const settings = session.settings.version;
    if (own?.settings === settings) return own.context;
    const context = session.context();
    this.contexts.add(context);
    this.own = { context, settings };
    return context;
  }

  get ended(): AbortSignal {
    return this.stopping.signal;
  }

  get meaning(): object {
    const { transaction, settings } = this.session;
    const { catalog } = transaction;
    const isCurrent = this.meanings.catalog === catalog;
    if (isCurrent && this.lastMeaning.settings === settings.version)
      return this.lastMeaning.meaning;
    if (!isCurrent) this.meanings = { catalog, byKey: new Map() };
    const key = this.session.options.bindingKey + this.options.conflict;
    const meaning = this.meanings.byKey.get(key) ?? {};
    this.meanings.byKey.set(key, meaning);
    this.lastMeaning = { settings: settings.version, meaning };
    return meaning;
  }

  /** The clocks that functions read have moved on. */
  renewContext(): void {
    this.own = undefined;
  }

  owns(context: CallContext): boolean {
    return this.contexts.has(context);
  }

  environment(): BindingEnvironment {
    return this.session.bindingEnvironment();
  }

  *calledByQuery<Result>(ended: AbortSignal, call: Task<Result>): Task<Result> {
    if (ended.aborted) throw queryEnded();
    this.callers.push(ended);
    this.isCalledByQuery = true;
    try {
      return yield* call;
    } finally {
      this.isCalledByQuery = false;
      this.callers.pop();
    }
  }

  *withoutPausing<Result>(call: Task<Result>): Task<Result> {
    const outer = this.unpaused;
    const deadline = performance.now() + MOST_UNPAUSED_MILLISECONDS;
    this.unpaused ??= { deadline, depth: this.stack.depth };
    try {
      return yield* call;
    } finally {
      this.unpaused = outer;
    }
  }

  pace(): Promise<void> | undefined {
    this.checkInterrupts();
    if (++this.steps % STEPS_BETWEEN_LOOKS !== 0 || !isTurnOver()) return undefined;
    checkScriptHeap();
    if (!this.unpaused) return this.giveWay();
    if (performance.now() < this.unpaused.deadline) return undefined;
    const message = 'a function runs for too long in a part of the statement that cannot be paused';
    throw new SqlError('programLimitExceeded', message);
  }

  unwind(): Promise<void> | undefined {
    const { stack, unpaused } = this;
    if (!unpaused)
      return stack.depth % LEVELS_ON_NATIVE_STACK === 0 ? Promise.resolve() : undefined;
    if (stack.depth - unpaused.depth > LEVELS_ON_NATIVE_STACK) throw tooDeep();
    return undefined;
  }

  attend(call: Promise<void>): Promise<void> {
    return this.session.interrupts.during(call, () => {
      this.stopping.abort();
      this.stopping = new AbortController();
      this.renewContext();
    });
  }

  enter(overrides: readonly (readonly [string, string])[]): () => void {
    const { settings, transaction } = this.session;
    const restorers = [this.statements.enter(this.isCalledByQuery)];
    const leave = () => {
      transaction.runningRoutines--;
      for (const restore of restorers.reverse()) restore();
    };
    this.isCalledByQuery = false;
    transaction.runningRoutines++;
    try {
      for (const [name, value] of overrides) {
        restorers.push(settings.override(settings.findOrCreate(name), value));
      }
    } catch (error) {
      leave();
      throw error;
    }
    return leave;
  }

  checkMayPause(): void {
    if (!this.unpaused) return;
    const message =
      'a function that runs SQL statements is not supported in this part of a statement';
    throw new SqlError('featureNotSupported', message);
  }

  start(statement: InnerStatement): Promise<InnerResult> {
    this.checkMayPause();
    return this.statements.start(statement);
  }

  beginSubtransaction(): Subtransaction {
    const inner = this.session.transaction.beginSubtransaction();
    this.subtransactions++;
    const ending =
      <Result>(end: () => Result) =>
      () => {
        this.subtransactions--;
        return end();
      };
    return { release: ending(inner.release), rollBack: ending(inner.rollBack) };
  }

  async endTransaction(end: 'commit' | 'rollback', chain: boolean): Promise<void> {
    const { transaction, settings } = this.session;
    if (this.subtransactions > 0) {
      const message = `cannot ${end === 'commit' ? end : 'roll back'} while a subtransaction is active`;
      throw new SqlError('invalidTransactionTermination', message);
    }
    await this.statements.letGo();
    const modes = chain ? transaction.modes : [];
    await this.cursors.across(() => transaction[end]());
    for (const [mode, value] of modes) settings.change(mode, value);
    transaction.noteStatement(currentTimestamp());
    transaction.withoutSnapshot();
    this.renewContext();
  }

  notify(level: NoticeLevel, report: ErrorReport): void {
    this.session.notify(level, report);
  }

  private checkInterrupts(): void {
    this.session.interrupts.check();
    if (this.callers.at(-1)?.aborted) throw queryEnded();
  }

  private async giveWay(): Promise<void> {
    await nextTurn();
    await this.session.transaction.storage.catchUp();
    this.checkInterrupts();
    // Its notices would pile up in memory.
    while (this.session.isClientBehind) {
      await delay(CLIENT_POLL_MILLISECONDS);
      this.checkInterrupts();
    }
  }
}

function queryEnded(): SqlError {
  return new SqlError('queryCanceled', 'the query that called the function has ended');
}
