import { Arena } from '../memory/arena.ts';
import { fetchAndAdd } from '../memory/heap.ts';
import { Workspace } from '../memory/workspace.ts';
import type { OperatorProfile } from '../plan/profile.ts';
import { counterOf } from './counters.ts';
import { NO_PROFILING, profiling } from './operators/open.ts';
import type { BlockWork } from './protocol.ts';
import { Inbox } from './rivers/inbox.ts';
import { leavingRivers } from './rivers/leaving.ts';
import { noOuterValue, type Runtime } from './runtime.ts';

/** One of the instances that run a block. Each takes shares until there are none left. */
export class BlockInstance {
  readonly inbox = new Inbox();
  readonly profiles = new Map<number, OperatorProfile>();
  readonly arena: Arena;

  constructor(
    readonly work: BlockWork,
    private readonly onlyShare?: number,
  ) {
    this.arena = new Arena(work.arena);
  }

  /** A share's memory is freed when the next is asked for, or else with the query's arena. */
  *shares(): Generator<Runtime> {
    const { work, inbox, onlyShare } = this;
    const { context, parameters, kernels } = work;
    const { open: openPlan, measure } = work.profile ? profiling(this.profiles) : NO_PROFILING;
    const open = onlyShare === undefined ? openPlan : leavingRivers(openPlan);
    const counter = counterOf(work.counters, work.plan, 'share');
    const claim = () => (onlyShare === undefined ? fetchAndAdd(counter, 1) : work.shares);
    for (let share = onlyShare ?? claim(); share < work.shares; share = claim()) {
      const workspace = new Workspace(this.arena);
      yield {
        work,
        share,
        inbox,
        workspace,
        context,
        parameters,
        kernels,
        open,
        measure,
        privateTables: new Map(),
        outerValue: noOuterValue,
      };
      workspace.dispose();
    }
  }
}
