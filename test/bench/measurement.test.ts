import { expect, test } from 'vitest';
import { measureQuery } from '../../bench/measure.ts';
import { describeChange, describeRatios } from '../../bench/report.ts';

const query = { name: 'Q1', body: 'SELECT total', sortColumns: [] };

/** Takes the given times and gives the given totals, run by run; then 1 ms and '7'. */
function scriptedEngine(name, times = [], totals = []) {
  const columns = [{ name: 'total', kind: 'decimal' }];
  const run = async () => ({
    milliseconds: times.shift() ?? 1,
    answer: { columns, rows: [[totals.shift() ?? '7']] },
  });
  return { name, run };
}

test('the first run is kept apart from the median', async () => {
  const subject = scriptedEngine('Midas', [90, 4, 1, 2, 30]);
  const peer = scriptedEngine('DuckDB', [50, 6, 6, 6, 6]);
  expect(await measureQuery({ subject, peer }, query, 4)).toEqual({
    name: 'Q1',
    subject: { first: 90, median: 3 },
    peer: { first: 50, median: 6 },
  });
});

test.each(['subject', 'oneWorker'])('one wrong answer of the %s fails the query', async (role) => {
  const lineup = {
    subject: scriptedEngine('Midas'),
    peer: scriptedEngine('DuckDB'),
    [role]: scriptedEngine('Faulty', [], ['7', '7', '8']),
  };
  await expect(measureQuery(lineup, query, 3)).rejects.toThrow(
    'Faulty: answer 3 has ["8"] in row 1, not ["7"]',
  );
});

test('the summary gives geometric means and the worst query', () => {
  const timing = (first, median) => ({ first, median });
  const summary = describeRatios({ peer: { name: 'DuckDB' }, oneWorker: {} }, [
    { name: 'Q1', subject: timing(90, 5), peer: timing(10, 10), oneWorker: timing(1, 5) },
    { name: 'Q2', subject: timing(10, 80), peer: timing(10, 10), oneWorker: timing(1, 180) },
  ]);
  expect(summary.split('\n')).toEqual([
    "Median time over DuckDB's: geometric mean 2.00, worst 8.00 (Q2)",
    "First run's time over DuckDB's: geometric mean 3.00, worst 9.00 (Q1)",
    'Speedup over one worker: geometric mean 1.50',
  ]);
});

test('a later round is compared with the first on the queries that passed both', () => {
  const round = (name, subject, peer) => ({
    name,
    subject: { median: subject },
    peer: { median: peer },
  });
  const lineup = { subject: { name: 'Midas' }, peer: { name: 'DuckDB' } };
  const [before, after] = [
    [round('Q1', 1, 1), round('Q2', 10, 8)],
    [round('Q2', 12, 4), round('Q3', 7, 7)],
  ];
  expect(describeChange(lineup, before, after)).toMatch(/: Midas 1.20, DuckDB 0.50$/);
});
