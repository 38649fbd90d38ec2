/** Random histories, on a store and on a list of versions that is never tidied. */
import { deepStrictEqual, equal } from 'node:assert';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROW_ID_POSITION } from '../../../src/plan/logical.ts';
import { FROZEN, isVisible, marker, NEVER } from '../../../src/storage/stamps.ts';
import { liveCountOf } from '../../../src/storage/statistics/sample.ts';
import { captureTable, restoreTable } from '../../../src/storage/tables/table-image.ts';
import { committedBy } from '../../../src/storage/tables/visibility.ts';
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { series } from '../fixture.ts';
import { MEGABYTE, Rig, tableOf, withColumn, withoutColumn } from './rig.ts';

/** Small enough that a tail is full at 2,048 rows. */
const LIMIT = 64 * MEGABYTE;

class History {
  fileSystem = new MemoryFileSystem();
  rig = new Rig({ limitBytes: LIMIT, fileSystem: this.fileSystem });
  store = this.rig.keep();
  table = tableOf('int4', 'text');
  /** Each is `{ row, cells, created, deleted, successor }`, with the cells by column number. */
  versions = [];
  transactions = new Map();
  readers = [];
  /** Steps of upkeep and checkpoints, which go on while later actions run. */
  background = [];
  isCheckpointing = false;
  image = undefined;
  log = [];
  serial = 0;

  constructor(readonly seen: Set<string>) {}

  transaction(slot) {
    const fresh = { stamp: marker(slot, 0), inserted: [], attached: [], deleted: [] };
    if (!this.transactions.has(slot)) this.transactions.set(slot, fresh);
    return this.transactions.get(slot);
  }

  snapshotOf(slot) {
    const { sequence } = this.rig.timeline;
    return { sequence, ownFirst: marker(slot, 0), ownEnd: marker(slot, 1) };
  }

  newCells() {
    const serial = this.serial++;
    const text = serial % 7 === 0 ? null : `${serial}`.padEnd(serial % 20, '.');
    const cell = ({ number }) => [number, number === 2 ? text : serial * number];
    return new Map(this.table.columns.map(cell));
  }

  valuesOf({ cells }, table = this.table) {
    const valueOf = ({ number, missingValue }) =>
      cells.has(number) ? cells.get(number) : (missingValue ?? null);
    return table.columns.map(valueOf);
  }

  insertOne(own) {
    const version = { cells: this.newCells(), created: own.stamp, deleted: NEVER };
    version.row = this.store.insert(this.table, this.valuesOf(version), own.stamp);
    own.inserted.push(version);
    this.versions.push(version);
    return version.row;
  }

  insert({ slot, count }) {
    series(count, () => this.insertOne(this.transaction(slot)));
  }

  async attach({ slot, count }) {
    const own = this.transaction(slot);
    const added = series(count, () => ({ cells: this.newCells() }));
    const [group] = await this.rig.seal(
      this.table,
      added.map((it) => this.valuesOf(it)),
    );
    const file = await this.rig.host.groups.persist(group);
    const [range] = this.store.attach(this.table, [group], own.stamp);
    const stamps = { created: own.stamp, deleted: NEVER };
    added.forEach((version, at) => Object.assign(version, stamps, { row: range.first + at }));
    const columns = this.table.columns.map(({ number }) => number);
    own.attached.push({ range, added, first: range.first, file, columns });
    this.versions.push(...added);
  }

  delete({ slot, count, seed }, isUpdate = false) {
    const [own, snapshot] = [this.transaction(slot), this.snapshotOf(slot)];
    const free = this.versions.filter((it) => it.deleted === NEVER && isVisible(it, snapshot));
    const start = seed % 2 === 0 ? seed % free.length : Math.max(0, free.length - count);
    const chosen = free.slice(start).filter((_, at) => at % (1 + (seed % 3)) === 0);
    for (const version of chosen.slice(0, count)) {
      version.successor = isUpdate ? this.insertOne(own) : undefined;
      this.store.delete(version.row, (version.deleted = own.stamp), version.successor);
      own.deleted.push(version);
    }
  }

