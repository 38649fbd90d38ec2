import { childrenOf } from '../../plan/physical-structure.ts';
import type { PhysicalPlan } from '../../plan/physical.ts';
import { isStreaming } from '../../plan/river.ts';
import type { Runtime } from '../runtime.ts';
import type { Stream } from '../stream.ts';

type Open = Runtime['open'];

/**
 * An operator may end with input unread, as a join does whose table is empty. The river has to be
 * told, or its senders would wait for this share and starve the others.
 */
export function leavingRivers(open: Open): Open {
  const known = new Map<PhysicalPlan, number[]>();
  const riversUnder = (plan: PhysicalPlan): number[] => {
    if (plan.kind === 'exchange') return isStreaming(plan) ? [plan.id] : [];
    const rivers = known.get(plan) ?? childrenOf(plan).flatMap(riversUnder);
    known.set(plan, rivers);
    return rivers;
  };
  function* openAndLeave(plan: PhysicalPlan, runtime: Runtime): Stream {
    try {
      yield* open(plan, runtime);
    } finally {
      for (const exchange of riversUnder(plan)) runtime.inbox.leave(exchange);
    }
  }
  return (plan, runtime) => (riversUnder(plan).length > 0 ? openAndLeave : open)(plan, runtime);
}
