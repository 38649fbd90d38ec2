import { COST } from '../cost/constants.ts';
import { clampRows } from '../estimation/cardinality.ts';
import { type Step, streamedInputs, subplanCallsSession, UNNUMBERED } from '../step.ts';
import { passingFraction, type Reach, reachOf } from './reach.ts';

/**
 * Gives scans the filters of the selective joins above them, and scales the estimates in between,
 * so that TOPAZ sees the rows that will really flow. A join that filters gets its identifier here.
 */
export function placeJoinFilters(step: Step, nextId: () => number): Step {
  const streamed = streamedInputs(step).length;
  const inputs = step.inputs.map((input, index) =>
    index < streamed ? placeJoinFilters(input, nextId) : input,
  );
  const placed = { ...step, inputs };
  const reach = reachOf(placed);
  // A build input that is tied to the top block could not be replicated to the scan's block.
  if (!reach || subplanCallsSession(inputs[1])) return placed;
  const id = nextId();
  const probe = thin(reach, id, passingFraction(step));
  return { ...step, operator: { ...step.operator, id }, inputs: [probe, inputs[1]] };
}

export function hasJoinFilter({ operator }: Step): boolean {
  return operator.kind === 'hash-join' && operator.id !== UNNUMBERED;
}

function thin({ step, columns, inputs }: Reach, join: number, passing: number): Step {
  const { operator, volume, work, buildWork } = step;
  const thinned = { ...step, volume: { ...volume, rows: clampRows(volume.rows * passing) } };
  if (operator.kind === 'table-scan') {
    const joinFilters = [...operator.joinFilters, { join, columns }];
    const tests = volume.rows * COST.probeMiss;
    return { ...thinned, operator: { ...operator, joinFilters }, work: work + tests };
  }
  return {
    ...thinned,
    inputs: step.inputs.map((input, index) => {
      const reach = inputs[index];
      return reach ? thin(reach, join, passing) : input;
    }),
    work: inputs[0] ? work * passing : work,
    buildWork: inputs[1] ? buildWork * passing : buildWork,
  };
}
