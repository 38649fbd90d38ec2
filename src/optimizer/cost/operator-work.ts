/** The local cost of each operator (Nippl's T_local), in nanoseconds over all its shares. */
import { aggregateFunction } from '../../functions/registry.ts';
import type { AggregateCall } from '../../plan/expression.ts';
import type { HashJoinType } from '../../plan/physical.ts';
import type { WindowParts } from '../../plan/window.ts';
import type { Volume } from '../step.ts';
import { CACHE_BYTES, COST, ENTRY_BYTES } from './constants.ts';
import { expressionWork } from './expression-work.ts';

export function tableBytes({ rows, width }: Volume): number {
  return rows * (width + ENTRY_BYTES);
}

export function buildWork({ rows, width }: Volume): number {
  return rows * (COST.build + COST.buildByte * width);
}

export interface ProbeShape {
  readonly type: HashJoinType;
  readonly probe: Volume;
  readonly build: Volume;
  /** The pairs of rows whose keys are equal. */
  readonly pairs: number;
  /** Nanoseconds to test one such pair. */
  readonly residualWork: number;
}

export function probeWork({ type, probe, build, pairs, residualWork }: ProbeShape): number {
  const hits = Math.min(probe.rows, pairs);
  const givesPairs = !['semi', 'anti', 'mark', 'right-semi', 'right-anti'].includes(type);
  const stopsAtFirst = residualWork === 0 && ['semi', 'anti', 'mark'].includes(type);
  const visited = stopsAtFirst ? hits : pairs;
  const hitWork = tableBytes(build) <= CACHE_BYTES ? COST.probeCachedHit : COST.probeUncachedHit;
  // Probe columns stay in place as long as no probe row matches twice.
  const copied = build.columnCount + (pairs > probe.rows ? probe.columnCount : 0);
  const pairWork = hitWork + residualWork + (givesPairs ? copied * COST.columnCopy : 0);
  const sweepsTable = type === 'full' || type.startsWith('right');
  const sweep = sweepsTable ? build.rows * build.columnCount * COST.columnCopy : 0;
  return (probe.rows - hits) * COST.probeMiss + visited * pairWork + sweep;
}

/** What a partitioned table saves on each of `hits`, because every partition fits in the cache. */
export function partitionedProbeSaving(build: Volume, hits: number): number {
  if (tableBytes(build) <= CACHE_BYTES) return 0;
  return hits * (COST.probeUncachedHit - COST.probeCachedHit);
}

export function aggregateWork(
  calls: readonly AggregateCall[],
  inputRows: number,
  groups: Volume,
): number {
  const rowWork = calls.reduce<number>((sum, call) => sum + callWork(call), COST.aggregateRow);
  const keyWork = (inputRows + groups.rows) * keyBytes(calls, groups) * COST.groupByte;
  return (
    inputRows * rowWork + groups.rows * COST.newGroup + keyWork + groupMissWork(inputRows, groups)
  );
}

/** Beyond the first word, which `aggregateRow` covers. */
function keyBytes(calls: readonly AggregateCall[], { width }: Volume): number {
  return Math.max(0, width - 8 * (calls.length + 1));
}

/** The part of `aggregateWork` that goes away when the input comes in partitions. */
export function groupMissWork(inputRows: number, groups: Volume): number {
  return tableBytes(groups) > CACHE_BYTES ? inputRows * COST.uncachedGroup : 0;
}

function callWork({ function: id, operands, filter, distinct }: AggregateCall): number {
  const update = aggregateFunction(id).kernel ? COST.aggregateCall : COST.scalarCall;
  const deduplication = distinct ? COST.aggregateRow + COST.newGroup : 0;
  return update + deduplication + expressionWork(filter ? [...operands, filter] : operands);
}

/** A bounded sort rejects most rows by one comparison with the last row that it keeps. */
export function sortWork(rows: number, bound = Infinity): number {
  const kept = Math.min(rows, bound);
  return COST.sortComparison * (rows - kept + kept * Math.log2(kept + 1));
}

/** Rows are stored, sorted by radix, which takes about as long as a few comparisons, and read. */
export function windowWork({ partition, order, calls }: WindowParts, volume: Volume): number {
  const sorting = (partition.length + order.length) * 4 * COST.sortComparison;
  const computing = calls.length * COST.aggregateRow + volume.columnCount * COST.columnCopy;
  return buildWork(volume) + volume.rows * (sorting + computing);
}

export function riverWork({ rows, width }: Volume): number {
  return rows * (COST.river + COST.riverByte * width);
}
