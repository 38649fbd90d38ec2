// The text that the benchmark prints. Each function gives whole lines, so a run shows its progress.
import { availableParallelism, cpus } from 'node:os';
import type { ServerSettings } from './flags.ts';
import type { Latency, Lineup, QueryTimings, Timing } from './measure.ts';
import { geometricMean } from './statistics.ts';

const NAME_WIDTH = 15;
const FIGURE_WIDTH = 11;

interface Figure {
  readonly heading: string;
  readonly value: (timings: QueryTimings) => number;
  readonly decimals: number;
}

const firstRatio = ({ subject, peer }: QueryTimings) => subject.first / peer.first;
const medianRatio = ({ subject, peer }: QueryTimings) => subject.median / peer.median;
const oneWorkerMedian = ({ oneWorker }: QueryTimings) => oneWorker?.median ?? NaN;
const speedup = (timings: QueryTimings) => oneWorkerMedian(timings) / timings.subject.median;

/** Columns of the table under one title. */
interface Group {
  readonly title: string;
  readonly figures: readonly Figure[];
}

const time = (heading: string, value: Figure['value']) => ({ heading, value, decimals: 1 });
const ratio = (heading: string, value: Figure['value']) => ({ heading, value, decimals: 2 });

function groupsOf({ subject, peer, oneWorker }: Lineup): Group[] {
  const comparison = (title: string, run: keyof Timing, quotient: Figure['value']) => ({
    title,
    figures: [
      time(subject.name, (timings) => timings.subject[run]),
      time(peer.name, (timings) => timings.peer[run]),
      ratio('ratio', quotient),
    ],
  });
  const scaling = {
    title: 'one worker, ms',
    figures: [time('median', oneWorkerMedian), ratio('speedup', speedup)],
  };
  return [
    comparison('first run, ms', 'first', firstRatio),
    comparison('median, ms', 'median', medianRatio),
    ...(oneWorker ? [scaling] : []),
  ];
}

export class QueryTable {
  private readonly groups: readonly Group[];

  constructor(lineup: Lineup) {
    this.groups = groupsOf(lineup);
  }

  heading(): string {
    const titles = this.groups.map(({ title, figures }) =>
      title.padStart(figures.length * FIGURE_WIDTH),
    );
    return `${''.padEnd(NAME_WIDTH)}${titles.join('')}\n${this.line('', ({ heading }) => heading)}`;
  }

  row(timings: QueryTimings): string {
    return this.line(timings.name, ({ value, decimals }) => value(timings).toFixed(decimals));
  }

  meanRow(all: readonly QueryTimings[]): string {
    return this.line('geometric mean', ({ value, decimals }) =>
      geometricMean(all.map(value)).toFixed(decimals),
    );
  }

  failedRow(name: string, reason: string): string {
    return `${name.padEnd(NAME_WIDTH)}FAILED. ${reason}`;
  }

  private line(name: string, cell: (figure: Figure) => string): string {
    return tableLine(
      name,
      this.groups.flatMap(({ figures }) => figures.map(cell)),
    );
  }
}

export function tableLine(name: string, cells: readonly string[]): string {
  return name.padEnd(NAME_WIDTH) + cells.map((text) => text.padStart(FIGURE_WIDTH)).join('');
}

export function describeSetting(title: string, settings: ServerSettings): string {
  const { threads, dataParent, memoryLimit = 'default' } = settings;
  const data = dataParent === undefined ? 'in memory' : 'on disk';
  const machine = `${cpus().at(0)?.model ?? 'Unknown processor'}, ${availableParallelism()} cores`;
  return `${title}; threads: ${threads}; data ${data}; memory limit: ${memoryLimit}\n${machine}, Node ${process.version}`;
}

export function describeDiskUse(bytes: number): string {
  return `Data directory after a checkpoint: ${Math.round(bytes / 1e6)} MB`;
}

export function describeTime(step: string, milliseconds: number): string {
  return `${step}: ${(milliseconds / 1000).toFixed(2)} s`;
}

export function describeRatios({ peer, oneWorker }: Lineup, all: readonly QueryTimings[]): string {
  const mean = (value: Figure['value']) => geometricMean(all.map(value)).toFixed(2);
  const meanAndWorst = (value: Figure['value']) => {
    const worst = all.reduce((left, right) => (value(right) > value(left) ? right : left));
    return `geometric mean ${mean(value)}, worst ${value(worst).toFixed(2)} (${worst.name})`;
  };
  return [
    `Median time over ${peer.name}'s: ${meanAndWorst(medianRatio)}`,
    `First run's time over ${peer.name}'s: ${meanAndWorst(firstRatio)}`,
    ...(oneWorker ? [`Speedup over one worker: geometric mean ${mean(speedup)}`] : []),
  ].join('\n');
}

/** Of the queries that passed both times. The peer's change shows how much of it is noise. */
export function describeChange(
  lineup: Lineup,
  before: readonly QueryTimings[],
  after: readonly QueryTimings[],
): string {
  const change = (role: 'subject' | 'peer') => {
    const quotients = after.flatMap((later) =>
      before
        .filter(({ name }) => name === later.name)
        .map((earlier) => later[role].median / earlier[role].median),
    );
    return `${lineup[role].name} ${geometricMean(quotients).toFixed(2)}`;
  };
  return `Median time over that after the load: ${change('subject')}, ${change('peer')}`;
}

export function describeLatency(queryName: string, { median, worst, probes }: Latency): string {
  const figures = `median ${median.toFixed(1)} ms, worst ${worst.toFixed(1)} ms`;
  return `SELECT 1 while ${queryName} runs: ${figures} (${probes} probes)`;
}

export function describeMemory(bytes: number | undefined): string {
  const figure = bytes === undefined ? 'not available' : `${Math.round(bytes / 1e6)} MB`;
  return `Peak resident memory of the server: ${figure}`;
}

export function describeVerdict(failedNames: readonly string[]): string {
  if (failedNames.length === 0) return 'All answers match.';
  return `FAILED, and left out of the means: ${failedNames.join(', ')}`;
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
