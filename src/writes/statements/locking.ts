import type { LockStep, RowQuery } from '../../binder/changes/bound-write.ts';
import { SqlError } from '../../errors/sql-error.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import { andThen, type MaybePromise } from '../../storage/maybe-promise.ts';
import type { Value } from '../../types/value.ts';
import { DirectQuery } from './direct-query.ts';
import type { HeldRows } from './held-rows.ts';
import type { RowTaker, StatementRun } from './statement-run.ts';

/** How much further each new attempt looks, when too many of the first rows couldn't be had. */
const WIDENING = 16;

/** SELECT ... FOR UPDATE and its weaker forms. */
export class Locking implements RowTaker {
  readonly rows: HeldRows;
  private toSkip = 0;
  private wanted = Infinity;

  constructor(
    private readonly step: LockStep,
    private readonly run: StatementRun,
  ) {
    this.rows = run.held.create(step.result);
  }

  get isDone(): boolean {
    return this.rows.rowCount >= this.wanted;
  }

  async lockAll(): Promise<void> {
    const { bounds, firstRows } = this.step;
    const [count, offset] = (bounds && (await this.run.ask(bounds, []))) ?? [null, null];
    this.toSkip = checkBound(offset, 'OFFSET') ?? 0;
    this.wanted = checkBound(count, 'LIMIT') ?? Infinity;
    if (this.isDone) return;
    if (!firstRows || count === null) return this.run.forEachRow(this.step, this);
    return this.lockFirst(firstRows, this.toSkip + this.wanted);
  }

  take(fields: Value[]): MaybePromise<void> {
    return this.lockFrom(0, fields, false);
  }

  /**
   * A limit lets the planner stop early, but rows that are skipped or no longer qualify don't count.
   * So the query runs again with a higher one until it has given enough rows, or all.
   */
  private async lockFirst(query: RowQuery, first: number): Promise<void> {
    const tried = new Set<string>();
    for (let limit = first; !this.isDone; limit *= WIDENING) {
      const take = (fields: Value[]) => {
        const identity = fields.slice(0, this.step.tables.length).map(Number).join();
        if (tried.has(identity) || this.isDone) return undefined;
        tried.add(identity);
        return this.take(fields);
      };
      await this.run.forEachRow({ query: query() }, { take }, [limitOf(limit)]);
      if (tried.size < limit) return;
    }
  }

  private lockFrom(index: number, fields: Value[], changed: boolean): MaybePromise<void> {
    const locked = this.step.tables.at(index);
    if (!locked) return changed ? this.recheck(fields) : this.keep(fields);
    const { table, mode, policy } = locked;
    const result = this.run.host.transaction.lockRow(table, Number(fields[index]), mode, policy);
    return andThen(result, (lock) => {
      if (lock.outcome !== 'locked') return undefined;
      if (lock.changed) fields[index] = BigInt(lock.row);
      return this.lockFrom(index + 1, fields, changed || lock.changed);
    });
  }

  private recheck(fields: Value[]): MaybePromise<void> {
    const { transaction } = this.run.host;
    const versions = this.step.tables.flatMap(({ table }, index) =>
      transaction.readRow(table, Number(fields[index])),
    );
    const answer = this.run.ask(this.step.recheck, fields.concat(versions));
    return andThen(answer, (fresh) => fresh && this.keep(fresh));
  }

  private keep(fields: readonly Value[]): void {
    if (this.toSkip > 0) this.toSkip--;
    else this.rows.add(fields.slice(this.step.tables.length));
  }
}

/** What the step runs first if it has a limit that is known without running anything. */
export function firstQueryOf(
  { bounds, firstRows }: LockStep,
  parameters: readonly Value[],
  context: CallContext,
): { query: LogicalQuery; parameters: readonly Value[] } | undefined {
  if (!bounds || !firstRows) return undefined;
  const [count, offset] = DirectQuery.of(bounds(), context)?.row(0, parameters) ?? [null, null];
  if (count === null) return undefined;
  return {
    query: firstRows(),
    parameters: [...parameters, limitOf(Number(count) + Number(offset))],
  };
}

function limitOf(rows: number): bigint {
  return BigInt(Math.min(rows, Number.MAX_SAFE_INTEGER));
}

function checkBound(bound: Value, clause: 'LIMIT' | 'OFFSET'): number | undefined {
  if (bound === null) return undefined;
  if (Number(bound) >= 0) return Number(bound);
  const condition =
    clause === 'LIMIT' ? 'invalidRowCountInLimitClause' : 'invalidRowCountInResultOffsetClause';
  throw new SqlError(condition, `${clause} must not be negative`);
}
