import type { CallContext } from '../functions/declaration.ts';
import type { MemoryBudget } from '../memory/arena.ts';
import { optimize } from '../optimizer/optimize.ts';
import { isVolatile, mayWait } from '../plan/expression-analysis.ts';
import type { Expression } from '../plan/expression.ts';
import { isHeldTable, type LogicalQuery } from '../plan/logical.ts';
import { childrenOf, operatorExpressions } from '../plan/physical-structure.ts';
import type { PhysicalPlan } from '../plan/physical.ts';
import { isTurnOver, nextTurn } from '../qec/main-thread.ts';
import { compute } from '../interpreter/computation.ts';
import type { MaybePromise } from '../storage/maybe-promise.ts';
import type { Transaction } from '../storage/transaction.ts';
import type { Value } from '../types/value.ts';
import type { Batch } from '../vectors/batch.ts';
import type { HeldTables } from '../writes/statements/held-tables.ts';
import type { QueryChoice, StatementHost } from '../writes/statements/statement-host.ts';
import type { RowSource } from './command.ts';
import {
  consume,
  type PlannedQuery,
  planningEnvironment,
  planQuery,
  startQuery,
  type Tables,
} from './commands/query.ts';
import type { Session } from './session.ts';

/** For one statement, once it has taken its snapshot. */
export function writeHost(session: Session): StatementHost {
  return new SessionHost(session);
}

export class SessionHost implements StatementHost {
  readonly transaction: Transaction;
  readonly context: CallContext;
  readonly kernels: boolean;
  readonly budget: MemoryBudget;
  readonly plansEveryStep: boolean = false;

  constructor(protected readonly session: Session) {
    this.transaction = session.transaction.storage;
    this.context = session.context();
    this.kernels = session.options.kernels;
    this.budget = session.services.budget;
  }

  pace(): Promise<void> | undefined {
    const { interrupts } = this.session;
    interrupts.check();
    if (!isTurnOver()) return undefined;
    return nextTurn()
      .then(() => this.transaction.catchUp())
      .then(() => interrupts.check());
  }

  evaluate(expression: Expression, row: readonly Value[]): MaybePromise<Value> {
    return compute(expression, row, this.session.routines.host);
  }

  startQuery(choice: QueryChoice, parameters: readonly Value[], held: HeldTables): RowSource {
    return startQuery(this.plan(choice, parameters, held), this.session);
  }

  plan(
    { query, inRowOrder }: QueryChoice,
    parameters: readonly Value[],
    held: HeldTables,
  ): PlannedQuery {
    const { transaction, session } = this;
    const tables = held.isEmpty ? transaction : withHeldTables(transaction, held);
    const planned = planQuery(query, parameters, session, tables);
    if (!inRowOrder || !isParallel(planned.query.plan)) return planned;
    if (!callsVolatileRoutine(planned.query.plan))
      return planQuery(inRowOrder(), parameters, session, tables);
    // Each call must see the rows changed before it, and a sort would make all the calls first.
    return this.planSequentially(query, parameters, tables);
  }

  async readLatest(
    query: LogicalQuery,
    take: (batch: Batch) => MaybePromise<void>,
    order?: 'in order',
  ): Promise<void> {
    const { transaction, session } = this;
    const latest: Tables = {
      statistics: (oid) => transaction.statistics(oid),
      openScan: transaction.openLatestScan,
      openIndexScan: transaction.openLatestIndexScan,
    };
    const planned = order
      ? this.planSequentially(query, [], latest)
      : planQuery(query, [], session, latest);
    await consume(startQuery(planned, session), take);
  }

  private planSequentially(
    query: LogicalQuery,
    parameters: readonly Value[],
    tables: Tables,
  ): PlannedQuery {
    const environment = planningEnvironment(parameters, this.session, tables);
    const options = { ...environment.options, maxDop: 0 };
    const { context } = environment;
    return { query: optimize(query, { ...environment, options }), parameters, context, tables };
  }
}

function isParallel(plan: PhysicalPlan): boolean {
  return (plan.kind === 'exchange' && plan.dop > 1) || childrenOf(plan).some(isParallel);
}

function callsVolatileRoutine(plan: PhysicalPlan): boolean {
  const calls = operatorExpressions(plan).some((it) => mayWait(it) && isVolatile(it));
  return calls || childrenOf(plan).some(callsVolatileRoutine);
}

function withHeldTables(stored: Tables, held: HeldTables): Tables {
  return {
    statistics: (oid) => (isHeldTable(oid) ? held : stored).statistics(oid),
    openScan: (oid, positions, bounds) =>
      isHeldTable(oid) ? held.openScan(oid, positions) : stored.openScan(oid, positions, bounds),
    openIndexScan: stored.openIndexScan,
  };
}
