import { referencedColumns } from '../../plan/expression-analysis.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';
import type { ColumnEstimates } from './columns.ts';
import { evaluateOnSample } from './sample.ts';
import { conjunctionSelectivity } from './selectivity.ts';

/** Below this many hits, a sample's count is mostly chance. */
const TRUSTED_HITS = 5;

interface Trial {
  readonly predicate: Expression;
  /** For each sampled row. Absent when the predicate can't be tried on the sample. */
  readonly results?: readonly Value[];
}

export interface TableSelectivity {
  readonly all: number;
  /** Of each predicate by itself. */
  readonly each: readonly number[];
}

/**
 * Estimates a table's predicates on its sample, which shows correlations and suits any function.
 * Narrows the domain of each column that has predicates of its own.
 */
export function estimateTablePredicates(
  predicates: readonly Expression[],
  tableRows: number,
  estimates: ColumnEstimates,
): TableSelectivity {
  const trials = predicates.map((predicate) => trialOf(predicate, estimates));
  const fractionOf = (some: readonly Trial[]) => jointFraction(some, tableRows, estimates);
  const each = trials.map((trial) => fractionOf([trial]));
  const parts = groupByColumn(trials).map((part) => ({ ...part, kept: fractionOf(part.trials) }));
  const independent = parts.reduce((product, { kept }) => product * kept, 1);
  const all = jointFraction(trials, tableRows, estimates, independent);
  for (const { column, kept } of parts) if (column) estimates.narrow(column, kept);
  return { all, each };
}

/** The fraction of a table's rows that satisfy all the predicates. It narrows nothing. */
export function fractionOfTable(
  predicates: readonly Expression[],
  tableRows: number,
  estimates: ColumnEstimates,
): number {
  const trials = predicates.map((predicate) => trialOf(predicate, estimates));
  return jointFraction(trials, tableRows, estimates);
}

function trialOf(predicate: Expression, estimates: ColumnEstimates): Trial {
  const sample = estimates.sampleFor(predicate);
  return { predicate, results: sample && evaluateOnSample(predicate, sample) };
}

function jointFraction(
  trials: readonly Trial[],
  tableRows: number,
  estimates: ColumnEstimates,
  guess?: number,
): number {
  const byFormula = (some: readonly Trial[]) =>
    conjunctionSelectivity(
      some.map(({ predicate }) => predicate),
      estimates,
    );
  const tried = trials.map(({ results }) => results).filter((results) => results !== undefined);
  if (tried.length === 0) return guess ?? byFormula(trials);
  const size = tried[0].length;
  const hits = countHits(tried);
  if (size < tableRows) {
    const expected = guess ?? byFormula(trials);
    if (hits < TRUSTED_HITS) return Math.min(expected, (hits + 1) / size);
    // Distinct counts cover the whole table, so they stand unless the sample contradicts them.
    const deviation = Math.sqrt(size * expected * (1 - expected));
    if (Math.abs(hits - size * expected) <= 2 * deviation) return expected;
  }
  return (hits / size) * byFormula(trials.filter(({ results }) => !results));
}

function countHits(tried: readonly (readonly Value[])[]): number {
  let hits = 0;
  for (let row = 0; row < tried[0].length; row++) {
    let passed = 0;
    while (passed < tried.length && tried[passed][row] === true) passed++;
    if (passed === tried.length) hits++;
  }
  return hits;
}

interface Part {
  /** Absent for a predicate that isn't about exactly one column. */
  readonly column?: Column;
  readonly trials: Trial[];
}

function groupByColumn(trials: readonly Trial[]): Part[] {
  const parts = new Map<ColumnId | Trial, Part>();
  for (const trial of trials) {
    const columns = referencedColumns([trial.predicate]);
    const column = columns.length === 1 ? columns[0] : undefined;
    const key = column?.id ?? trial;
    parts.set(key, { column, trials: [...(parts.get(key)?.trials ?? []), trial] });
  }
  return [...parts.values()];
}