  update(step) {
    this.delete(step, true);
  }

  /** Many short transactions on the latest rows, which makes the tail prune itself. */
  churn({ slot }) {
    for (let round = 0; round < 12; round++) {
      this.update({ slot, count: 25, seed: 3 });
      this.commit({ slot });
    }
  }

  finish(slot, stamp) {
    const own = this.transaction(slot);
    this.transactions.delete(slot);
    for (const version of own.deleted) {
      this.store.stampDeleted(version.row, (version.deleted = stamp));
      if (stamp === NEVER) version.successor = undefined;
    }
    for (const version of own.inserted) {
      this.store.stampCreated({ first: version.row, count: 1 }, (version.created = stamp));
    }
    for (const { range, added } of own.attached) {
      this.store.stampCreated(range, stamp);
      for (const version of added) version.created = stamp;
    }
    return own;
  }

  commit({ slot }) {
    this.log.push(this.finish(slot, ++this.rig.timeline.sequence));
  }

  rollback({ slot }) {
    this.finish(slot, NEVER);
  }

  /** ALTER TABLE waits for everyone who uses the table. */
  alter({ seed }) {
    for (const slot of [...this.transactions.keys()]) this.commit({ slot });
    while (this.readers.length > 0) this.endReader();
    const { table } = this;
    const drops = seed % 3 === 0 && table.columns.length > 1;
    this.table = drops
      ? withoutColumn(table, seed % table.columns.length)
      : withColumn(table, 'int4', seed % 2 === 0 ? seed : undefined);
  }

  visible(snapshot) {
    const versions = this.versions.filter((version) => isVisible(version, snapshot));
    return versions.map((version) => [BigInt(version.row), ...this.valuesOf(version)]);
  }

  open(snapshot, reader?) {
    const positions = [ROW_ID_POSITION, ...this.table.columns.keys()];
    const scan = this.store.scan(this.table, positions, [], snapshot, reader);
    return { scan, source: this.store.openRows(this.table, positions, snapshot, reader) };
  }

  compare({ scan, source }, expected, seed = 0) {
    deepStrictEqual(this.rig.read(scan), expected);
    const byRow = new Map(expected.map((row) => [Number(row[0]), row]));
    const step = [1, 2, 7919][seed % 3];
    const rows = series(50, (at) => (seed + at * step) % (this.store.nextRow + 2));
    const found = rows.filter((row) => byRow.has(row)).map((row) => byRow.get(row));
    deepStrictEqual(this.rig.fetch(source, rows), found);
  }

  startReader() {
    const { snapshot, timeline } = this.rig;
    const reader = timeline.startReader();
    const opened = this.open(snapshot, reader);
    this.readers.push({ reader, opened, expected: this.visible(snapshot) });
  }

  /** Both a scan that was opened long ago, and a new one with the old snapshot, are right. */
  endReader() {
    const { reader, opened, expected } = this.readers.shift() ?? {};
    if (!reader) return;
    this.compare(opened, expected, reader.number);
    this.compare(this.open(committedBy(reader.sequence), reader), expected, reader.number + 1);
    reader.release();
  }

  check({ slot, seed }) {
    const { store, table, versions } = this;
    const snapshot = this.snapshotOf(slot);
    this.compare(this.open(snapshot), this.visible(snapshot), seed);
    const { horizon, sequence } = this.rig.timeline;
    const survives = (by) => (it) => it.created !== NEVER && it.deleted > by;
    const everyVersion = this.rig.read(store.scanVersions(table, [ROW_ID_POSITION]));
    const survivors = versions.filter(survives(horizon));
    deepStrictEqual(
      everyVersion,
      survivors.map(({ row }) => [BigInt(row)]),
    );
    equal(liveCountOf(store.segments.all), store.rowCount);
    equal(store.rowCount, versions.filter(survives(sequence)).length);
    for (const version of versions.filter((_, at) => (at + seed) % 11 === 0)) {
      equal(store.isDead(version.row), !survives(horizon)(version));
      if (!survives(horizon)(version)) continue;
      const created = version.created <= horizon ? FROZEN : version.created;
      const stored = store.version(version.row);
      equal(stored.created <= horizon ? FROZEN : stored.created, created);
      equal(stored.deleted, version.deleted);
      equal(store.successor(version.row), version.successor);
      deepStrictEqual(store.read(table, version.row), this.valuesOf(version));
    }
  }

