import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SequenceStore } from '../../src/storage/sequences.ts';

const sequenceOf = (fields = {}) => ({
  name: 's',
  storageId: 1,
  initial: { value: 1n, isCalled: false },
  increment: 1n,
  minimum: -100_000n,
  maximum: 100_000n,
  cycle: false,
  ...fields,
});

class RecordingJournal {
  readonly states = new Map();
  records = 0;

  advanceSequence(storageId, state) {
    this.states.set(storageId, state);
    this.records++;
  }

  checkWritable() {}
}

test('no crash repeats a value', () => {
  const increments = fc.constantFrom(1n, 7n, -3n);
  const runs = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 2, maxLength: 6 });
  const property = fc.property(increments, runs, (increment, counts) => {
    const [sequence, journal] = [sequenceOf({ increment }), new RecordingJournal()];
    const values = counts.flatMap((count) => {
      const store = new SequenceStore(journal, journal.states);
      return Array.from({ length: count }, () => store.next(sequence));
    });
    expect(new Set(values).size).toBe(values.length);
  });
  fc.assert(property, { seed: 1 });
});

test('one record covers many values, and a clean shutdown leaves no gap', () => {
  const [sequence, journal] = [sequenceOf(), new RecordingJournal()];
  const store = new SequenceStore(journal);
  for (let count = 0; count < 30; count++) store.next(sequence);
  expect(journal.records).toBe(1);
  store.close();
  expect(new SequenceStore(journal, journal.states).next(sequence)).toBe(31n);
});

test('the log never runs past the bound', () => {
  const sequence = sequenceOf({ minimum: 1n, maximum: 3n, cycle: true });
  const journal = new RecordingJournal();
  const store = new SequenceStore(journal);
  expect([1, 2, 3, 4].map(() => store.next(sequence))).toEqual([1n, 2n, 3n, 1n]);
  expect(journal.states.get(1)).toEqual({ value: 3n, isCalled: true });
});

test('a value that is set is logged at once, unless the sequence is temporary', () => {
  const journal = new RecordingJournal();
  const store = new SequenceStore(journal);
  const state = { value: 5n, isCalled: false };
  store.set(sequenceOf(), state);
  store.set(sequenceOf({ storageId: 2, temporary: true }), state);
  expect([...journal.states]).toEqual([[1, state]]);
});
