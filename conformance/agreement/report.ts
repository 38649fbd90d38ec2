import type { Judgement } from './comparison.ts';
import { describeOutcome, type Verdict } from './outcome.ts';

export interface Tally {
  readonly counted: number;
  readonly agreeing: number;
  readonly silent: number;
  readonly internal: number;
  readonly slowestMilliseconds: number;
}

export function tally(judgements: readonly Judgement[]): Tally {
  const count = (wanted: Verdict) => judgements.filter(({ verdict }) => verdict === wanted).length;
  return {
    counted: judgements.length,
    agreeing: count('agrees'),
    silent: count('silent'),
    internal: count('internal'),
    slowestMilliseconds: judgements.reduce((most, one) => Math.max(most, one.milliseconds), 0),
  };
}

export function totalOf(tallies: readonly Tally[]): Tally {
  const sum = (field: keyof Tally) => tallies.reduce((total, one) => total + one[field], 0);
  return {
    counted: sum('counted'),
    agreeing: sum('agreeing'),
    silent: sum('silent'),
    internal: sum('internal'),
    slowestMilliseconds: Math.max(...tallies.map((one) => one.slowestMilliseconds)),
  };
}

/** Rounded down, so that 100 means all. */
export function percentAgreeing({ counted, agreeing }: Tally): number {
  return counted === 0 ? 100 : Math.floor((10_000 * agreeing) / counted) / 100;
}

const line = (name: string, cells: readonly (string | number)[]) =>
  name.padEnd(36) + cells.map((cell) => String(cell).padStart(11)).join('');

export const HEADING = line('', ['counted', 'agree', '%', 'silent', 'internal', 'slowest ms']);

export function tallyLine(name: string, figures: Tally): string {
  const { counted, agreeing, silent, internal, slowestMilliseconds } = figures;
  const percent = percentAgreeing(figures).toFixed(2);
  return line(name, [
    counted,
    agreeing,
    percent,
    silent,
    internal,
    Math.round(slowestMilliseconds),
  ]);
}

export function describeDifference(name: string, judgement: Judgement): string {
  const { statement, expected, actual, verdict } = judgement;
  return [
    `${name}:${statement.line} ${verdict}: ${statement.sql.replaceAll(/\s+/g, ' ')}`,
    `  PostgreSQL: ${describeOutcome(expected, actual)}`,
    `  Midas:      ${describeOutcome(actual, expected)}`,
  ].join('\n');
}
