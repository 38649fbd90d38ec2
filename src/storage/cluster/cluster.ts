/**
 * A server's databases, and who is connected to each. PostgreSQL calls this a cluster.
 *
 * 1. A change is on disk, in the registry, before it is made in memory. One runs at a time.
 * 2. A failed save may have reached the disk all the same. So a database whose DROP failed takes no
 *    session, and thus no commit, until a registry that lists it has been saved.
 * 3. While a database is being dropped or renamed, new sessions wait for the outcome.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { SqlError, unsupported } from '../../errors/sql-error.ts';
import type { Database } from '../database.ts';
import type { DataDirectory } from './data-directory.ts';
import {
  allInTurn,
  type DatabaseServices,
  type OpenDatabase,
  openInMemory,
  openOnDisk,
} from './open-database.ts';
import { type DatabaseDefinition, type DatabaseProperties, FIRST_REGISTRY } from './registry.ts';

/** As in PostgreSQL: a client that has just disconnected may not have been noticed yet. */
const LEAVING_MILLISECONDS = 5000;
const POLL_MILLISECONDS = 10;

export interface Visitor {
  terminate(reason: SqlError): void;
}

export interface Visit {
  readonly database: Database;
  readonly definition: DatabaseDefinition;
  /** Once the session has let go of everything. */
  leave(): void;
}

/** How to get a database's sessions out of the way. */
export interface Eviction {
  readonly force: boolean;
  checkInterrupts(): void;
}

interface Member {
  definition: DatabaseDefinition;
  readonly open: OpenDatabase;
  readonly visitors: Set<Visitor>;
  /** While it is being dropped or renamed. Never fails. */
  closed?: Promise<unknown>;
  mayBeUnlisted?: boolean;
}

