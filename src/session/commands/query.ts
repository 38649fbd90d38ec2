/** SELECT, and the planning and running of the query within any other statement. */
import type { BoundQuery } from '../../binder/bound-statement.ts';
import type { CallContext } from '../../functions/declaration.ts';
import type { PlanningEnvironment } from '../../optimizer/environment.ts';
import { planFor } from '../../optimizer/plan-cache.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { PhysicalQuery } from '../../plan/physical.ts';
import type { QueryProfile } from '../../plan/profile.ts';
import { isTurnOver, nextTurn } from '../../qec/main-thread.ts';
import type { Transaction } from '../../storage/transaction.ts';
import type { Value } from '../../types/value.ts';
import type { Batch } from '../../vectors/batch.ts';
import type { Command, RowSource } from '../command.ts';
import { indexDefinitions } from '../index-definitions.ts';
import type { CallGate } from '../routines/call-gate.ts';
import type { Session } from '../session.ts';

/** Where a query's tables come from: the statement's snapshot, unless a write says otherwise. */
export type Tables = Pick<Transaction, 'statistics' | 'openScan' | 'openIndexScan'>;

export interface PlannedQuery {
  readonly tables: Tables;
  readonly query: PhysicalQuery;
  readonly parameters: readonly Value[];
  readonly context: CallContext;
}

export interface RunningQuery extends RowSource {
  profile(): QueryProfile;
}

export function queryCommand({ query, columns }: BoundQuery, session: Session): Command {
  return {
    columns,
    run: (parameters) => ({
      kind: 'rows',
      source: startQuery(planQuery(query, parameters, session), session),
      tag: (rowCount) => `SELECT ${rowCount}`,
    }),
  };
}

export function planQuery(
  logical: LogicalQuery,
  parameters: readonly Value[],
  session: Session,
  tables: Tables = session.transaction.storage,
): PlannedQuery {
  const environment = planningEnvironment(parameters, session, tables);
  return { query: planFor(logical, environment), parameters, context: environment.context, tables };
}

export function planningEnvironment(
  parameters: readonly Value[],
  session: Session,
  tables: Tables = session.transaction.storage,
): PlanningEnvironment {
  const { storage } = session.transaction;
  const { workers, budget } = session.services;
  return {
    context: session.context(),
    parameters,
    statistics: (tableOid) => tables.statistics(tableOid),
    indexes: (tableOid) => indexDefinitions(storage.catalog, tableOid),
    options: { workers, memoryLimit: budget.limitBytes, ...session.options.planner },
  };
}

export function startQuery(
  { query, parameters, context, tables }: PlannedQuery,
  session: Session,
  profile = false,
): RunningQuery {
  const { interrupts, options, services } = session;
  const { openScan, openIndexScan } = tables;
  const run = services.execution.start(query, {
    parameters,
    context,
    kernels: options.kernels,
    riverBuffer: options.planner.riverBuffer,
    profile,
    openScan,
    openIndexScan,
  });
  const source: RunningQuery = {
    async next() {
      if (isTurnOver()) await nextTurn();
      interrupts.check();
      const next = run.next();
      return next instanceof Promise ? interrupts.during(next, (error) => run.cancel(error)) : next;
    },
    close: async () => run.close(),
    profile: () => run.profile(),
  };
  const mayCallRoutines = session.transaction.catalog?.routines.size !== 0;
  return mayCallRoutines ? gated(source, session.routines.gateOf(context)) : source;
}

/** No routine of the query is running when its reader gets rows, or has closed it. */
function gated(source: RunningQuery, gate: CallGate): RunningQuery {
  return {
    async next() {
      void gate.open();
      const batch = await source.next();
      const call = gate.shut();
      if (call) await call;
      return batch;
    },
    async close() {
      const closing = source.close();
      const call = gate.open();
      await closing;
      await call;
    },
    profile: () => source.profile(),
  };
}

/** Reads the rows to their end and closes the source. Gives their number. */
export async function consume(
  source: RowSource,
  take?: (batch: Batch) => void | Promise<void>,
): Promise<number> {
  let rowCount = 0;
  try {
    for (let batch = await source.next(); batch; batch = await source.next()) {
      rowCount += batch.count;
      await take?.(batch);
    }
  } finally {
    await source.close();
  }
  return rowCount;
}
