import { DuckDbEngine } from './duckdb.ts';
import type { Engine } from './engine.ts';
import { ServerProcess } from './server-process.ts';
import { WireEngine } from './wire.ts';

interface Closable {
  close(): Promise<void>;
}

/** Opens a run's servers and connections, and closes them all at its end, the newest first. */
export class Fleet {
  private readonly members: Closable[] = [];

  async startServer(workers: number): Promise<ServerProcess> {
    return this.keep(await ServerProcess.start(workers));
  }

  async connect(name: string, server: ServerProcess): Promise<Engine> {
    return this.keep(await WireEngine.connect(name, server.url));
  }

  async openDuckDb(threads: number): Promise<Engine> {
    return this.keep(await DuckDbEngine.open(threads));
  }

  async close(): Promise<void> {
    for (const member of this.members.splice(0).reverse()) await member.close();
  }

  private keep<Member extends Closable>(member: Member): Member {
    this.members.push(member);
    return member;
  }
}
