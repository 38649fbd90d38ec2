import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { FIELD_SEPARATOR, type Table } from '../suite.ts';
import type { Cell, Column, Engine, Execution } from './engine.ts';

const { builtins } = pg.types;
const KINDS = new Map<number, Column['kind']>([
  [builtins.INT2, 'decimal'],
  [builtins.INT4, 'decimal'],
  [builtins.INT8, 'decimal'],
  [builtins.NUMERIC, 'decimal'],
  [builtins.FLOAT4, 'float'],
  [builtins.FLOAT8, 'float'],
  [builtins.BPCHAR, 'padded'],
]);

/** Values stay the server's own text, so that no digit is lost before they are compared. */
const KEEP_TEXT = { getTypeParser: () => (text: string) => text };

/** One connection to any server that speaks PostgreSQL's protocol. */
export class WireEngine implements Engine {
  private constructor(
    readonly name: string,
    private readonly client: pg.Client,
  ) {}

  static async connect(name: string, url: string): Promise<WireEngine> {
    const client = new pg.Client({ connectionString: url, types: KEEP_TEXT });
    // A lost connection also fails the running or next query, which is where it is reported.
    client.on('error', () => undefined);
    await client.connect();
    return new WireEngine(name, client);
  }

  async load({ name, definition, path }: Table): Promise<void> {
    await this.client.query(definition);
    const copy = copyFrom(`COPY ${name} FROM STDIN (DELIMITER '${FIELD_SEPARATOR}')`);
    await pipeline(createReadStream(path), this.client.query(copy));
  }

  async run(sql: string): Promise<Execution> {
    const start = performance.now();
    const { fields, rows } = await this.client.query<Cell[]>({ text: sql, rowMode: 'array' });
    const milliseconds = performance.now() - start;
    const columns = fields.map(({ name, dataTypeID }) => ({
      name,
      kind: KINDS.get(dataTypeID) ?? 'text',
    }));
    return { milliseconds, answer: { columns, rows } };
  }

  close(): Promise<void> {
    return this.client.end();
  }
}
