import { Arena } from '../memory/arena.ts';
import { fetchAndAdd } from '../memory/heap.ts';
import { Workspace } from '../memory/workspace.ts';
import type { Column } from '../plan/expression.ts';
import type { OperatorProfile } from '../plan/profile.ts';
import { counterOf } from './counters.ts';
import { openOperator, profilingOpener } from './operators/open.ts';
import type { BlockWork } from './protocol.ts';
import { Inbox } from './rivers/inbox.ts';
import type { Runtime } from './runtime.ts';

function noOuterValue({ name, id }: Column): never {
  throw new Error(`nothing binds the column ${name} (${id})`);
}

/** One of the instances that run a block. Each takes shares until there are none left. */
export class BlockInstance {
  readonly inbox = new Inbox();
  readonly profiles = new Map<number, OperatorProfile>();
  readonly arena: Arena;

  constructor(readonly work: BlockWork) {
    this.arena = new Arena(work.arena);
  }

  /** A share's memory is freed when the next is asked for, or else with the query's arena. */
  *shares(): Generator<Runtime> {
    const { work, inbox } = this;
    const { context, parameters, kernels } = work;
    const open = work.profile ? profilingOpener(this.profiles) : openOperator;
    const counter = counterOf(work.counters, work.plan, 'share');
    for (
      let share = fetchAndAdd(counter, 1);
      share < work.shares;
      share = fetchAndAdd(counter, 1)
    ) {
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
        privateTables: new Map(),
        outerValue: noOuterValue,
      };
      workspace.dispose();
    }
  }
}
