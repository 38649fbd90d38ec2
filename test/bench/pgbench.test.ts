import { expect, test } from 'vitest';
import { findImbalance } from '../../bench/pgbench/bank.ts';
import { parsePgbenchOptions } from '../../bench/pgbench/options.ts';
import { readThroughput } from '../../bench/pgbench/program.ts';

const output = (failed) =>
  [
    ...[100, 300, 50, 50, 100, 100].map(
      (rate, at) => `progress: ${at + 1}.0 s, ${rate}.0 tps, lat 1 ms`,
    ),
    'number of transactions actually processed: 700',
    `number of failed transactions: ${failed} (0.000%)`,
    'tps = 116.5 (without initial connection time)',
  ].join('\n');

test('a run gives its rate, and how its end compares with its start', () => {
  expect(readThroughput(output(0))).toEqual({ transactions: 700, perSecond: 116.5, trend: 0.5 });
});

test('a failed transaction or a missing result fails the run', () => {
  expect(() => readThroughput(output(2))).toThrow('2 transactions failed');
  expect(() => readThroughput('aborted')).toThrow('pgbench printed no result');
});

test('a lost update or a lost commit unbalances the books', () => {
  expect(findImbalance('tpcb-like', 3, [3, -9, -9, -9, -9])).toBeUndefined();
  expect(findImbalance('simple-update', 3, [3, -9, -9, 0, 0])).toBeUndefined();
  expect(findImbalance('tpcb-like', 3, [3, -9, -9, -9, -4])).toContain('not 3, -9, -9, -9, -9');
  expect(findImbalance('tpcb-like', 4, [3, -9, -9, -9, -9])).toContain('not 4,');
  expect(findImbalance('select-only', 3, [0, 0, 1, 0, 0])).toContain('not 0, 0, 0');
});

test.each([
  ['--clients=1,0', '--clients must be a whole number, 1 or more'],
  ['--scripts=tpcc', '--scripts names "tpcc", which is not one of select-only'],
  ['--postgres=localhost', '--postgres must be a URL'],
])('%s is refused', (flag, message) => {
  expect(() => parsePgbenchOptions([flag])).toThrow(message);
});
