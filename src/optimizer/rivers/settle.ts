/** Gives rivers the parameters that depend on whole blocks (Nippl §3.3.6). */
import type { Exchange } from '../../plan/physical.ts';
import { canStream, type Flow, RIVER_BUFFER_BYTES, type River } from '../../plan/river.ts';
import { MAXIMUM_PARTITIONS, PARTITION_BYTES } from '../cost/constants.ts';
import { tableBytes } from '../cost/operator-work.ts';
import type { PlanningOptions } from '../environment.ts';
import type { Step } from '../step.ts';

/** A river of fewer deliveries than this gains less from streaming than its messages cost. */
const FEWEST_DELIVERIES = 16;

/** Of the memory limit. */
const EASY_PART = 1 / 8;

export class RiverSettler {
  /** Some partition river's senders wait. Without one, a plan can't deadlock. */
  hasWaitingFork = false;

  constructor(private readonly options: PlanningOptions) {}

  /** Settles the rivers into the block, and all those below. */
  settle(top: Step, dop: number): Step {
    let partitions: number | undefined;
    const visit = (step: Step): Step => {
      const { operator, inputs } = step;
      if (operator.kind !== 'exchange') return { ...step, inputs: inputs.map(visit) };
      const flow = this.flowOf(operator, step);
      let { river } = operator;
      if (river.kind === 'partition') {
        river = { ...river, partitions: (partitions ??= this.partitionCount(top, dop)) };
        this.hasWaitingFork ||= flow === 'wait';
      }
      const input = this.settle(inputs[0], operator.dop);
      return { ...step, operator: { ...operator, river, flow }, inputs: [input] };
    };
    return visit(top);
  }

  /**
   * Partitions for hash tables are stored, since each partition's tables are then built in
   * the cache, and only a few at a time. So are the runs of such partitions, which are many.
   */
  private flowOf({ river, flow }: Exchange, { volume, inputs }: Step): Flow | undefined {
    const { riverFlow = 'auto', riverBuffer = RIVER_BUFFER_BYTES } = this.options;
    if (!canStream(river)) return undefined;
    if (riverFlow !== 'auto') return riverFlow;
    const bytes = volume.rows * volume.width;
    if (flow || bytes < FEWEST_DELIVERIES * riverBuffer) return flow;
    // Shares that waited for their turn would give their rows one after the other.
    if (river.kind === 'gather')
      return river.inTurn && this.fitsEasily(bytes) ? 'nobuf' : undefined;
    if (river.kind === 'merge') return partitionSteps(inputs[0]).length > 0 ? undefined : 'wait';
    return feedsNoTable(river) ? 'wait' : undefined;
  }

  private fitsEasily(bytes: number): boolean {
    return bytes < (this.options.memoryLimit ?? Infinity) * EASY_PART;
  }

  /**
   * One count for all the partition rivers into a block: enough for each partition's hash tables to
   * stay in the cache, and for the block's workers to even out partitions of different sizes.
   * Ranges are even already, and shares that stream all run at once.
   */
  private partitionCount(top: Step, dop: number): number {
    const needsNoMore = partitionSteps(top).every(({ operator, step }) => {
      const { river } = operator;
      return !canStream(river) || (this.flowOf(operator, step) ?? 'nobuf') !== 'nobuf';
    });
    if (needsNoMore) return Math.max(2, dop);
    const wanted = Math.max(2 * dop, largestTable(top) / PARTITION_BYTES);
    return Math.min(MAXIMUM_PARTITIONS, 2 ** Math.ceil(Math.log2(wanted)));
  }
}

/** Round robin, or into a merge join. */
function feedsNoTable(river: River): boolean {
  return river.kind === 'partition' && (river.keys.length === 0 || river.isOrdered === true);
}

/** The partition rivers into a block. */
function partitionSteps(step: Step): { operator: Exchange; step: Step }[] {
  const { operator, inputs } = step;
  if (operator.kind !== 'exchange') return inputs.flatMap(partitionSteps);
  return operator.river.kind === 'partition' ? [{ operator, step }] : [];
}

/** In bytes, over all shares, among the hash tables that are private to the block's shares. */
function largestTable(step: Step): number {
  const { operator, inputs, volume, buildWork } = step;
  if (operator.kind === 'exchange') return 0;
  const holdsRows = operator.kind === 'hash-aggregate' || operator.kind === 'window';
  const sortsInput =
    operator.kind === 'hash-aggregate' && operator.aggregates.some(({ sort }) => sort);
  const held = sortsInput ? inputs[0].volume : volume;
  const table = holdsRows ? held : buildWork && inputs[1].volume;
  const own = table ? tableBytes(table) : 0;
  return inputs.reduce((largest, input) => Math.max(largest, largestTable(input)), own);
}
