/** All that a running routine needs of the world. The session provides it. */
import type { BindingEnvironment, BoundStatement } from '../binder/bound-statement.ts';
import type { ErrorReport } from '../errors/sql-error.ts';
import type { CallContext } from '../functions/declaration.ts';
import type { ParsedStatement } from '../parser/parse.ts';
import type { ExtraCheck } from '../parser/plpgsql/extra-checks.ts';
import type { Fetch, Raise, VariableConflict } from '../parser/plpgsql/tree.ts';
import type { MaybePromise } from '../storage/maybe-promise.ts';
import type { Field } from '../types/sql-type.ts';
import type { Value } from '../types/value.ts';
import type { CallStack } from './call-stack.ts';

export interface InnerStatement {
  readonly parsed: ParsedStatement;
  /** It is called again after each wait for a lock. */
  bind(environment: BindingEnvironment): BoundStatement;
  /** The parameters of the last binding. */
  values(): Value[];
}

export interface InnerResult {
  /** Absent for a statement that gives no rows. */
  readonly columns: readonly Field[] | undefined;
  /** Of the rows changed, or of those read so far. */
  readonly rowCount: number;
  /** Some more rows, or nothing at the end. */
  next(): Promise<Value[][] | undefined>;
  close(): Promise<void>;
}

export interface Subtransaction {
  readonly release: () => void;
  readonly rollBack: () => MaybePromise<void>;
}

export interface CursorRequest {
  readonly name: string | null;
  readonly scroll: boolean | undefined;
  /** It is a loop's, in a procedure that may commit. */
  readonly outlivesTransaction: boolean;
}

export interface CursorHost {
  /** Gives the cursor's name, which is made up if there is none. */
  open(query: InnerStatement, request: CursorRequest): Promise<string>;
  fetch(name: string, { kind, direction }: Fetch, count: number): Promise<InnerResult>;
  close(name: string): Promise<void>;
}

export interface LanguageOptions {
  readonly conflict: VariableConflict;
  readonly checksAsserts: boolean;
  readonly extraErrors: readonly ExtraCheck[];
  readonly extraWarnings: readonly ExtraCheck[];
  readonly printsStrictParameters: boolean;
}

export interface RoutineHost {
  readonly stack: CallStack;
  readonly cursors: CursorHost;
  readonly options: LanguageOptions;
  /** For the routine's own expressions. It is the same object until anything in it changes. */
  readonly context: CallContext;
  /** Fires when those expressions must stop waiting. It is renewed with the context. */
  readonly ended: AbortSignal;
  /** The same object for as long as names mean the same. Bindings are kept under it. */
  readonly meaning: object;
  environment(): BindingEnvironment;
  /** Throws if the statement has been cancelled, and gives a promise when others need a turn. */
  pace(): Promise<void> | undefined;
  /** Now and then gives a promise, so that a deep recursion goes on with an empty native stack. */
  unwind(): Promise<void> | undefined;
  /** Waits for an expression's call, which a cancel ends. */
  attend(call: Promise<void>): Promise<void>;
  /** Sets up what a routine runs under, and gives what restores its caller's. */
  enter(settings: readonly (readonly [string, string])[]): () => void;
  /** The result must be closed. */
  start(statement: InnerStatement): Promise<InnerResult>;
  beginSubtransaction(): Subtransaction;
  /** Also starts the next one. */
  endTransaction(end: 'commit' | 'rollback', chain: boolean): Promise<void>;
  notify(level: Exclude<Raise['level'], 'exception'>, report: ErrorReport): void;
}

/** Keeps what is worked out from a key for as long as names mean the same. */
export class BindingCache<Key extends object, Kept> {
  private readonly byMeaning = new WeakMap<object, WeakMap<Key, Kept>>();
  private last: { readonly meaning: object; readonly kept: WeakMap<Key, Kept> } | undefined;

  of({ meaning }: RoutineHost): WeakMap<Key, Kept> {
    if (this.last?.meaning === meaning) return this.last.kept;
    let kept = this.byMeaning.get(meaning);
    if (!kept) this.byMeaning.set(meaning, (kept = new WeakMap<Key, Kept>()));
    this.last = { meaning, kept };
    return kept;
  }

  get(host: RoutineHost, key: Key, make: () => Kept): Kept {
    const all = this.of(host);
    let kept = all.get(key);
    if (kept === undefined) all.set(key, (kept = make()));
    return kept;
  }
}
