import { SqlError } from '../errors/sql-error.ts';
import type { Value } from '../types/value.ts';
import type { Batch } from '../vectors/batch.ts';
import type { Command, Outcome, Rows, RowSource } from './command.ts';
import type { Session } from './session.ts';
import type { Statement } from './statement.ts';

export type Format = 'text' | 'binary';

/** A statement with its parameters, and how far its rows have been read. */
export class Portal {
  /** How many rows of the current batch have been read. */
  position = 0;
  /** It is making rows, and a routine that it calls must not close it. */
  isActive = false;
  private batch: Batch | undefined;
  private source: RowSource | undefined;
  private rows: Rows | undefined;
  private started = false;
  private locks: Command['locks'];
  /** Lets go of what its rows are read from, which other statements may have changed since. */
  private release: (() => void) | undefined;

  constructor(
    readonly name: string,
    readonly statement: Statement,
    private readonly parameters: readonly Value[],
    /** Those of the result's columns; text where there is none. */
    public formats: readonly Format[],
  ) {}

  get isEmpty(): boolean {
    return !this.statement.parsed;
  }

  /** Called at a commit. One that is to outlive it gives the work that this takes. */
  hold(): Promise<void> | undefined {
    return undefined;
  }

  /** Starts the statement, or goes on with its rows. */
  async execute(session: Session): Promise<Outcome> {
    this.statement.checkRunnable(session);
    session.startStatement();
    session.queryText = this.statement.source;
    if (this.rows) return this.rows;
    if (this.started) {
      throw new SqlError('objectNotInPrerequisiteState', `portal "${this.name}" cannot be run`);
    }
    const resolved = this.statement.resolve(session);
    const command = resolved instanceof Promise ? await resolved : resolved;
    this.started = true;
    const release = session.tablesInUse.hold(command);
    let outcome: Outcome;
    try {
      outcome = await command.run(this.parameters);
    } finally {
      release();
    }
    if (outcome.kind === 'rows') this.rows = outcome;
    if ('source' in outcome) {
      this.source = outcome.source;
      this.locks = command.locks;
      this.release = session.transaction.retainSnapshot();
    }
    return outcome;
  }

  isReading(relationOid: number): boolean {
    return this.source !== undefined && this.locks?.some(({ oid }) => oid === relationOid) === true;
  }

  /** The batch that has the next unread row, at `position`; undefined at the end. */
  async unreadBatch(): Promise<Batch | undefined> {
    while (this.source && this.position === (this.batch?.count ?? 0)) {
      try {
        this.isActive = true;
        this.batch = await this.source.next();
        this.isActive = false;
      } catch (error) {
        this.isActive = false;
        // It may outlive the error, by a savepoint, and must not then seem to have run out.
        this.rows = undefined;
        await this.close();
        throw error;
      }
      this.position = 0;
      if (!this.batch) await this.close();
    }
    return this.batch;
  }

  async close(): Promise<void> {
    const { source } = this;
    this.source = this.batch = undefined;
    try {
      await source?.close();
    } finally {
      this.release?.();
    }
  }
}

/** A session's portals, which last until its transaction ends, unless they are held. The unnamed one is `''`. */
export class Portals {
  private readonly portals = new Map<string, { portal: Portal; number: number }>();
  private added = 0;
  /** Those before it are held from earlier transactions. */
  private firstOfTransaction = 0;

  find(name: string): Portal | undefined {
    return this.portals.get(name)?.portal;
  }

  named(name: string): Portal {
    const portal = this.find(name);
    if (portal) return portal;
    throw new SqlError('invalidCursorName', `portal "${name}" does not exist`);
  }

  /** `named`, in the words of SQL. */
  cursorNamed(name: string): Portal {
    const portal = this.find(name);
    if (portal) return portal;
    throw new SqlError('invalidCursorName', `cursor "${name}" does not exist`);
  }

  checkFree(name: string): void {
    if (!this.portals.has(name)) return;
    throw new SqlError('duplicateCursor', `cursor "${name}" already exists`);
  }

  async add(portal: Portal): Promise<void> {
    const { name } = portal;
    if (name !== '') this.checkFree(name);
    else if (this.portals.has(name)) await this.close(name);
    this.portals.set(name, { portal, number: this.added++ });
  }

  async close(name: string): Promise<void> {
    const portal = this.find(name);
    this.portals.delete(name);
    await portal?.close();
  }

  /** `close`, for SQL. */
  closeCursor(name: string): Promise<void> {
    if (!this.cursorNamed(name).isActive) return this.close(name);
    throw new SqlError('invalidCursorState', `cannot drop active portal "${name}"`);
  }

  /** Takes it off the list, and leaves it open. */
  forget(name: string): void {
    this.portals.delete(name);
  }

  list(): Portal[] {
    return [...this.portals.values()].map(({ portal }) => portal);
  }

  isReading(relationOid: number): boolean {
    return [...this.portals.values()].some(({ portal }) => portal.isReading(relationOid));
  }

  mark(): number {
    return this.added;
  }

  async closeSince(mark: number): Promise<void> {
    for (const [name, { number }] of this.portals) if (number >= mark) await this.close(name);
  }

  async prepareCommit(): Promise<void> {
    for (const [name, { portal }] of this.portals) await (portal.hold() ?? this.close(name));
  }

  noteCommit(): void {
    this.firstOfTransaction = this.added;
  }

  rollBack(): Promise<void> {
    return this.closeSince(this.firstOfTransaction);
  }

  /** But for those that are running the routine that asks. */
  async closeAll(): Promise<void> {
    for (const [name, { portal }] of this.portals) if (!portal.isActive) await this.close(name);
  }
}
