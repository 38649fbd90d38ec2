import { aggregateFunction } from '../../functions/registry.ts';
import type { Memo } from '../cascades/memo.ts';
import { callsSession, type Step, streamedInputs, subplanCallsSession } from '../step.ts';
import type { Topaz, TopazGroup } from './model.ts';

const KEEPS_ORDER = ['filter', 'project', 'limit', 'first-of-group', 'dependent-join', 'append'];

/**
 * Makes a group of each step. Where `isOrderRead`, even the order in which a source happens to give
 * its rows shows in the result, and must not depend on the settings.
 */
export function load(
  step: Step,
  memo: Memo<Topaz>,
  sortedShared: ReadonlySet<number>,
  isOrderRead = false,
): TopazGroup {
  const isInSourceOrder =
    isOrderRead && (step.inputs.length === 0 || KEEPS_ORDER.includes(step.operator.kind));
  const inputs = streamedInputs(step).map((input) =>
    load(input, memo, sortedShared, isInSourceOrder || readsOrder(step)),
  );
  const properties = {
    volume: step.volume,
    work: inputs.reduce((sum, input) => sum + input.properties.work, step.work + step.buildWork),
    isOrdered: isInSourceOrder || isSorted(step, sortedShared),
    isPinned:
      callsSession(step) ||
      inputs.some((input) => input.properties.isPinned) ||
      step.inputs.slice(inputs.length).some(subplanCallsSession),
  };
  return memo.add(properties, { operator: step, inputs });
}

export function isSorted(step: Step, sortedShared: ReadonlySet<number>): boolean {
  const { operator } = step;
  if (operator.kind === 'index-scan') return true;
  if (operator.kind === 'shared-scan') return sortedShared.has(operator.shared);
  if (!KEEPS_ORDER.includes(operator.kind)) return operator.kind === 'sort';
  return streamedInputs(step).some((input) => isSorted(input, sortedShared));
}

export function readsOrder({ operator }: Step): boolean {
  if (operator.kind !== 'hash-aggregate') return false;
  return operator.aggregates.some((call) => aggregateFunction(call.function).orderSensitive);
}