export class Cluster {
  private readonly members = new Set<Member>();
  private lastChange: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly services: DatabaseServices,
    private readonly directory: DataDirectory | undefined,
    private nextOid: number,
  ) {}

  /** Recovers every database. Without a directory they are in memory. */
  static async open(services: DatabaseServices, directory?: DataDirectory): Promise<Cluster> {
    const { nextOid, databases } = (await directory?.open()) ?? FIRST_REGISTRY;
    const cluster = new Cluster(services, directory, nextOid);
    try {
      for (const definition of databases) cluster.members.add(await cluster.openMember(definition));
      return cluster;
    } catch (error) {
      await allInTurn(...[...cluster.members].map((member) => () => member.open.abandon()));
      throw error;
    }
  }

  get definitions(): DatabaseDefinition[] {
    return [...this.members].map(({ definition }) => definition);
  }

  async visit(name: string, visitor: Visitor): Promise<Visit> {
    for (;;) {
      const member = this.memberNamed(name);
      if (member.closed) await member.closed;
      else if (member.mayBeUnlisted) await this.inTurn(() => this.save(this.definitions));
      else return admit(member, visitor);
    }
  }

  /** Empty, or a copy of the database named `template`. */
  create(properties: DatabaseProperties, template?: string): Promise<void> {
    return this.inTurn(async () => {
      this.checkFree(properties.name);
      const definition = { oid: this.nextOid++, ...properties };
      await this.makeFolder(definition.oid, template);
      const member = await this.openMember(definition);
      try {
        await this.save([...this.definitions, definition]);
      } catch (error) {
        // The folder stays for the next start to keep or remove, as the registry then says.
        await member.open.abandon();
        throw error;
      }
      this.members.add(member);
    });
  }

  alter(name: string, change: (old: DatabaseDefinition) => DatabaseDefinition): Promise<void> {
    return this.inTurn(async () => {
      const member = this.memberNamed(name);
      const changed = change(member.definition);
      if (changed.name !== name) this.checkFree(changed.name);
      await this.save(this.definitions.map((old) => (old === member.definition ? changed : old)));
      member.definition = changed;
    });
  }

  rename(name: string, newName: string, eviction: Eviction): Promise<void> {
    return this.whileEmpty(name, eviction, () =>
      this.alter(name, (old) => ({ ...old, name: newName })),
    );
  }

  drop(name: string, eviction: Eviction): Promise<void> {
    return this.whileEmpty(name, eviction, (member) =>
      this.inTurn(async () => {
        const { definition, open } = member;
        await this.save(this.definitions.filter((other) => other !== definition)).catch(
          (error: unknown) => {
            member.mayBeUnlisted = true;
            throw error;
          },
        );
        this.members.delete(member);
        const remove = () => this.directory?.folderOf(definition.oid).remove();
        await allInTurn(() => open.abandon(), remove).catch(this.services.report);
      }),
    );
  }

  /** Of every database. */
  checkpoint(): Promise<void> {
    const each = () => [...this.members].map((member) => () => member.open.checkpoint());
    return this.inTurn(() => allInTurn(...each()));
  }

  /** After the last session, while jobs can still run. */
  close(): Promise<void> {
    const each = () => [...this.members].map((member) => () => member.open.close());
    return this.inTurn(() => allInTurn(...each()));
  }

  private async makeFolder(oid: number, template: string | undefined): Promise<void> {
    const folder = this.directory?.folderOf(oid);
    const source = template === undefined ? undefined : this.memberNamed(template).open;
    if (source && !source.copyTo) throw unsupported('copying a database that is in memory');
    if (!folder) return;
    try {
      await (source?.copyTo ? source.copyTo(folder) : folder.create());
    } catch (error) {
      // A full disk wants the room back.
      await folder.remove().catch(this.services.report);
      throw error;
    }
  }

  private async openMember(definition: DatabaseDefinition): Promise<Member> {
    const folder = this.directory?.folderOf(definition.oid);
    const open = await (folder ? openOnDisk(folder, this.services) : openInMemory(this.services));
    return { definition, open, visitors: new Set() };
  }

  private memberNamed(name: string): Member {
    const member = [...this.members].find(({ definition }) => definition.name === name);
    if (member) return member;
    throw new SqlError('invalidCatalogName', `database "${name}" does not exist`);
  }

  private checkFree(name: string): void {
    if (!this.definitions.some((definition) => definition.name === name)) return;
    throw new SqlError('duplicateDatabase', `database "${name}" already exists`);
  }

  private async save(databases: readonly DatabaseDefinition[]): Promise<void> {
    await this.directory?.save({ nextOid: this.nextOid, databases });
    for (const member of this.members) member.mayBeUnlisted = false;
  }

  private inTurn(change: () => Promise<void>): Promise<void> {
    const result = this.lastChange.then(change);
    this.lastChange = result.catch(() => undefined);
    return result;
  }

  private async whileEmpty(
    name: string,
    eviction: Eviction,
    work: (member: Member) => Promise<void>,
  ): Promise<void> {
    let member = this.memberNamed(name);
    for (; member.closed; member = this.memberNamed(name)) await member.closed;
    const result = evict(member, eviction).then(() => work(member));
    member.closed = result.catch(() => undefined).then(() => (member.closed = undefined));
    return result;
  }
}

function admit({ definition, open, visitors }: Member, visitor: Visitor): Visit {
  if (!definition.allowsConnections) {
    const message = `database "${definition.name}" is not currently accepting connections`;
    throw new SqlError('objectNotInPrerequisiteState', message);
  }
  visitors.add(visitor);
  return { database: open.database, definition, leave: () => visitors.delete(visitor) };
}

async function evict({ definition, visitors }: Member, eviction: Eviction): Promise<void> {
  const reason = 'terminating connection due to administrator command';
  for (const visitor of eviction.force ? visitors : []) {
    visitor.terminate(new SqlError('adminShutdown', reason));
  }
  const deadline = performance.now() + LEAVING_MILLISECONDS;
  while (visitors.size > 0) {
    eviction.checkInterrupts();
    if (performance.now() > deadline) throw inUse(definition.name, visitors.size);
    await sleep(POLL_MILLISECONDS);
  }
}

function inUse(name: string, count: number): SqlError {
  const sessions = count === 1 ? 'is 1 other session' : `are ${count} other sessions`;
  return new SqlError('objectInUse', `database "${name}" is being accessed by other users`, {
    detail: `There ${sessions} using the database.`,
  });
}
