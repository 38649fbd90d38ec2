/** Sends statements by the simple protocol, and reports exactly what came back. */
import pg from 'pg';
import type { Outcome, Result } from '../agreement/outcome.ts';

const STATEMENT_LIMIT_MILLISECONDS = 20_000;

export class Connection {
  private isLost = false;

  private constructor(private readonly client: pg.Client) {
    client.on('error', () => (this.isLost = true));
    client.on('end', () => (this.isLost = true));
  }

  static async open(url: string): Promise<Connection> {
    const client = new pg.Client(url);
    const connection = new Connection(client);
    await client.connect();
    return connection;
  }

  /** @param input What a `COPY FROM STDIN` among the statements reads. */
  async run(sql: string, input = ''): Promise<Outcome> {
    if (this.isLost) return { error: 'lost', message: 'the connection has ended' };
    const giveUp = () => this.client.connection.stream.destroy(new Error('no answer came'));
    const deadline = setTimeout(giveUp, STATEMENT_LIMIT_MILLISECONDS);
    const outcome = await new Promise<Outcome>((resolve) =>
      this.client.query(new Exchange(sql, input, resolve)),
    );
    clearTimeout(deadline);
    return outcome;
  }

  async close(): Promise<void> {
    if (!this.isLost) await this.client.end();
  }
}

/** What `pg` can send during a COPY, which its type declarations leave out. */
interface CopyingConnection extends pg.Connection {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/** One query message and its answers. `pg` calls the handlers, by these names. */
class Exchange implements pg.Submittable {
  private readonly results: Result[] = [];
  private columns: string[] = [];
  private rows: (string | null)[][] = [];

  constructor(
    private readonly sql: string,
    private readonly input: string,
    private readonly finish: (outcome: Outcome) => void,
  ) {}

  submit(connection: pg.Connection): void {
    connection.query(this.sql);
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.columns = fields.map(({ name, dataTypeID }) => `${name}:${dataTypeID}`);
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    this.rows.push(fields);
  }

  handleCopyInResponse(connection: CopyingConnection): void {
    connection.sendCopyFromChunk(Buffer.from(this.input));
    connection.endCopyFrom();
  }

  handleCopyData({ chunk }: { chunk: Buffer }): void {
    const lines = chunk.toString().replace(/\n$/, '').split('\n');
    for (const line of lines) this.rows.push([line]);
  }

  handleCommandComplete({ text: tag }: { text: string }): void {
    const rows = this.rows.map((row) => JSON.stringify(row)).sort();
    this.results.push({ tag, columns: this.columns, rows });
    this.columns = [];
    this.rows = [];
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' });
  }

  handleError(error: Error): void {
    const code = error instanceof pg.DatabaseError ? error.code : undefined;
    this.finish({ error: code ?? 'lost', message: error.message });
  }

  handleReadyForQuery(): void {
    this.finish({ results: this.results });
  }
}