  upkeep({ seed }) {
    const effort = ['routine', 'routine', 'vacuum', 'full'][seed % 4];
    this.background.push(this.rig.settle(this.store, this.table, effort));
  }

  checkpoint() {
    if (this.isCheckpointing) return;
    this.isCheckpointing = true;
    const { timeline, host } = this.rig;
    const [sweep, reader, logged] = [
      host.groups.beginSweep(),
      timeline.startReader(),
      this.log.length,
    ];
    const finish = async (image) => {
      reader.release();
      this.image = structuredClone(image);
      this.log.splice(0, logged);
      await sweep();
      this.isCheckpointing = false;
    };
    this.background.push(captureTable(this.store, reader.sequence)().then(finish));
  }

  async wait({ seed }) {
    for (let turn = 0; turn <= seed % 4; turn++) await nextTurn();
  }

  async stop() {
    await Promise.all(this.background.splice(0));
    while (this.readers.length > 0) this.endReader();
    for (const job of this.rig.jobsRun) this.seen.add(job);
    await this.rig.close();
  }

  async crash(step) {
    await Promise.all(this.background.splice(0));
    const { sequence } = this.rig.timeline;
    this.fileSystem = this.fileSystem.afterPowerCut();
    await this.stop();
    const logged = (part) => this.log.flatMap((record) => record[part]);
    const inserted = logged('inserted').map((it) => ({ row: it.row, values: this.valuesOf(it) }));
    if (inserted.some(({ row }) => row < this.image?.nextRow)) this.seen.add('late commit');
    this.rig = new Rig({ limitBytes: LIMIT, fileSystem: this.fileSystem });
    this.rig.timeline.sequence = sequence;
    const restored = await restoreTable(this.rig.host, this.table, this.image, {
      inserted: inserted.sort((left, right) => left.row - right.row),
      attached: logged('attached').sort((left, right) => left.first - right.first),
      deleted: logged('deleted').map(({ row }) => row),
    });
    this.store = this.rig.keep(restored);
    this.transactions.clear();
    this.versions = this.versions.filter((version) => isVisible(version, this.rig.snapshot));
    for (const version of this.versions)
      Object.assign(version, { deleted: NEVER, successor: undefined });
    this.check(step);
  }
}

const WEIGHTS = {
  insert: 5, attach: 2, delete: 4, update: 3, churn: 1, commit: 7, rollback: 2, alter: 1,
  startReader: 2, endReader: 2, check: 2, upkeep: 4, checkpoint: 2, wait: 5, crash: 1,
}; // prettier-ignore

const step = fc.record({
  action: fc.oneof(
    ...Object.entries(WEIGHTS).map(([name, weight]) => ({ arbitrary: fc.constant(name), weight })),
  ),
  slot: fc.nat(2),
  count: fc.constantFrom(1, 1, 3, 3, 20, 20, 20, 150, 150, 1100),
  seed: fc.nat(100_000),
});

test('every snapshot sees what the model does, through upkeep, checkpoints and crashes', async () => {
  const seen = new Set<string>();
  const steps = fc.noBias(fc.array(step, { minLength: 40, maxLength: 70 }));
  const property = fc.asyncProperty(steps, async (steps) => {
    const history = new History(seen);
    for (const step of steps) await history[step.action](step);
    history.check(steps[0]);
    await history.crash(steps[0]);
    await history.rig.settle(history.store, history.table, 'full');
    history.check(steps[0]);
    equal(
      history.store.segments.all.reduce((sum, it) => sum + it.rowCount, 0),
      history.versions.length,
    );
    await history.stop();
  });
  const numRuns = Number(process.env.MIDAS_TEST_RUNS ?? 25);
  await fc.assert(property, { seed: 3, numRuns, endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining(['rewriteSegments', 'late commit']));
}, 120_000);
