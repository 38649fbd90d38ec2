import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { WireEngine } from '../../bench/engines/wire.ts';
import { planningOf } from '../../bench/optimizer/planning.ts';
import { describeForecasts, describePruning } from '../../bench/optimizer/report.ts';
import { measureVariants, VARIANTS } from '../../bench/optimizer/variants.ts';
import { useServer } from '../support/server.ts';

const server = useServer();
const queryOf = (body) => ({ name: 'Q', body, sortColumns: [] });
const GROUPS = queryOf("SELECT k, count(*) FROM t WHERE note LIKE '%1%' GROUP BY k");

async function engineWith(name) {
  const engine = await WireEngine.connect(name, server.url);
  onTestFinished(() => engine.close());
  await engine.run(VARIANTS[name]);
  return engine;
}

beforeAll(async () => {
  const engine = await WireEngine.connect('loader', server.url);
  await engine.run(
    'CREATE TABLE t AS SELECT n % 10 AS k, n::text AS note FROM generate_series(1, 100000) n',
  );
  await engine.close();
});

test('variants with the same plan share its timing', async () => {
  const engines = await Promise.all(['default', 'no TOPAZ', 'phase 3'].map(engineWith));
  const [all, none, three] = await measureVariants(engines, GROUPS, 1);
  expect([none.hasDefaultPlan, three.hasDefaultPlan]).toEqual([false, true]);
  expect(three.milliseconds).toBe(all.milliseconds);
});

test('an answer that depends on the variant fails the query', async () => {
  const engines = await Promise.all(['default', 'no TOPAZ'].map(engineWith));
  const query = queryOf(`SELECT current_setting('max_parallel_workers_per_gather'), count(*)
                         FROM t WHERE note LIKE '%1%'`);
  await expect(measureVariants(engines, query, 1)).rejects.toThrow('with no TOPAZ');
});

test('predictions and rule applications are read from the server', async () => {
  const [pruned, unpruned] = await Promise.all(['default', 'no ParPrune'].map(engineWith));
  const [alone, four] = [await planningOf(pruned, GROUPS, 1), await planningOf(pruned, GROUPS, 4)];
  expect([alone.dops, four.dops]).toEqual([[], [4]]);
  expect(describeForecasts([4], [{ name: 'Q', alone, parallel: [four] }])).toMatch(
    /PREDICTIONS.*\nQ +[23]\.\d× +4\n/s,
  );
  const report = describePruning(4, [four], [await planningOf(unpruned, GROUPS, 4)]);
  expect(report).toMatch(/\nSaved .* [1-9]\d%$/);
});
