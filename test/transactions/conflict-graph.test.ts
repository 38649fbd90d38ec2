/** Random histories run against the conflict graph, and are then judged by their dependencies. */
import { expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { Locker } from '../../src/storage/locks/locker.ts';
import { ConflictGraph } from '../../src/storage/transactions/serializable.ts';

const table = { oid: 1, columns: [] };
const readOf = (key) => ({ table, matches: ([other]) => other === key });
const writeOf = (key) => ({ table, values: [key] });

/** Snapshot isolation over a few keys. Gives each key's writers in order, and who committed. */
function runHistory(random: Random, isChecked: boolean) {
  const graph = new ConflictGraph();
  const versions = Array.from({ length: 4 }, () => []);
  const [running, logged, committed] = [new Set(), [], []];
  const checked = (call) => isChecked && call();

  function begin() {
    const readOnly = random.chance(0.25);
    const snapshot = versions.map((writers) => writers.length);
    const member = graph.join(new Locker(), readOnly);
    running.add({ member, readOnly, snapshot, reads: new Set(), writes: new Set() });
  }

  function publish(transaction) {
    for (const key of transaction.writes) versions[key].push(transaction);
    graph.publish(transaction.member);
    committed.push(transaction);
  }

  function write(transaction, key) {
    const isTaken = [...running, ...logged].some((it) => it !== transaction && it.writes.has(key));
    if (isTaken || versions[key].length > transaction.snapshot[key]) return;
    transaction.writes.add(key);
    checked(() => graph.noteWrite(transaction.member, writeOf(key)));
  }

  function step(transaction, key) {
    if (random.chance(0.25)) {
      checked(() => graph.decide(transaction.member));
      running.delete(transaction);
      return transaction.writes.size > 0 ? logged.push(transaction) : publish(transaction);
    }
    if (!transaction.readOnly && random.chance(0.4)) return write(transaction, key);
    transaction.reads.add(key);
    checked(() => graph.noteRead(transaction.member, readOf(key)));
  }

  for (let count = 0; count < 60; count++) {
    if (logged.length > 0 && random.chance(0.4)) publish(logged.shift());
    if (running.size === 0 || (running.size < 4 && random.chance(0.3))) begin();
    const transaction = random.pick([...running]);
    try {
      step(transaction, random.between(0, versions.length - 1));
    } catch (error) {
      if (error.code !== '40001') throw error;
      graph.abandon(transaction.member);
      running.delete(transaction);
    }
  }
  logged.forEach(publish);
  return { versions, committed };
}

function isSerializable({ versions, committed }) {
  const before = new Map(committed.map((transaction) => [transaction, new Set()]));
  const order = (first, second) => first && first !== second && before.get(second)?.add(first);
  for (const writers of versions) writers.forEach((writer, at) => order(writer, writers[at + 1]));
  for (const reader of committed) {
    for (const key of reader.reads) {
      order(versions[key][reader.snapshot[key] - 1], reader);
      order(reader, versions[key][reader.snapshot[key]]);
    }
  }
  for (;;) {
    const next = [...before].find(([, earlier]) => ![...earlier].some((it) => before.has(it)));
    if (!next) return before.size === 0;
    before.delete(next[0]);
  }
}

function histories(isChecked) {
  const random = new Random(1, 'histories');
  return Array.from({ length: 2000 }, () => runHistory(random, isChecked));
}

test('every history that commits is serializable, and most transactions do commit', () => {
  const [plain, checked] = [histories(false), histories(true)];
  const commits = (all) => all.reduce((total, { committed }) => total + committed.length, 0);
  expect(plain.filter((history) => !isSerializable(history)).length).toBeGreaterThan(100);
  expect(checked.filter((history) => !isSerializable(history))).toHaveLength(0);
  expect(commits(checked)).toBeGreaterThan(0.8 * commits(plain));
});

function commit(graph, member) {
  graph.decide(member);
  graph.publish(member);
}

test.each([
  ['many commits lie between', 3000, 0],
  ['each touched many rows', 0, 1000],
])('write skew is found when %s', (_, commits, rows) => {
  const graph = new ConflictGraph();
  const [slow, quick] = [graph.join(new Locker(), false), graph.join(new Locker(), false)];
  graph.noteRead(quick, readOf('a'));
  graph.noteWrite(quick, writeOf('b'));
  for (let key = 0; key < rows; key++) {
    graph.noteRead(quick, readOf(key));
    graph.noteWrite(quick, writeOf(key));
  }
  commit(graph, quick);
  for (let count = 0; count < commits; count++) commit(graph, graph.join(new Locker(), true));
  graph.noteRead(slow, readOf('b'));
  expect(() => graph.noteWrite(slow, writeOf('a'))).toThrow('could not serialize');
});
