import { type SqlError, toSqlError } from '../errors/sql-error.ts';
import type { Arena } from '../memory/arena.ts';
import type { PhysicalQuery } from '../plan/physical.ts';
import type { QueryProfile } from '../plan/profile.ts';
import type { Batch } from '../vectors/batch.ts';
import { BlockInstance } from '../workers/block-instance.ts';
import type { BlockWork } from '../workers/protocol.ts';
import { picker, type Stream, transform } from '../workers/stream.ts';
import { Coordinator, type QueryEnvironment } from './coordinator.ts';
import { isTurnOver, nextTurn } from './main-thread.ts';
import type { Site } from './site.ts';

type Next = Batch | undefined;

/** A running query. Its top block runs on the main thread, as far as the caller asks for rows. */
export class QueryRun {
  private readonly coordinator: Coordinator;
  private top: { readonly instance: BlockInstance; readonly output: Stream } | undefined;
  private failure: SqlError | undefined;
  private wake: (() => void) | undefined;
  private started = false;
  private closed = false;
  private closing: Promise<void> | undefined;

  /** Takes the arena over. */
  constructor(
    private readonly query: PhysicalQuery,
    environment: QueryEnvironment,
    site: Site,
    arena: Arena,
  ) {
    this.coordinator = new Coordinator(query, environment, site, arena, {
      topReady: (work) => this.startTop(work),
      fail: (error) => this.cancel(error),
    });
  }

  /**
   * The next rows, in the columns of the query's `output`, or nothing at the end. They are valid
   * until the next call. It reports the end or an error only once every task has stopped.
   */
  next(): Next | Promise<Next> {
    try {
      return this.advance();
    } catch (error) {
      const failure = toSqlError(error);
      const fail = () => {
        throw failure;
      };
      return this.close()?.then(fail) ?? fail();
    }
  }

  cancel(error: SqlError): void {
    this.failure ??= error;
    this.wakeUp();
  }

  /** Gives a promise while workers may still be reading the tables. */
  close(): Promise<void> | undefined {
    if (this.closed) return this.closing;
    this.closed = true;
    this.wakeUp();
    const running = this.coordinator.stop();
    if (running.length === 0) return void this.coordinator.dispose();
    this.closing = Promise.all(running).then(() => {
      this.closing = undefined;
      this.coordinator.dispose();
    });
    return this.closing;
  }

  /** Complete once the run is closed. */
  profile(): QueryProfile {
    return this.coordinator.profile(this.top?.instance.profiles);
  }

  private advance(): Next | Promise<Next> {
    if (!this.started && !this.closed && !this.failure) {
      this.started = true;
      this.coordinator.account.open();
    }
    if (this.failure) throw this.failure;
    if (this.closed) return this.end();
    this.coordinator.account.advance(0);
    while (this.top && !this.top.instance.inbox.isWaiting) {
      const { done, value } = this.pull(this.top.output);
      if (done) return this.end();
      if (value.count > 0) return value;
      this.wakeWhenReady(this.top.instance);
      if (isTurnOver()) return nextTurn().then(() => this.next());
    }
    return new Promise<void>((resolve) => (this.wake = resolve)).then(() => this.next());
  }

  private pull(output: Stream): ReturnType<Stream['next']> {
    const { timeline } = this.coordinator;
    if (!timeline) return output.next();
    const start = performance.now();
    const next = output.next();
    timeline.push({ block: this.query.plan.id, start, end: performance.now() });
    return next;
  }

  private end(): Next | Promise<Next> {
    return this.close()?.then(() => undefined);
  }

  private wakeWhenReady({ inbox }: BlockInstance): void {
    void inbox.call?.then(() => this.wakeUp());
    if (!inbox.awaits) return;
    const { exchange, source } = inbox.awaits;
    this.coordinator.streamingRiver(exchange).whenRows(0, source, (arrival) => {
      inbox.accept(arrival);
      this.wakeUp();
    });
  }

  private startTop(work: BlockWork): void {
    const instance = new BlockInstance(work);
    const rows = function* (): Stream {
      for (const runtime of instance.shares()) yield* runtime.open(work.plan, runtime);
    };
    this.top = {
      instance,
      output: transform(rows(), picker(work.plan.columns, this.query.output)),
    };
    this.wakeUp();
  }

  private wakeUp(): void {
    this.wake?.();
    this.wake = undefined;
  }
}
