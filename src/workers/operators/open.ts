import type { PhysicalPlan } from '../../plan/physical.ts';
import type { OperatorProfile } from '../../plan/profile.ts';
import { firstOfGroup, hashAggregate } from '../aggregate/hash-aggregate.ts';
import { dependentJoin } from '../join/dependent-join.ts';
import { hashJoin } from '../join/hash-join.ts';
import { indexJoin, isIndexJoin } from '../join/index-join.ts';
import { mergeJoin } from '../merge-join/merge-join.ts';
import { receive } from '../rivers/receive.ts';
import type { Runtime } from '../runtime.ts';
import { sort } from '../sort/sort.ts';
import type { Stream } from '../stream.ts';
import { contenders } from '../window/contenders.ts';
import { window } from '../window/window.ts';
import { indexScan } from './index-scan.ts';
import { recursiveUnion, workScan } from './recursion.ts';
import { repeat } from './repeat.ts';
import { append, limit, projection, selection } from './row-wise.ts';
import { expand, functionScan } from './set-calls.ts';
import { sharedScan, valuesScan } from './sources.ts';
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
    case 'index-scan':
      return indexScan(plan, runtime);
    case 'values-scan':
      return valuesScan(plan, runtime);
    case 'function-scan':
      return functionScan(plan, runtime);
    case 'expand':
      return expand(plan, runtime);
    case 'recursive-union':
      return recursiveUnion(plan, runtime);
    case 'work-scan':
      return workScan(plan, runtime);
    case 'shared-scan':
      return sharedScan(plan, runtime);
    case 'filter':
      return selection(plan, runtime);
    case 'project':
      return projection(plan, runtime);
    case 'hash-join':
      return hashJoin(plan, runtime);
    case 'merge-join':
      return mergeJoin(plan, runtime);
    case 'dependent-join':
      return isIndexJoin(plan) ? indexJoin(plan, runtime) : dependentJoin(plan, runtime);
    case 'hash-aggregate':
      return hashAggregate(plan, runtime);
    case 'sort':
      return sort(plan, runtime);
    case 'window':
      return window(plan, runtime);
    case 'contenders':
      return contenders(plan, runtime);
    case 'repeat':
      return repeat(plan, runtime);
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

type Profiling = Pick<Runtime, 'open' | 'measure'>;

export function emptyProfile(): OperatorProfile {
  return { rows: 0, loops: 0, startupMilliseconds: 0, totalMilliseconds: 0 };
}

/** Makes operators add what they do to `profiles`. */
export function profiling(profiles: Map<number, OperatorProfile>): Profiling {
  function* measure(plan: PhysicalPlan, loops: number, output: Stream): Stream {
    const profile = profiles.get(plan.id) ?? emptyProfile();
    profiles.set(plan.id, profile);
    profile.loops += loops;
    let hasGivenRows = false;
    let resumed = performance.now();
    const charge = () => {
      const elapsed = performance.now() - resumed;
      profile.totalMilliseconds += elapsed;
      if (!hasGivenRows) profile.startupMilliseconds += elapsed;
    };
    for (const batch of output) {
      charge();
      profile.rows += batch.count;
      hasGivenRows ||= batch.count > 0;
      yield batch;
      resumed = performance.now();
    }
    charge();
  }
  function* open(plan: PhysicalPlan, runtime: Runtime): Stream {
    yield* openOperator(plan, runtime);
  }
  return { measure, open: (plan, runtime) => measure(plan, 1, open(plan, runtime)) };
}

export const NO_PROFILING: Profiling = { open: openOperator, measure: (_, __, output) => output };
