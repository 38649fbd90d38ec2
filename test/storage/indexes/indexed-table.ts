import { onTestFinished } from 'vitest';
import { Arena, MemoryBudget } from '../../../src/memory/arena.ts';
import { Workspace } from '../../../src/memory/workspace.ts';
import { ColumnFactory } from '../../../src/plan/expression.ts';
import { BlockStore } from '../../../src/storage/block-store.ts';
import { GroupStore } from '../../../src/storage/groups/group-store.ts';
import { sealRowGroup } from '../../../src/storage/groups/row-group.ts';
import { rangesOf } from '../../../src/storage/indexes/conditions.ts';
import { RangeReader } from '../../../src/storage/indexes/cursor.ts';
import { IndexStore } from '../../../src/storage/indexes/index-store.ts';
import { entryCount } from '../../../src/storage/indexes/run.ts';
import { TableStore } from '../../../src/storage/tables/table-store.ts';
import { INTEGER, TEXT } from '../../../src/types/sql-type.ts';
import { vectorOf } from '../../../src/vectors/values.ts';
import { runJob } from '../../../src/workers/jobs.ts';
import { DIRECTORY } from '../groups/shelf.ts';

const TYPES = [INTEGER, TEXT];

/** So small that a few hundred rows reach every path. */
const LIMITS = {
  leafEntries: 4,
  tailEntries: 24,
  groupEntries: 40,
  groupBytes: 900,
  pieceGroups: 3,
};

const TABLE = {
  kind: 'table',
  columns: TYPES.map((type, at) => ({ name: `c${at}`, number: at + 1, type })),
  nextColumnNumber: 3,
};

const factory = new ColumnFactory();
const COLUMNS = TYPES.map((type) => factory.create('key', type));
export const SOURCE = { table: TABLE, bound: { columns: COLUMNS, keys: COLUMNS } };

const KEYS = [
  { type: INTEGER, descending: false, nullsFirst: false },
  { type: TEXT, descending: true, nullsFirst: true },
];

/** A table of an integer and a text, with an index on both. Every change commits at once. */
export class IndexedTable {
  /** The key of each live row. */
  readonly live = new Map();
  /** What would be freed once the running statements end. */
  readonly retired = [];
  /** A job throws this instead of running, if it gives an error. */
  sabotage = () => undefined;
  readonly budget = new MemoryBudget();
  readonly arena = Arena.create(this.budget);
  readonly host;
  readonly rows;
  index;
  private clock = 1;

  constructor(disk?, nullsNotDistinct = false) {
    const run = async (name, input) => {
      const error = this.sabotage(name);
      if (error) throw error;
      return structuredClone(runJob(name, structuredClone(input)));
    };
    const files = disk && { directory: DIRECTORY, fileSystem: disk };
    this.host = {
      blocks: new BlockStore(this.arena),
      groups: new GroupStore({ budget: this.budget, runJob: run, ...files }),
      limitBytes: this.budget.limitBytes,
      runJob: run,
      retire: (free) => this.retired.push(free),
      horizon: () => this.clock,
    };
    this.rows = new TableStore(this.host);
    this.index = this.newIndex(nullsNotDistinct);
    onTestFinished(async () => {
      await this.index.dispose();
      await this.host.groups.close();
      this.arena.dispose();
      this.budget.dispose();
    });
  }

  get entryCount() {
    return entryCount(this.index.runs.flat()) + this.index.tail.count;
  }

  newIndex(nullsNotDistinct = false) {
    return new IndexStore(this.host, { keys: KEYS, nullsNotDistinct }, this.rows, LIMITS);
  }

  insert(key) {
    const row = this.rows.insert(TABLE, key, ++this.clock);
    this.index.insert(key, row);
    this.live.set(row, key);
    return row;
  }

  delete(row) {
    this.rows.delete(row, ++this.clock);
    this.rows.stampDeleted(row, this.clock);
    this.live.delete(row);
  }

  /** Tells the index nothing. */
  attach(keys) {
    const workspace = new Workspace(this.arena);
    const vectors = TYPES.map((type, at) =>
      vectorOf(
        keys.map((key) => key[at]),
        type,
        workspace.region,
      ),
    );
    const task = { arena: this.arena.handle, types: TYPES, vectors, rowCount: keys.length };
    const group = this.host.groups.adopt(sealRowGroup(task));
    workspace.dispose();
    const [range] = this.rows.attach(TABLE, [group], ++this.clock);
    keys.forEach((key, at) => this.live.set(range.first + at, key));
    return range;
  }

  async load(keys) {
    const range = this.attach(keys);
    await this.index.addRows(SOURCE, [range]);
    return range;
  }

  async settle() {
    while (await this.rows.upkeep(TABLE));
    await this.index.upkeep();
  }

  endStatements() {
    for (const free of this.retired.splice(0)) free();
  }

  /** Dead rows too, read a few at a time. */
  read(conditions = { prefix: [] }, backward = false, { runs } = this.index.scan()) {
    const found = [];
    for (const range of rangesOf(conditions, this.index.order, backward)) {
      const reader = new RangeReader(runs, range, this.index.order, backward);
      while (reader.fill(found, found.length + 7));
    }
    return found;
  }

  /** The live rows in the index's order, worked out without the index's own comparisons. */
  expected() {
    const compareText = (left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right));
    const nullsLast = (left, right, compare) =>
      left === null || right === null ? (left === null) - (right === null) : compare(left, right);
    const entries = [...this.live].sort(
      ([leftRow, left], [rightRow, right]) =>
        nullsLast(left[0], right[0], (first, second) => first - second) ||
        nullsLast(right[1], left[1], compareText) ||
        leftRow - rightRow,
    );
    return entries.map(([row]) => row);
  }
}
