import { knownCount } from '../estimation/estimator.ts';
import { isBlocking, type Step, streamedInputs } from '../step.ts';

/** Matches may be far rarer than estimated, and then one share has to read on alone. */
const CAUTION = 10;

/**
 * Cuts the work of the pipeline under each LIMIT down to the part that will run, so that no block
 * is started for rows that come sooner than its workers would.
 */
export function stopEarly(step: Step): Step {
  const { operator, inputs } = step;
  const streamed = streamedInputs(step).length;
  const visited = inputs.map((input, index) => (index < streamed ? stopEarly(input) : input));
  if (operator.kind === 'limit' && operator.count) {
    const skipped = operator.offset ? (knownCount(operator.offset) ?? Infinity) : 0;
    const wanted = (knownCount(operator.count) ?? Infinity) + skipped;
    const fraction = (CAUTION * Math.max(1, wanted)) / visited[0].volume.rows;
    if (fraction < 1) visited[0] = shortened(visited[0], fraction) ?? visited[0];
  }
  return visited.every((input, index) => input === inputs[index])
    ? step
    : { ...step, inputs: visited };
}

/** Gives nothing unless the pipeline's source is a table scan, which can stop at any row. */
function shortened(step: Step, fraction: number): Step | undefined {
  const { operator, inputs, work, sourceRows } = step;
  if (operator.kind === 'table-scan') {
    return { ...step, work: work * fraction, sourceRows: sourceRows * fraction };
  }
  if (isBlocking(operator) || !followsFirstInput(step)) return undefined;
  const first = shortened(inputs[0], fraction);
  return first && { ...step, work: work * fraction, inputs: inputs.with(0, first) };
}

function followsFirstInput({ operator }: Step): boolean {
  if (operator.kind === 'hash-join') return !operator.type.startsWith('right');
  return ['filter', 'project', 'expand', 'dependent-join'].includes(operator.kind);
}
