import { geometricMean, median } from '../statistics.ts';
import type { Planning } from './planning.ts';
import { VARIANTS, type VariantTiming } from './variants.ts';

type Rows = readonly (readonly string[])[];

export interface QueryResult {
  readonly name: string;
  readonly variants: readonly VariantTiming[];
}

export function describeVariants(results: readonly QueryResult[]): string {
  const names = Object.keys(VARIANTS);
  const ratio = ({ variants }: QueryResult, at: number) =>
    variants[at].milliseconds / variants[0].milliseconds;
  const cell = (result: QueryResult, at: number) => {
    const { milliseconds, hasDefaultPlan } = result.variants[at];
    if (at === 0) return `${milliseconds.toFixed(1)} ms`;
    return hasDefaultPlan ? '=' : ratio(result, at).toFixed(2);
  };
  const summary = (title: string, figure: (at: number) => string) => [
    title,
    ...names.map((_, at) => figure(at)),
  ];
  const column = (at: number) => results.map(({ variants }) => variants[at]);
  return table(
    'Time without an idea, over the time with all. Above 1 the idea pays; = is the same plan.',
    [
      ['', ...names],
      ...results.map((result) => [result.name, ...names.map((_, at) => cell(result, at))]),
      summary('Geometric mean', (at) =>
        geometricMean(results.map((result) => ratio(result, at))).toFixed(2),
      ),
      summary('Plans that differ', (at) =>
        String(column(at).filter(({ hasDefaultPlan }) => !hasDefaultPlan).length),
      ),
      summary('Median planning, ms', (at) =>
        median(column(at).map((each) => each.planningMilliseconds)).toFixed(2),
      ),
    ],
  );
}

export function describePruning(
  workers: number,
  pruned: readonly Planning[],
  unpruned: readonly Planning[],
): string {
  const [some, all] = [pruned, unpruned].map((plannings) => {
    const phases = [0, 1, 2, 3].map((at) =>
      sum(plannings.map((each) => each.ruleApplications[at])),
    );
    return [...phases, sum(phases)];
  });
  const saved = all.map((count, at) =>
    count > 0 ? `${(100 * (1 - some[at] / count)).toFixed(0)}%` : '-',
  );
  return table(`TOPAZ's rule applications over all queries, planned for ${workers} workers.`, [
    ['', 'phase 1', 'phase 2', 'phase 3', 'phase 4', 'all'],
    ['Without ParPrune', ...all.map(String)],
    ['With ParPrune', ...some.map(String)],
    ['Saved', ...saved],
  ]);
}

export interface Forecast {
  readonly name: string;
  readonly alone: Planning;
  /** By the number of workers. */
  readonly parallel: readonly Planning[];
}

export function describeForecasts(workers: readonly number[], forecasts: readonly Forecast[]) {
  const speedup = ({ alone, parallel }: Forecast, at: number) =>
    (alone.time ?? 1) / (parallel[at].time ?? 1);
  const cells = (forecast: Forecast) =>
    workers.flatMap((_, at) => [
      `${speedup(forecast, at).toFixed(1)}×`,
      forecast.parallel[at].dops.join(' ') || '-',
    ]);
  const means = workers.flatMap((_, at) => [
    `${geometricMean(forecasts.map((forecast) => speedup(forecast, at))).toFixed(1)}×`,
    '',
  ]);
  return table(
    "PREDICTIONS of the cost model, not measurements: speedup over one worker, and the blocks' DOPs.",
    [
      ['', ...workers.flatMap((count) => [`${count} workers`, 'DOPs'])],
      ...forecasts.map((forecast) => [forecast.name, ...cells(forecast)]),
      ['Geometric mean', ...means],
    ],
  );
}

function table(title: string, rows: Rows): string {
  const widths = rows[0].map((_, at) => Math.max(...rows.map((row) => row[at].length)));
  const lines = rows.map((row) =>
    row.map((cell, at) => (at === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[at]))),
  );
  return ['', title, ...lines.map((cells) => cells.join('  ').trimEnd())].join('\n');
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
