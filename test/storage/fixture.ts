import { type Table, withoutRelation, withRelation } from '../../src/catalog/catalog.ts';
import { CopyFrom } from '../../src/copy/copy-from.ts';
import { copyJobs } from '../../src/copy/jobs.ts';
import type { CopyOptions } from '../../src/copy/options.ts';
import { Arena, MemoryBudget } from '../../src/memory/arena.ts';
import { Region } from '../../src/memory/region.ts';
import { Database } from '../../src/storage/database.ts';
import { batchesOf, readMorsel, type TableSnapshot } from '../../src/storage/scan.ts';
import type { Transaction } from '../../src/storage/transaction.ts';
import { DEFAULT_FORMAT } from '../../src/types/definition.ts';
import { findTypeByName } from '../../src/types/registry.ts';
import { type SqlType, sqlType } from '../../src/types/sql-type.ts';
import type { Value } from '../../src/types/value.ts';
import { valueReader, vectorOf } from '../../src/vectors/values.ts';

export const CONTEXT = {
  ...DEFAULT_FORMAT,
  statementStart: 0n,
  user: 'postgres',
  database: 'postgres',
  currentSchema: 'public',
  processId: 1,
};

export const TEXT_FORMAT: CopyOptions = {
  format: 'text',
  delimiter: '\t',
  quote: '"',
  escape: '"',
  nullText: '\\N',
  header: false,
  forceQuote: [],
  forceNotNull: [],
  forceNull: [],
};

export const CSV_FORMAT: CopyOptions = {
  ...TEXT_FORMAT,
  format: 'csv',
  delimiter: ',',
  nullText: '',
};

/** From a catalog name such as `numeric(15,2)`. */
export function typeNamed(text: string): SqlType {
  const [name, ...numbers] = text.split(/[(,)]/).filter(Boolean);
  const { oid, modifiers } = findTypeByName(name);
  return numbers.length ? sqlType(oid, modifiers.encode(numbers.map(Number))) : sqlType(oid);
}

/** A database whose jobs run on this thread, out of order, with inputs and outputs cloned. */
export class TestDatabase {
  readonly budget: MemoryBudget;
  readonly database: Database;
  jobsRun = 0;

  constructor(limitBytes?: number) {
    this.budget = new MemoryBudget(limitBytes);
    this.database = new Database({ budget: this.budget, runJob: this.runJob });
  }

  runJob = async (name, input) => {
    const copy = structuredClone(input);
    await new Promise((resolve) => setTimeout(resolve, this.jobsRun++ % 2 === 0 ? 5 : 0));
    return structuredClone(copyJobs[name](copy));
  };

  begin(isolation?): Transaction {
    const transaction = this.database.begin({ isolation });
    transaction.startStatement();
    return transaction;
  }

  async run<T>(work: (transaction: Transaction) => T): Promise<Awaited<T>> {
    const transaction = this.begin();
    try {
      const result = await work(transaction);
      transaction.commit();
      return result;
    } finally {
      transaction.rollback();
    }
  }

  create(types: readonly string[], name?: string): Promise<Table> {
    return this.run((transaction) => createTable(transaction, types, name));
  }

  insert(table: Table, rows: readonly Value[][]): Promise<number> {
    return this.run((transaction) => insert(transaction, table, rows));
  }

  rows(table: Table): Promise<Value[][]> {
    return this.run((transaction) => scan(transaction, table));
  }

  copy(table: Table, pieces: Iterable<Uint8Array>, options = TEXT_FORMAT, rest = {}) {
    return this.run(async (transaction) => {
      const positions = table.columns.map((_, position) => position);
      const target = { table, positions, defaults: [], options, context: CONTEXT, ...rest };
      const copy = new CopyFrom({ ...target, transaction, runJob: this.runJob });
      for (const piece of pieces) await copy.write(piece);
      return copy.end();
    });
  }

  /** Gives the bytes that were never returned to the budget. */
  async close(): Promise<number> {
    await this.database.close();
    const leaked = this.budget.usedBytes;
    this.budget.dispose();
    return leaked;
  }
}

/** Columns are named a, b, c and so on. A type that ends in `!` is NOT NULL. */
export function createTable(transaction: Transaction, types: readonly string[], name?: string) {
  const { catalog } = transaction;
  const columns = types.map((type, position) => ({
    name: String.fromCharCode(97 + position),
    type: typeNamed(type.replace('!', '')),
    notNull: type.endsWith('!'),
  }));
  const oid = catalog.nextOid;
  const table: Table = { kind: 'table', oid, schema: 'public', name: name ?? `t${oid}`, columns };
  transaction.changeCatalog(withRelation(catalog, table));
  return table;
}

export function dropTable(transaction: Transaction, table: Table): void {
  transaction.changeCatalog(withoutRelation(transaction.catalog, table));
}

export async function insert(transaction: Transaction, table: Table, rows: readonly Value[][]) {
  const budget = new MemoryBudget();
  const arena = Arena.create(budget);
  try {
    const region = Region.create(arena);
    const vectors = table.columns.map(({ type }, position) =>
      vectorOf(
        rows.map((row) => row[position]),
        type,
        region,
      ),
    );
    const writer = transaction.openWriter(table);
    for (const batch of batchesOf(vectors, 0, rows.length)) await writer.append(batch);
    return await writer.finish();
  } finally {
    arena.dispose();
    budget.dispose();
  }
}

export function openScan(transaction: Transaction, table: Table, bounds = []): TableSnapshot {
  const positions = table.columns.map((_, position) => position);
  return structuredClone(transaction.openScan(table.oid, positions, bounds));
}

export function readRows(snapshot: TableSnapshot, table: Table): Value[][] {
  const rows = [];
  for (let morsel = 0; morsel < snapshot.morselCount; morsel++) {
    for (const { vectors, count } of readMorsel(snapshot, morsel)) {
      const readers = vectors.map((vector, index) =>
        valueReader(vector, table.columns[index].type),
      );
      for (let row = 0; row < count; row++) rows.push(readers.map((read) => read(row)));
    }
  }
  return rows;
}

/** As a new statement. */
export function scan(transaction: Transaction, table: Table): Value[][] {
  transaction.startStatement();
  return readRows(openScan(transaction, table), table);
}

export function series<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}
