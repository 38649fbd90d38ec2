import type { PhysicalPlan } from '../../plan/physical.ts';
import type { OperatorProfile } from '../../plan/profile.ts';
import { firstOfGroup, hashAggregate } from '../aggregate/hash-aggregate.ts';
import { dependentJoin } from '../join/dependent-join.ts';
import { hashJoin } from '../join/hash-join.ts';
import { receive } from '../rivers/receive.ts';
import type { Runtime } from '../runtime.ts';
import { sort } from '../sort/sort.ts';
import type { Stream } from '../stream.ts';
import { append, limit, projection, selection } from './row-wise.ts';
import { functionScan, sharedScan, valuesScan } from './sources.ts';
import { tableScan } from './table-scan.ts';
import { openWaiting } from './waiting.ts';

/** The batches have the plan's `columns`. */
export function openOperator(plan: PhysicalPlan, runtime: Runtime): Stream {
  const { ended } = runtime.work;
  return ended ? openWaiting(plan, runtime, ended, openPlain) : openPlain(plan, runtime);
}

function openPlain(plan: PhysicalPlan, runtime: Runtime): Stream {
  switch (plan.kind) {
    case 'table-scan':
      return tableScan(plan, runtime);
    case 'values-scan':
      return valuesScan(plan, runtime);
    case 'function-scan':
      return functionScan(plan, runtime);
    case 'shared-scan':
      return sharedScan(plan, runtime);
    case 'filter':
      return selection(plan, runtime);
    case 'project':
      return projection(plan, runtime);
    case 'hash-join':
      return hashJoin(plan, runtime);
    case 'dependent-join':
      return dependentJoin(plan, runtime);
    case 'hash-aggregate':
      return hashAggregate(plan, runtime);
    case 'sort':
      return sort(plan, runtime);
    case 'limit':
      return limit(plan, runtime);
    case 'first-of-group':
      return firstOfGroup(plan, runtime);
    case 'append':
      return append(plan, runtime);
    case 'exchange':
      return receive(plan, runtime);
  }
}

export function emptyProfile(): OperatorProfile {
  return { rows: 0, loops: 0, startupMilliseconds: 0, totalMilliseconds: 0 };
}

/** Opens operators so that they add what they do to `profiles`. */
export function profilingOpener(profiles: Map<number, OperatorProfile>): Runtime['open'] {
  return function* (plan, runtime) {
    const profile = profiles.get(plan.id) ?? emptyProfile();
    profiles.set(plan.id, profile);
    profile.loops++;
    let hasGivenRows = false;
    let resumed = performance.now();
    const charge = () => {
      const elapsed = performance.now() - resumed;
      profile.totalMilliseconds += elapsed;
      if (!hasGivenRows) profile.startupMilliseconds += elapsed;
    };
    for (const batch of openOperator(plan, runtime)) {
      charge();
      profile.rows += batch.count;
      hasGivenRows ||= batch.count > 0;
      yield batch;
      resumed = performance.now();
    }
    charge();
  };
}
