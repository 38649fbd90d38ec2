import { randomBytes } from 'node:crypto';
import { WireEngine } from './wire.ts';

/** A database that lasts for one run, so that the server's own tables are left alone. */
export class ScratchDatabase {
  readonly url: string;
  private readonly name = `midas_bench_${randomBytes(4).toString('hex')}`;

  private constructor(private readonly serverUrl: string) {
    const url = new URL(serverUrl);
    url.pathname = `/${this.name}`;
    this.url = url.href;
  }

  static async create(serverUrl: string): Promise<ScratchDatabase> {
    const database = new ScratchDatabase(serverUrl);
    await database.administer(`CREATE DATABASE ${database.name}`);
    return database;
  }

  close(): Promise<void> {
    return this.administer(`DROP DATABASE ${this.name} WITH (FORCE)`);
  }

  private async administer(sql: string): Promise<void> {
    const engine = await WireEngine.connect('PostgreSQL', this.serverUrl);
    try {
      await engine.run(sql);
    } finally {
      await engine.close();
    }
  }
}
