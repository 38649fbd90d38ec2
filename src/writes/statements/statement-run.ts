import type { RowQuery } from '../../binder/changes/bound-write.ts';
import type { Table } from '../../catalog/catalog.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import type { Value } from '../../types/value.ts';
import type { Batch } from '../../vectors/batch.ts';
import { finishTogether, RowChanger } from '../rows/row-changer.ts';
import { rowReader } from '../rows/scans.ts';
import { DirectQuery } from './direct-query.ts';
import { HeldTables } from './held-tables.ts';
import type { QueryChoice, StatementHost } from './statement-host.ts';

const ROWS_BETWEEN_PAUSES = 32;

/** Is given each row of a query, as an array of its own. */
export interface RowTaker {
  take(fields: Value[]): MaybePromise<void>;
  /** Once it is true, no more rows are wanted. */
  readonly isDone?: boolean;
}

/** One execution of a statement: what its steps share, and how they run their queries. */
export class StatementRun {
  readonly held: HeldTables;
  private readonly changers: RowChanger[] = [];
  private compiled: Map<RowQuery, DirectQuery | undefined> | undefined;

  constructor(
    readonly host: StatementHost,
    private readonly parameters: readonly Value[],
  ) {
    this.held = new HeldTables(host.budget);
  }

  openChanger(table: Table): RowChanger {
    const changer = new RowChanger(this.host, table);
    this.changers.push(changer);
    return changer;
  }

  get hasPendingChecks(): boolean {
    return this.changers.some(({ events }) => events.length > 0);
  }

  /** After the last step, since a foreign key need only hold once the whole statement is done. */
  finish(): MaybePromise<void> {
    const { changers, host } = this;
    return changers.length > 1 ? finishTogether(host, changers) : changers.at(0)?.finish();
  }

  /** Nothing, if the query needs the engine. */
  direct(query: LogicalQuery): DirectQuery | undefined {
    return this.host.plansEveryStep ? undefined : DirectQuery.of(query, this.host.context);
  }

  /** `inputs` are those of a row query. */
  async forEachRow(choice: QueryChoice, taker: RowTaker, inputs?: readonly Value[]): Promise<void> {
    const source = this.host.startQuery(choice, this.parametersWith(inputs), this.held);
    try {
      for (let batch; !taker.isDone && (batch = await source.next());) {
        const work = this.feed(batch.count, rowReader(batch, choice.query.output), taker);
        if (work) await work;
      }
    } finally {
      await source.close();
    }
  }

  forEachDirectRow(query: DirectQuery, taker: RowTaker): MaybePromise<void> {
    return this.feed(query.rowCount, (index) => query.row(index, this.parameters), taker);
  }

  async forEachBatch(
    query: LogicalQuery,
    take: (batch: Batch) => MaybePromise<void>,
  ): Promise<void> {
    const source = this.host.startQuery({ query }, this.parameters, this.held);
    try {
      for (let batch; (batch = await source.next());) await take(batch);
    } finally {
      await source.close();
    }
  }

  /** The one row that a row query gives for these inputs, if it gives any. */
  ask(query: RowQuery, inputs: readonly Value[]): MaybePromise<Value[] | undefined> {
    const compiled = (this.compiled ??= new Map<RowQuery, DirectQuery | undefined>());
    if (!compiled.has(query)) compiled.set(query, DirectQuery.of(query(), this.host.context));
    const direct = compiled.get(query);
    if (direct) return direct.row(0, this.parametersWith(inputs));
    let answer: Value[] | undefined;
    const taker = { take: (fields: Value[]) => void (answer = fields) };
    return this.forEachRow({ query: query() }, taker, inputs).then(() => answer);
  }

  private parametersWith(inputs: readonly Value[] | undefined): readonly Value[] {
    if (!inputs) return this.parameters;
    return this.parameters.length === 0 ? inputs : this.parameters.concat(inputs);
  }

  /** It stays synchronous until a row has to wait, or the main thread's turn is over. */
  private feed(
    count: number,
    read: (index: number) => Value[] | undefined,
    taker: RowTaker,
  ): Promise<void> | undefined {
    let index = 0;
    const advance = (): Promise<void> | undefined => {
      while (index < count && !taker.isDone) {
        const fields = read(index++);
        const wait = fields && taker.take(fields);
        if (wait) return wait.then(() => this.host.pace());
        const pause = index % ROWS_BETWEEN_PAUSES === 0 ? this.host.pace() : undefined;
        if (pause) return pause;
      }
      return undefined;
    };
    const first = advance();
    return first && awaitEach(first, advance);
  }
}

async function awaitEach(
  first: Promise<void>,
  next: () => Promise<void> | undefined,
): Promise<void> {
  for (let wait: Promise<void> | undefined = first; wait; wait = next()) await wait;
}
