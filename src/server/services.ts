/** What all sessions of a server share, started and stopped in the order in which it is needed. */
import { bindIndex } from '../binder/table-rules.ts';
import { MemoryBudget } from '../memory/arena.ts';
import { ExecutionControl } from '../qec/execution-control.ts';
import type { Services } from '../session/session.ts';
import { Cluster } from '../storage/cluster/cluster.ts';
import { DataDirectory } from '../storage/cluster/data-directory.ts';
import { lockDirectory } from '../storage/cluster/directory-lock.ts';
import { allInTurn, type Tuning } from '../storage/cluster/open-database.ts';
import { nodeFileSystem } from '../storage/disk/node-file-system.ts';
import type { Configuration } from './configuration.ts';

export type SharedServices = Omit<Services, 'database'>;

export interface RunningServices {
  readonly services: SharedServices;
  /** After the last session. */
  close(): Promise<void>;
}

/** For a failure in the background, which has no statement to fail. */
export function report(error: unknown): void {
  process.emitWarning(error instanceof Error ? error : String(error));
}

export async function startServices(
  configuration: Configuration,
  tuning: Tuning,
): Promise<RunningServices> {
  const { data, workers, memoryLimit } = configuration;
  const stops: (() => unknown)[] = [];
  const close = () => allInTurn(...stops.toReversed());
  try {
    const directory = data === undefined ? undefined : new DataDirectory(nodeFileSystem, data);
    if (directory) {
      await directory.check();
      stops.push(await lockDirectory(directory.path));
    }
    const budget = new MemoryBudget(memoryLimit);
    stops.push(() => budget.dispose());
    const execution = new ExecutionControl({ workers, budget });
    stops.push(() => execution.close());
    const { runJob } = execution;
    const cluster = await Cluster.open({ ...tuning, budget, runJob, bindIndex, report }, directory);
    stops.push(() => cluster.close());
    return { services: { cluster, execution, budget, workers }, close };
  } catch (error) {
    await close().catch(report);
    throw error;
  }
}
