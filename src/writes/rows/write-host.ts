import type { CallContext } from '../../functions/declaration.ts';
import type { Expression } from '../../plan/expression.ts';
import type { LogicalQuery } from '../../plan/logical.ts';
import type { MaybePromise } from '../../storage/maybe-promise.ts';
import type { Transaction } from '../../storage/transaction.ts';
import type { Value } from '../../types/value.ts';
import type { Batch } from '../../vectors/batch.ts';

/** What changing rows needs of the session, for one statement. */
export interface WriteHost {
  readonly transaction: Transaction;
  readonly context: CallContext;
  /** The setting `midas.kernels`. */
  readonly kernels: boolean;
  /** Throws if the statement was interrupted. A promise lets other connections have a turn. */
  pace(): Promise<void> | undefined;
  /** An expression of a row, whose columns have their positions as IDs. Its calls may wait. */
  evaluate(expression: Expression, row: readonly Value[]): MaybePromise<Value>;
  /**
   * Plans and runs a query over the latest committed rows and the transaction's own, whatever its
   * isolation level. It stops early when `take` throws.
   */
  readLatest(
    query: LogicalQuery,
    take: (batch: Batch) => MaybePromise<void>,
    order?: 'in order',
  ): Promise<void>;
}
