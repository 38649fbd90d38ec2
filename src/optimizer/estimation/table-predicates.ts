import { referencedColumns } from '../../plan/expression-analysis.ts';
import { and } from '../../plan/expression-builders.ts';
import type { Column, ColumnId, Expression } from '../../plan/expression.ts';
import type { Value } from '../../types/value.ts';
import type { ColumnEstimates } from './columns.ts';
import { evaluateOnSample } from './sample.ts';
import { conjunctionSelectivity, rangeOf } from './selectivity.ts';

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
  const trials = trialsOf(predicates, tableRows, estimates);
  const fractionOf = (some: readonly Trial[]) => jointFraction(some, tableRows, estimates);
  const each = trials.map((trial) => fractionOf([trial]));
  const parts = groupByColumn(trials).map(({ column, trials: own }) => ({
    column,
    kept: own.length === 1 ? each[trials.indexOf(own[0])] : fractionOf(own),
  }));
  const independent = parts.reduce((product, { kept }) => product * kept, 1);
  const all =
    parts.length === 1 ? independent : jointFraction(trials, tableRows, estimates, independent);
  for (const { column, kept } of parts) if (column) estimates.narrow(column, kept);
  const origin = predicates.length > 0 ? estimates.originOf(and(predicates)) : undefined;
  // Predicates on outer columns alone say nothing of the table that those come from.
  if (origin?.rows === tableRows) estimates.defineFilter(origin, { predicates, kept: all });
  return { all, each };
}

/** The fraction of a table's rows that satisfy all the predicates. It narrows nothing. */
export function fractionOfTable(
  predicates: readonly Expression[],
  tableRows: number,
  estimates: ColumnEstimates,
): number {
  return jointFraction(trialsOf(predicates, tableRows, estimates), tableRows, estimates);
}

/** A sample that isn't the whole table says no more about one column's range than its histogram. */
function trialsOf(
  predicates: readonly Expression[],
  tableRows: number,
  estimates: ColumnEstimates,
): Trial[] {
  const columns = referencedColumns(predicates);
  const isOneRange =
    columns.length === 1 &&
    (estimates.statisticsOf(columns[0])?.sample.length ?? Infinity) < tableRows &&
    predicates.every((predicate) => rangeOf(predicate, estimates));
  return predicates.map((predicate) =>
    isOneRange ? { predicate } : trialOf(predicate, estimates),
  );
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
