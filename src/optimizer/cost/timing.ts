/** When a subplan gives its first row and its last: the formulae of Nippl §5.4. */
import { atOnce, IDLE, inTurn, scaled, type Usage, without } from './usage.ts';

export interface Timing {
  /** T_begin: all that must be done before the first row. */
  readonly begin: Usage;
  /** T_process: the operators of the top block, down to a blocking one or a river. */
  readonly process: Usage;
  /** T_max: the blocks that stream into the top block, and wait for it when it is slower. */
  readonly beside: Usage;
  /** T_parallel: the part of `begin` that other blocks do, without being asked for rows. */
  readonly elsewhere: Usage;
  /**
   * T_end: the blocks whose rivers never make them wait. Its time runs from the query's start, and
   * its resources are those that `begin` doesn't hold.
   */
  readonly ahead: Usage;
}

const NOT_STARTED: Timing = {
  begin: IDLE,
  process: IDLE,
  beside: IDLE,
  elsewhere: IDLE,
  ahead: IDLE,
};

/** T_total. */
export function totalOf({ begin, process, beside, ahead }: Timing): Usage {
  return atOnce(inTurn(begin, atOnce(process, beside)), ahead);
}

/** An operator that streams, above its input or as a source (§5.4.1). */
export function streaming(local: Usage, input = NOT_STARTED): Timing {
  const { begin, process, beside, elsewhere, ahead } = input;
  return { begin, process: inTurn(process, local), beside, elsewhere, ahead };
}

/** Makes the top operator read all of its input before it gives a row: the thesis's sync. */
export function blocking(timing: Timing): Timing {
  const { elsewhere } = timing;
  return { begin: totalOf(timing), process: IDLE, beside: IDLE, elsewhere, ahead: IDLE };
}

/**
 * Two inputs of one operator, which asks `first` for a row first. Meanwhile only other blocks can
 * get on with `second` (§5.4.1.3).
 */
export function together(first: Timing, second: Timing): Timing {
  return {
    begin: inTurn(atOnce(first.begin, second.elsewhere), without(second.begin, second.elsewhere)),
    process: inTurn(first.process, second.process),
    beside: atOnce(first.beside, second.beside),
    elsewhere: atOnce(first.elsewhere, second.elsewhere),
    ahead: atOnce(first.ahead, second.ahead),
  };
}

/** Like `together`, where `second` is read only after `first`, and its senders wait until then. */
export function inSequence(first: Timing, second: Timing): Timing {
  const both = together(first, second);
  if (second.beside === IDLE) return both;
  const time = Math.max(first.process.time, first.beside.time) + second.beside.time;
  return { ...both, beside: { ...both.beside, time } };
}

/** Like `together`, where no block of `second` may start before the blocking `first` has ended. */
export function oneAfterAnother(first: Timing, second: Timing): Timing {
  const { time, cpu, io, traffic } = second.ahead;
  return {
    begin: inTurn(first.begin, second.begin),
    process: second.process,
    beside: second.beside,
    elsewhere: inTurn(first.elsewhere, second.elsewhere),
    ahead: second.ahead === IDLE ? IDLE : { time: first.begin.time + time, cpu, io, traffic },
  };
}

export interface Sending {
  /** Getting the block's tasks to run. */
  readonly start: Usage;
  /** In how many portions the rows go. With one, the receiver waits for them all. */
  readonly deliveries: number;
  /** The sender stores what its receiver is not ready for, where it would otherwise wait. */
  readonly materializes: boolean;
}

/**
 * Ends a block with a send, and opens the next with its receive (§5.4.2, §5.4.3). The thesis adds
 * the first delivery to T_begin and leaves it in T_process too. Here it counts once.
 */
export function across(block: Timing, { start, deliveries, materializes }: Sending): Timing {
  if (deliveries <= 1) {
    const begin = inTurn(start, totalOf(block));
    return { begin, process: IDLE, beside: IDLE, elsewhere: begin, ahead: IDLE };
  }
  const flow = atOnce(block.process, block.beside);
  const begin = inTurn(inTurn(start, block.begin), scaled(flow, 1 / deliveries));
  const rest = scaled(flow, 1 - 1 / deliveries);
  const { cpu, io, traffic } = rest;
  const ahead = materializes ? { time: begin.time + rest.time, cpu, io, traffic } : IDLE;
  return {
    begin,
    process: IDLE,
    beside: materializes ? IDLE : rest,
    elsewhere: begin,
    ahead: atOnce(block.ahead, ahead),
  };
}
