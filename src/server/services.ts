/** What all sessions of a server share, started and stopped in the order in which it is needed. */
import { bindIndex } from '../binder/table-rules.ts';
import { MemoryBudget } from '../memory/arena.ts';
import { ExecutionControl } from '../qec/execution-control.ts';
import type { Services } from '../session/session.ts';
import { Cluster } from '../storage/cluster/cluster.ts';
import { DataDirectory } from '../storage/cluster/data-directory.ts';
import { lockDirectory, type Unlock } from '../storage/cluster/directory-lock.ts';
import { allInTurn, type Tuning } from '../storage/cluster/open-database.ts';
import type { FileSystem } from '../storage/disk/file-system.ts';
import { nodeFileSystem } from '../storage/disk/node-file-system.ts';
import type { Configuration } from './configuration.ts';

export type SharedServices = Omit<Services, 'database'>;

export interface RunningServices {
  readonly services: SharedServices;
  /** After the last session. */
  close(): Promise<void>;
}

/** What a server has around it. Tests put a failing disk here. */
export interface Machine extends Tuning {
  readonly fileSystem: FileSystem;
  readonly lockDirectory: (directory: string) => Promise<Unlock>;
  /** For a failure in the background, which has no statement to fail. */
  readonly report: (error: unknown) => void;
}

export const THIS_MACHINE: Machine = {
  fileSystem: nodeFileSystem,
  lockDirectory,
  report: (error) => process.emitWarning(error instanceof Error ? error : String(error)),
};

export async function startServices(
  configuration: Configuration,
  machine: Machine,
): Promise<RunningServices> {
  const { data, workers, memoryLimit } = configuration;
  const stops: (() => unknown)[] = [];
  const close = () => allInTurn(...stops.toReversed());
  try {
    const directory = data === undefined ? undefined : new DataDirectory(machine.fileSystem, data);
    if (directory) {
      await directory.check();
      stops.push(await machine.lockDirectory(directory.path));
    }
    const budget = new MemoryBudget(memoryLimit);
    stops.push(() => budget.dispose());
    const execution = new ExecutionControl({ workers, budget, spillDirectory: directory?.path });
    stops.push(() => execution.close());
    const { runJob } = execution;
    const cluster = await Cluster.open({ ...machine, budget, runJob, bindIndex }, directory);
    stops.push(() => cluster.close());
    return { services: { cluster, execution, budget, workers }, close };
  } catch (error) {
    await close().catch(machine.report);
    throw error;
  }
}
