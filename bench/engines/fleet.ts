import type { ServerSettings } from '../flags.ts';
import { DataDirectory } from './data-directory.ts';
import { DuckDbEngine } from './duckdb.ts';
import type { Engine } from './engine.ts';
import { ScratchDatabase } from './scratch-database.ts';
import { ServerProcess } from './server-process.ts';
import { WireEngine } from './wire.ts';

interface Closable {
  close(): Promise<void>;
}

/** Opens a run's servers, directories and connections, and closes them all at its end, the newest first. */
export class Fleet {
  private readonly members: Closable[] = [];
  private closing: Promise<void> | undefined;

  async startServer(settings: ServerSettings): Promise<ServerProcess> {
    const { dataParent } = settings;
    const directory =
      dataParent === undefined ? undefined : this.keep(new DataDirectory(dataParent));
    return this.keep(await ServerProcess.start(settings, directory));
  }

  /** Another server on the data of one that has stopped. */
  async restart({ settings, directory }: ServerProcess): Promise<ServerProcess> {
    return this.keep(await ServerProcess.start(settings, directory));
  }

  async createDatabase(serverUrl: string): Promise<ScratchDatabase> {
    return this.keep(await ScratchDatabase.create(serverUrl));
  }

  async connect(name: string, server: { readonly url: string }): Promise<Engine> {
    return this.keep(await WireEngine.connect(name, server.url));
  }

  async openDuckDb(threads: number): Promise<Engine> {
    return this.keep(await DuckDbEngine.open(threads));
  }

  close(): Promise<void> {
    return (this.closing ??= this.closeMembers());
  }

  private async closeMembers(): Promise<void> {
    for (const member of this.members.splice(0).reverse()) await member.close();
  }

  private keep<Member extends Closable>(member: Member): Member {
    this.members.push(member);
    return member;
  }
}
