import {
  DuckDBInstance,
  DuckDBTypeId,
  quotedString,
  type DuckDBConnection,
  type DuckDBResultReader,
} from '@duckdb/node-api';
import { FIELD_SEPARATOR, type Table } from '../suite.ts';
import type { Column, Engine, Execution } from './engine.ts';

const KINDS = new Map<DuckDBTypeId, Column['kind']>([
  [DuckDBTypeId.SMALLINT, 'decimal'],
  [DuckDBTypeId.INTEGER, 'decimal'],
  [DuckDBTypeId.BIGINT, 'decimal'],
  [DuckDBTypeId.HUGEINT, 'decimal'],
  [DuckDBTypeId.DECIMAL, 'decimal'],
  [DuckDBTypeId.FLOAT, 'float'],
  [DuckDBTypeId.DOUBLE, 'float'],
]);

/** DuckDB, in memory and in this process. */
export class DuckDbEngine implements Engine {
  readonly name = 'DuckDB';

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
  ) {}

  static async open(threads: number): Promise<DuckDbEngine> {
    const instance = await DuckDBInstance.create(':memory:', {
      threads: String(threads),
      autoinstall_known_extensions: 'false',
    });
    return new DuckDbEngine(instance, await instance.connect());
  }

  async load({ name, definition, path }: Table): Promise<void> {
    await this.connection.run(definition);
    await this.connection.run(
      `COPY ${name} FROM ${quotedString(path)}
        (FORMAT csv, DELIMITER '${FIELD_SEPARATOR}', HEADER false, AUTO_DETECT false)`,
    );
  }

  async run(sql: string): Promise<Execution> {
    const start = performance.now();
    const reader = await this.connection.runAndReadAll(sql);
    const values = reader.getRows();
    const milliseconds = performance.now() - start;
    const rows = values.map((row) => row.map((value) => (value === null ? null : String(value))));
    return { milliseconds, answer: { columns: columnsOf(reader), rows } };
  }

  close(): Promise<void> {
    this.connection.closeSync();
    this.instance.closeSync();
    return Promise.resolve();
  }
}

function columnsOf(reader: DuckDBResultReader): Column[] {
  return reader
    .columnNames()
    .map((name, index) => ({ name, kind: KINDS.get(reader.columnTypeId(index)) ?? 'text' }));
}
