import { expect, test } from 'vitest';
import { parseOptions, selectQueries } from '../../bench/options.ts';

test.each([
  ['--scale=0', '--scale must be a number above 0, not "0"'],
  ['--scale=big', '--scale must be a number above 0, not "big"'],
  ['--threads=1.5', '--threads must be a whole number, 1 or more'],
  ['--runs=0', '--runs must be a whole number, 1 or more'],
  ['--seed=', '--seed must be a whole number, 0 or more'],
  ['--update=101', '--update must be a number above 0 and up to 100'],
  ['--memory --reopen', "--reopen and --memory can't be used together"],
  ['--memory --data=here', "--data and --memory can't be used together"],
  ['--fast', "Unknown option '--fast'"],
])('%s is refused', (flag, message) => {
  expect(() => parseOptions(flag.split(' '))).toThrow(message);
});

test('the one-worker run happens unless it is skipped or pointless', () => {
  expect(parseOptions(['--threads=2']).oneWorker).toBe(true);
  expect(parseOptions(['--threads=2', '--skip-one-worker']).oneWorker).toBe(false);
  expect(parseOptions(['--threads=1']).oneWorker).toBe(false);
});

test('queries are chosen by name or number', () => {
  const queries = [{ name: 'Q1' }, { name: 'Q2' }, { name: 'Q12' }];
  const { queryNames } = parseOptions(['--queries=12, q1,1']);
  expect(selectQueries(queries, queryNames)).toEqual([{ name: 'Q12' }, { name: 'Q1' }]);
  expect(() => selectQueries(queries, ['3'])).toThrow('"3", which is not one of Q1, Q2, Q12');
});
