import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Random } from '../../bench/data/random.ts';
import { parseCosts } from '../../src/calibration/costs-file.ts';
import { fit } from '../../src/calibration/fit.ts';
import { MEASURED_NAMES } from '../../src/optimizer/cost/constants.ts';
import { launch } from '../support/command.ts';
import { connect, rowsOf } from '../support/server.ts';

const folder = mkdtempSync(join(tmpdir(), 'midas-costs-'));
afterAll(() => rmSync(folder, { recursive: true }));

describe('the fit', () => {
  test.each([1, 2, 3])('finds the true constants through noise, seed %i', (seed) => {
    const random = new Random(seed, 'fit');
    const truth = [0.2, 1, 3, 10];
    const observations = Array.from({ length: 40 }, (_, index) => {
      const size = 10 ** random.between(0, 4);
      const parts = truth.map((_, at) => size * (at === index % 4 ? 30 : random.between(0, 2)));
      const exact = parts.reduce((sum, part, at) => sum + part * truth[at], size);
      return { parts, rest: size, measured: (exact * random.between(97, 103)) / 100 };
    });
    const errors = fit(observations).map((factor, at) => Math.abs(factor / truth[at] - 1));
    expect(Math.max(...errors)).toBeLessThan(0.1);
  });

  test('leaves a constant alone that no query uses', () => {
    const [used, unused] = fit([{ parts: [5, 0], rest: 0, measured: 10 }]);
    expect([Number(used.toFixed(1)), unused]).toEqual([2, 1]);
  });
});

test.each([
  ['[1]', 'one JSON object'],
  ['{"speed": 1}', '"speed" is no cost'],
  ['{"toString": 1}', '"toString" is no cost'],
  ['{"build": 0}', 'above 0'],
  ['{"build": "8"}', 'above 0'],
  ['{"build": 1e999}', 'up to'],
])('a file of %s is refused', (text, message) => {
  expect(() => parseCosts(text)).toThrow(message);
});

test('the command measures every cost', { timeout: 120_000 }, async () => {
  const path = join(folder, 'measured.json');
  const ended = await launch(['calibrate', '--rows=10000', '--workers=2', `--output=${path}`])
    .ended;
  expect(ended).toMatchObject({ code: 0, stderr: expect.stringContaining('Typical error') });
  expect(Object.keys(parseCosts(readFileSync(path, 'utf8')))).toEqual(MEASURED_NAMES);
});

test('a server plans with the costs that it is given', async () => {
  const planWith = async (blockStart) => {
    const path = join(folder, `${blockStart}.json`);
    writeFileSync(path, JSON.stringify({ blockStart, kernel: 100 }));
    const server = launch(['--memory', '--workers=2', `--costs=${path}`]);
    const client = await connect(await server.url);
    await client.query('CREATE TABLE t AS SELECT n FROM generate_series(1, 50000) n');
    const plan = await rowsOf(client, 'EXPLAIN SELECT count(*) FROM t WHERE n > 5');
    await client.end();
    return plan.join('\n');
  };
  const [quick, slow] = await Promise.all([planWith(1000), planWith(1e9)]);
  expect(quick).toContain('Gather');
  expect(slow).not.toContain('Gather');
});

test.each([
  [['--costs', join(folder, 'absent.json')], "can't use the costs in"],
  [['calibrate', '--rows=5'], 'the number of rows must be'],
])('%j fails in one line', async (flags, message) => {
  const ended = await launch(flags).ended;
  expect(ended).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
});
