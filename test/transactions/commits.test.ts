/** A database under a log that answers only when the test says so. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { bindIndex } from '../../src/binder/table-rules.ts';
import { withoutRelation, withRelation } from '../../src/catalog/catalog.ts';
import { MemoryBudget } from '../../src/memory/arena.ts';
import { Database } from '../../src/storage/database.ts';
import { GroupStore } from '../../src/storage/groups/group-store.ts';
import { INTEGER } from '../../src/types/sql-type.ts';
import { runJob as runInline } from '../../src/workers/jobs.ts';

class HeldJournal {
  readonly waiting = [];
  hasUnsyncedSequences = false;

  commit(record, { synchronous }, publish) {
    return new Promise<void>((resolve, reject) => {
      const accept = () => resolve(publish());
      this.waiting.push({ record, synchronous, accept, reject });
    });
  }

  async next() {
    await vi.waitUntil(() => this.waiting.length > 0, { interval: 1 });
    return this.waiting.shift();
  }

  checkWritable() {}
}

function defineTable(transaction, name, extra = {}) {
  const { catalog } = transaction;
  const columns = [{ name: 'n', type: INTEGER, number: 1, notNull: false }];
  const identity = { oid: catalog.nextOid, storageId: catalog.nextOid, schema: 'public', name };
  const parts = { columns, nextColumnNumber: 2, constraints: [], indexes: [], ...extra };
  const table = { kind: 'table', ...identity, ...parts };
  transaction.changeCatalog(withRelation(catalog, table));
  return table;
}

async function openDatabase() {
  const budget = new MemoryBudget(64 * 2 ** 20);
  const runJob = async (name, input) => runInline(name, input);
  const [groups, journal, report] = [
    new GroupStore({ budget, runJob }),
    new HeldJournal(),
    vi.fn(),
  ];
  const database = await Database.open({ budget, runJob, groups, journal, report, bindIndex });
  onTestFinished(async () => {
    await database.close();
    await groups.close();
    expect(budget.usedBytes).toBe(0);
    budget.dispose();
  });
  const begin = (modes = {}) => {
    const transaction = database.begin(modes);
    transaction.startStatement();
    return transaction;
  };
  const commit = async (transaction, options = {}) => {
    const committed = transaction.commit(options);
    const entry = await journal.next();
    entry.accept();
    await committed;
    return entry;
  };
  const creator = begin();
  const table = defineTable(creator, 't');
  const row = creator.insertRow(table, [1]);
  await commit(creator);
  return { database, journal, report, begin, commit, table, row };
}

test('a commit is unseen, and keeps its locks, until the log has it', async () => {
  const { journal, begin, table, row } = await openDatabase();
  const writer = begin();
  const successor = writer.updateRow(table, row, [2]);
  const committed = writer.commit();
  const entry = await journal.next();
  writer.rollback();
  const other = begin();
  expect(other.isVisible(table, successor)).toBe(false);
  expect(other.lockRow(table, row, 'share', 'skip')).toEqual({ outcome: 'skipped' });
  const locked = other.lockRow(table, row, 'update', 'wait');
  entry.accept();
  await committed;
  expect(await locked).toEqual({ outcome: 'locked', row: successor, changed: true });
  expect([other.isVisible(table, row), begin().isVisible(table, row)]).toEqual([true, false]);
});

test('a commit that the log refuses is rolled back whole', async () => {
  const { database, journal, begin, commit, table, row } = await openDatabase();
  const [refused, next] = [begin(), begin()];
  refused.deleteRow(table, row);
  defineTable(refused, 'refused');
  next.startStatement();
  defineTable(next, 'next');
  const failure = refused.commit().catch((error) => error.message);
  (await journal.next()).reject(new Error('disk full'));
  await commit(next);
  expect(await failure).toBe('disk full');
  expect([...database.catalog.relations.values()].map(({ name }) => name)).toEqual(['t', 'next']);
  expect(begin().lockRow(table, row, 'update', 'nowait')).toMatchObject({ row, changed: false });
});

test('a record has nothing that was rolled back, dropped or temporary', async () => {
  const { begin, commit, table, row } = await openDatabase();
  const writer = begin();
  const kept = writer.insertRow(table, [2]);
  const savepoint = writer.savepoint();
  writer.updateRow(table, row, [3]);
  writer.rollBackTo(savepoint);
  writer.insertRow(defineTable(writer, 'scratch', { temporary: true }), [4]);
  const dropped = defineTable(writer, 'dropped');
  writer.insertRow(dropped, [5]);
  writer.changeCatalog(withoutRelation(writer.catalog, dropped));
  const { record, synchronous } = await commit(writer, { synchronous: false });
  const inserted = [{ row: kept, values: [2] }];
  expect(record.tables).toEqual([{ table, inserted, attached: [], deleted: [] }]);
  expect(synchronous).toBe(false);
});

test('a large record reads its rows from the table, and is synchronous', async () => {
  const { begin, commit, table } = await openDatabase();
  const writer = begin();
  const numbers = Array.from({ length: 5000 }, (_, number) => number);
  for (const number of numbers) writer.insertRow(table, [number]);
  const { record, synchronous } = await commit(writer, { synchronous: false });
  expect(record.tables[0].inserted.flatMap(({ values }) => values)).toEqual(numbers);
  expect(synchronous).toBe(true);
});

test('one that wrote nothing waits for the log only for a sequence', async () => {
  const { journal, begin, commit } = await openDatabase();
  journal.hasUnsyncedSequences = true;
  await begin().commit();
  expect(journal.waiting).toEqual([]);
  const { record } = await commit(Object.assign(begin(), { usedSequence: true }));
  expect(record.tables).toEqual([]);
});

test('dead versions go by themselves, once no snapshot sees them', async () => {
  const { begin, commit, table, row } = await openDatabase();
  const [idle, frozen, writer] = [begin(), begin({ isolation: 'repeatable read' }), begin()];
  const store = writer.tableStore(table);
  idle.endStatement();
  writer.deleteRow(table, row);
  await commit(writer);
  await store.upkeep(table, 'full');
  frozen.startStatement();
  expect(frozen.isVisible(table, row)).toBe(true);
  frozen.rollback();
  await expect.poll(() => store.deathCount).toBe(1);
});

test('a commit that cannot be made visible stops the database', async () => {
  const { database, report, begin, commit, table, row } = await openDatabase();
  const [writer, other] = [begin(), begin()];
  writer.deleteRow(table, row);
  other.insertRow(table, [2]);
  vi.spyOn(writer.tableStore(table), 'stampDeleted').mockImplementation(() => {
    throw new Error('unreadable');
  });
  await commit(writer);
  expect(report).toHaveBeenCalledOnce();
  expect(() => begin()).toThrow('the database has stopped');
  await expect(other.commit()).rejects.toThrow('the database has stopped');
  await expect(database.capture()).rejects.toThrow('the database has stopped');
});
