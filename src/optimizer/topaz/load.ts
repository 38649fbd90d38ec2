import type { SortKey } from '../../plan/expression.ts';
import { readsInputOrder } from '../../plan/physical-structure.ts';
import { followsInputOrder } from '../../plan/window.ts';
import type { Memo } from '../cascades/memo.ts';
import {
  callsSession,
  groupsSortedRows,
  isBlocking,
  type Step,
  streamedInputs,
  subplanCallsSession,
} from '../step.ts';
import type { Reader, Topaz, TopazGroup } from './model.ts';

const KEEPS_ORDER = [
  'filter',
  'project',
  'expand',
  'limit',
  'first-of-group',
  'dependent-join',
  'append',
  'repeat',
];
const PICKS_BY_ORDER = ['limit', 'first-of-group'];
const NEEDS_ORDER = ['merge-join'];
const IGNORES_ORDER = ['hash-join', 'hash-aggregate', 'sort', 'window'];
/** They add no order of their own to their first input's, so sorted shares stay fit to be merged. */
const KEEPS_SORT_KEYS = ['filter', 'project', 'first-of-group', 'merge-join'];

/** What the operators above a step need of it. */
interface Demand {
  /**
   * With `sorted`, rows that are sorted must stay so. With `any`, even the order in which a source
   * happens to give its rows shows in the result, and must not depend on the settings.
   */
  readonly order: 'none' | 'sorted' | 'any';
  readonly reader: Reader;
  readonly isBuilt: boolean;
  /** Nanoseconds in the operators that take its rows as they come. */
  readonly streamingWork: number;
}

export const OF_CLIENT: Demand = {
  order: 'sorted',
  reader: 'client',
  isBuilt: false,
  streamingWork: 0,
};
export const OF_SHARED_ROWS: Demand = { ...OF_CLIENT, reader: 'blocking', isBuilt: true };

/** Makes a group of each step. */
export function load(
  step: Step,
  memo: Memo<Topaz>,
  sortedShared: ReadonlySet<number>,
  demand: Demand,
): TopazGroup {
  const { kind } = step.operator;
  const inputs = streamedInputs(step).map((input, index) =>
    load(input, memo, sortedShared, demandOfInput(step, index, demand)),
  );
  const isInSourceOrder =
    demand.order === 'any' && (step.inputs.length === 0 || KEEPS_ORDER.includes(kind));
  const isOrdered = isInSourceOrder || (demand.order !== 'none' && isSorted(step, sortedShared));
  const streams =
    !isBlocking(step.operator) && inputs.every(({ properties }) => properties.streams);
  const properties = {
    volume: step.volume,
    work: inputs.reduce((sum, input) => sum + input.properties.work, step.work + step.buildWork),
    isOrdered,
    mergeKeys: isOrdered ? mergeKeysOf(step, inputs, demand) : undefined,
    isPinned:
      callsSession(step) ||
      inputs.some((input) => input.properties.isPinned) ||
      step.inputs.slice(inputs.length).some(subplanCallsSession),
    reader: demand.reader,
    isBuilt: demand.isBuilt,
    streams,
    consumerWork: demand.streamingWork,
  };
  return memo.add(properties, { operator: step, inputs });
}

function demandOfInput(step: Step, index: number, demand: Demand): Demand {
  const { operator, work } = step;
  const builds = operator.kind === 'hash-join' && index === 1;
  const waits = builds || isBlocking(operator);
  const reader = operator.kind === 'limit' ? 'limit' : demand.reader;
  return {
    order: orderOfInput(step, demand.order),
    reader: waits ? 'blocking' : reader,
    isBuilt: demand.isBuilt || builds,
    streamingWork: waits ? 0 : demand.streamingWork + work,
  };
}

function orderOfInput(step: Step, order: Demand['order']): Demand['order'] {
  const { kind } = step.operator;
  if (readsOrder(step) || NEEDS_ORDER.includes(kind)) return 'any';
  if (IGNORES_ORDER.includes(kind)) return 'none';
  if (!KEEPS_ORDER.includes(kind)) return 'sorted';
  return order === 'none' && PICKS_BY_ORDER.includes(kind) ? 'sorted' : order;
}

/** Under a LIMIT the merge comes first, since rows past it must not be computed on and fail. */
function mergeKeysOf(
  { operator }: Step,
  inputs: readonly TopazGroup[],
  { reader }: Demand,
): readonly SortKey[] | undefined {
  if (operator.kind === 'sort') return operator.keys;
  if (reader === 'limit' || !KEEPS_SORT_KEYS.includes(operator.kind)) return undefined;
  return inputs[0].properties.mergeKeys;
}

export function isSorted(step: Step, sortedShared: ReadonlySet<number>): boolean {
  const { operator } = step;
  if (operator.kind === 'index-scan' || operator.kind === 'recursive-union') return true;
  if (operator.kind === 'merge-join' || groupsSortedRows(step)) return true;
  if (operator.kind === 'shared-scan') return sortedShared.has(operator.shared);
  if (!KEEPS_ORDER.includes(operator.kind)) return operator.kind === 'sort';
  return streamedInputs(step).some((input) => isSorted(input, sortedShared));
}

export function readsOrder(step: Step): boolean {
  const { operator } = step;
  if (groupsSortedRows(step)) return true;
  if (operator.kind === 'window') return followsInputOrder(operator);
  return operator.kind === 'hash-aggregate' && operator.aggregates.some(readsInputOrder);
}
