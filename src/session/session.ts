import type { BindingEnvironment } from '../binder/bound-statement.ts';
import { StatementState } from '../binder/scope.ts';
import { CatalogNames } from '../binder/types/object-names.ts';
import { type Catalog, currentSchema, temporarySchemaOf } from '../catalog/catalog.ts';
import type { ErrorReport } from '../errors/sql-error.ts';
import type { CallContext, SessionAccess } from '../functions/declaration.ts';
import type { MemoryBudget } from '../memory/arena.ts';
import { type ParsedStatement, parserRecovery } from '../parser/parse.ts';
import { parseOnce } from '../parser/parse-cache.ts';
import type { ExecutionControl } from '../qec/execution-control.ts';
import { clientMinMessages, MESSAGE_LEVELS } from '../settings/connection.ts';
import { type Options, optionsOf } from '../settings/options.ts';
import { Settings } from '../settings/settings.ts';
import type { Cluster } from '../storage/cluster/cluster.ts';
import type { Database } from '../storage/database.ts';
import type { RelationLock } from '../storage/locks/modes.ts';
import { currentTimestamp } from '../types/datetime/clock.ts';
import { dropTemporaryObjects } from './commands/temporary-objects.ts';
import { currentRowOf } from './cursors/current-row.ts';
import { listCursors } from './cursors/cursor.ts';
import { SessionDefinitions } from './definitions.ts';
import type { Interrupts } from './interrupts.ts';
import { SessionLocks } from './locks.ts';
import { Portals } from './portal.ts';
import { PreparedStatements } from './prepared-statements.ts';
import { SessionRoutines } from './routines/access.ts';
import { SessionSequences } from './sequences.ts';
import { TablesInUse } from './tables-in-use.ts';
import { TransactionControl } from './transaction-control.ts';

/** What all sessions of a database share. */
export interface Services {
  readonly database: Database;
  readonly cluster: Cluster;
  readonly execution: ExecutionControl;
  readonly budget: MemoryBudget;
  readonly workers: number;
}

export type NoticeLevel = 'debug' | 'log' | 'info' | 'notice' | 'warning';

/** Whom a session serves. */
export interface Client {
  readonly user: string;
  readonly database: string;
  readonly processId: number;
  readonly settings: Iterable<readonly [string, string]>;
  readonly interrupts: Interrupts;
  notify(level: NoticeLevel, report: ErrorReport): void;
  /** It has yet to read much of what it was sent. */
  isBehind(): boolean;
}

/** All that the server keeps for one client between its statements. It knows no protocol. */
export class Session {
  readonly statements = new PreparedStatements();
  readonly portals = new Portals();
  readonly sequences = new SessionSequences(() => this.transaction);
  readonly tablesInUse = new TablesInUse();
  readonly routines = new SessionRoutines(this);
  /** All the text that the client sent with the running statement. */
  queryText: string | undefined;
  readonly settings: Settings;
  readonly transaction: TransactionControl;
  readonly interrupts: Interrupts;
  readonly locks: SessionLocks;
  private readonly access: SessionAccess;
  private statementStart = currentTimestamp();

  constructor(
    readonly services: Services,
    private readonly client: Client,
  ) {
    this.interrupts = client.interrupts;
    this.settings = new Settings(client.user, client.settings);
    this.transaction = new TransactionControl(this);
    this.locks = new SessionLocks(this, client.processId);
    this.access = accessTo(this);
  }

  get processId(): number {
    return this.client.processId;
  }

  get isClientBehind(): boolean {
    return this.client.isBehind();
  }

  /** The transaction's, or between transactions the latest. */
  get catalog(): Catalog {
    return this.transaction.catalog ?? this.services.database.catalog;
  }

  get options(): Options {
    return optionsOf(this.settings);
  }

  async parse(sql: string): Promise<readonly ParsedStatement[]> {
    for (let wait = parserRecovery(); wait; wait = parserRecovery()) await wait;
    return parseOnce(sql);
  }

  /** Starts the clocks: those that functions read, and that of `statement_timeout`. */
  startStatement(): void {
    this.interrupts.check();
    this.statementStart = currentTimestamp();
    this.transaction.noteStatement(this.statementStart);
    this.routines.host.renewContext();
    this.interrupts.limitStatement(this.options.statementTimeout);
  }

  context(): CallContext {
    const { format, searchPath } = this.options;
    const { catalog, startTime } = this.transaction;
    // Field by field, because a spread here is the costliest step of a short statement.
    return {
      timeZone: format.timeZone,
      dateStyle: format.dateStyle,
      dateOrder: format.dateOrder,
      intervalStyle: format.intervalStyle,
      extraFloatDigits: format.extraFloatDigits,
      byteaOutput: format.byteaOutput,
      transactionStart: startTime,
      statementStart: this.statementStart,
      user: this.client.user,
      database: this.client.database,
      currentSchema: catalog ? currentSchema(catalog, searchPath) : null,
      processId: this.client.processId,
      session: this.access,
    };
  }

  /** For a statement that has taken its snapshot. */
  bindingEnvironment(
    parameterTypes?: readonly number[],
    locks?: RelationLock[],
  ): BindingEnvironment {
    const { catalog } = this.transaction.storage;
    return {
      catalog,
      searchPath: this.options.searchPath,
      context: this.context(),
      parameterTypes,
      locks,
    };
  }

  notify(level: NoticeLevel, report: ErrorReport): void {
    const least = this.settings.get(clientMinMessages);
    const rank =
      level === 'info' ? Infinity : MESSAGE_LEVELS.indexOf(level === 'debug' ? 'debug1' : level);
    if (rank < MESSAGE_LEVELS.indexOf(least)) return;
    this.client.notify(level, report);
  }

  /** Rolls back what is open, and gives up its locks and its temporary objects. */
  async close(): Promise<void> {
    const { transaction, services, client } = this;
    await transaction.rollback();
    await this.portals.closeAll();
    this.locks.unlockAll();
    if (!services.database.catalog.schemas.has(temporarySchemaOf(client.processId))) return;
    try {
      transaction.withoutSnapshot();
      await dropTemporaryObjects(this);
      await transaction.commit();
    } finally {
      await transaction.rollback();
    }
  }
}

function accessTo(session: Session): SessionAccess {
  const { settings, sequences, locks } = session;
  return {
    definitions: new SessionDefinitions(session),
    names: new CatalogNames(() => {
      const { catalog, options } = session;
      return new StatementState({
        catalog,
        searchPath: options.searchPath,
        context: session.context(),
      });
    }),
    sequences,
    advisoryLocks: locks,
    routines: session.routines,
    cursors: () => listCursors(session),
    preparedStatements: () => session.statements.list(),
    currentRowOf: (cursor, tableOid) => currentRowOf(cursor, tableOid, session),
    showSetting: (name, missingOk) =>
      missingOk && !settings.find(name) ? null : settings.show(settings.named(name)),
    changeSetting(name, value, local) {
      const setting = settings.findOrCreate(name);
      settings.change(setting, value ?? undefined, local);
      return settings.show(setting);
    },
  };
}
