/** `midas calibrate`: times the probes, and fits the cost model's constants to them. */
import { required } from '../errors/invariant.ts';
import { COST, MEASURED_NAMES, type MeasuredCosts, useCosts } from '../optimizer/cost/constants.ts';
import { fit, type Observation, predicted } from './fit.ts';
import { type Run, withLocalSession } from './local-session.ts';
import { type Probe, PROBES, tableStatements } from './probes.ts';

export interface CalibrationOptions {
  readonly workers?: number;
  /** Of the largest table. The hash tables on it should not fit in the processor's cache. */
  readonly rows?: number;
}

const DEFAULT_ROWS = 1_000_000;
const [LEAST_ROWS, MOST_ROWS] = [10_000, 20_000_000];
/** A round runs each probe once, so that a slow spell of the machine spoils no probe for good. */
const ROUNDS = 9;
/** Small enough to leave a plan as it is. */
const NUDGE = 0.01;

export async function calibrate(
  { workers, rows = DEFAULT_ROWS }: CalibrationOptions,
  report: (line: string) => void,
): Promise<Partial<MeasuredCosts>> {
  if (!(rows >= LEAST_ROWS && rows <= MOST_ROWS)) {
    throw new Error(`the number of rows must be a whole number from ${LEAST_ROWS} to ${MOST_ROWS}`);
  }
  report(`Timing ${PROBES.length} queries on ${rows} rows`);
  const observations = await withLocalSession(workers, (run) => observe(rows, run));
  const factors = fit(observations);
  describeFit(observations, factors).forEach((line) => report(line));
  const fitted = MEASURED_NAMES.map(
    (name, index) => [name, Number((COST[name] * factors[index]).toPrecision(3))] as const,
  );
  return Object.fromEntries(fitted);
}

async function observe(rows: number, run: Run): Promise<Observation[]> {
  for (const statement of tableStatements(rows)) await run(statement);
  const times = PROBES.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, probe] of PROBES.entries()) {
      await prepareFor(probe, run);
      times[index] = Math.min(times[index], await microsecondsOf(probe, run));
    }
  }
  const observations = [];
  for (const [index, probe] of PROBES.entries()) {
    await prepareFor(probe, run);
    observations.push({ measured: times[index], ...(await dissect(probe, run)) });
  }
  return observations;
}

async function prepareFor({ isParallel = false }: Probe, run: Run): Promise<void> {
  await run(`SET midas.force_parallel = ${isParallel}`);
  await run(`SET midas.max_dop = ${isParallel ? 'DEFAULT' : 0}`);
}

/** Other programs stretch the elapsed time but not the processor's, which therefore bounds it. */
async function microsecondsOf({ sql }: Probe, run: Run): Promise<number> {
  const [start, used] = [performance.now(), process.cpuUsage()];
  await run(sql);
  const elapsed = (performance.now() - start) * 1000;
  const { user, system } = process.cpuUsage(used);
  return Math.min(elapsed, user + system || Infinity);
}

/**
 * A plan's cost is a sum of constants times counts, so nudging a constant tells its part. This asks
 * the optimiser itself, and so needs no second copy of its formulae.
 */
async function dissect({ sql }: Probe, run: Run): Promise<Omit<Observation, 'measured'>> {
  const whole = await costOf(sql, run);
  const parts = [];
  for (const name of MEASURED_NAMES) {
    const value = COST[name];
    useCosts({ [name]: value * (1 + NUDGE) });
    // The comment makes it a new text, for which no plan is kept.
    const nudged = await costOf(`${sql} -- ${name}`, run).finally(() =>
      useCosts({ [name]: value }),
    );
    parts.push(Math.min(whole, Math.max(0, (nudged - whole) / NUDGE)));
  }
  const explained = parts.reduce((sum, part) => sum + part);
  return { parts, rest: Math.max(0, whole - explained) };
}

async function costOf(sql: string, run: Run): Promise<number> {
  const line = required(await run(`EXPLAIN ${sql}`), 'plan');
  return Number(required(/\(cost=[\d.]+\.\.([\d.]+) /.exec(line)?.[1], 'cost'));
}

function describeFit(observations: readonly Observation[], factors: readonly number[]): string[] {
  const unchanged = factors.map(() => 1);
  const row = (name: string, cells: readonly string[]) =>
    name.padEnd(24) + cells.map((cell) => cell.padStart(12)).join('');
  const rows = observations.map((each, index) => {
    const times = [each.measured, predicted(each, unchanged), predicted(each, factors)];
    const cells = times.map((time) => (time / 1000).toFixed(2));
    return row(PROBES[index].name, cells);
  });
  const errorWith = (scales: readonly number[]) => {
    const errors = observations.map((each) => Math.log(predicted(each, scales) / each.measured));
    const mean = errors.reduce((sum, error) => sum + Math.abs(error), 0) / errors.length;
    return `×${Math.exp(mean).toFixed(2)}`;
  };
  return [
    row('Milliseconds', ['measured', 'old costs', 'new costs']),
    ...rows,
    row('Typical error', ['', errorWith(unchanged), errorWith(factors)]),
  ];
}
