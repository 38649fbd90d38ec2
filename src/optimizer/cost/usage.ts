/** Resource vectors and their algebra (Nippl §5.5). */

/**
 * How long some work takes, and for how much of that time it would keep each resource fully busy.
 * All are nanoseconds, and `time` is never the smallest. `cpu` counts the pool as one resource, so
 * it is the work of all threads over the number of workers.
 */
export interface Usage {
  readonly time: number;
  readonly cpu: number;
  /** The disk, for rows that don't fit in memory. */
  readonly io: number;
  /** The memory bus, which all rivers share. */
  readonly traffic: number;
}

export const IDLE: Usage = { time: 0, cpu: 0, io: 0, traffic: 0 };

export function inTurn(first: Usage, second: Usage): Usage {
  if (first === IDLE) return second;
  if (second === IDLE) return first;
  return {
    time: first.time + second.time,
    cpu: first.cpu + second.cpu,
    io: first.io + second.io,
    traffic: first.traffic + second.traffic,
  };
}

/** The thesis's `||`: two things overlap as far as no resource is used up. */
export function atOnce(first: Usage, second: Usage): Usage {
  if (first === IDLE) return second;
  if (second === IDLE) return first;
  const cpu = first.cpu + second.cpu;
  const io = first.io + second.io;
  const traffic = first.traffic + second.traffic;
  return { time: Math.max(first.time, second.time, cpu, io, traffic), cpu, io, traffic };
}

/** What is left of `whole` once its `part` is done. */
export function without(whole: Usage, part: Usage): Usage {
  if (part === IDLE) return whole;
  if (part === whole) return IDLE;
  const cpu = whole.cpu - part.cpu;
  const io = whole.io - part.io;
  const traffic = whole.traffic - part.traffic;
  return { time: Math.max(whole.time - part.time, cpu, io, traffic), cpu, io, traffic };
}

export function scaled(usage: Usage, factor: number): Usage {
  if (usage === IDLE || factor === 0) return IDLE;
  const { time, cpu, io, traffic } = usage;
  return { time: time * factor, cpu: cpu * factor, io: io * factor, traffic: traffic * factor };
}

export interface Weights {
  /** What a nanosecond of any resource counts beside one of waiting. */
  readonly resources: number;
  /** By how much a plan counts dearer for each task that it has for each worker. */
  readonly tasks: number;
}

/**
 * The pruning metric (§5.5.2): one number by which plans compare. A plan that is hardly faster than
 * another loses to it if it takes more from other queries.
 */
export function costValue(total: Usage, tasksPerWorker: number, weights: Weights): number {
  const { time, cpu, io, traffic } = total;
  return (time + (cpu + io + traffic) * weights.resources) * (1 + tasksPerWorker * weights.tasks);
}
