/** Puts a database together with its groups, and on disk with its log and its checkpoints. */
import { Checkpointer, type CheckpointPolicy, DEFAULT_POLICY } from '../checkpoint/checkpointer.ts';
import type { DatabaseFolder } from '../checkpoint/database-folder.ts';
import { Database, type DatabaseOptions } from '../database.ts';
import { GroupStore, type GroupStoreOptions } from '../groups/group-store.ts';
import { Log } from '../log/log.ts';
import { SegmentWriter } from '../log/segment-writer.ts';

const SEGMENT_BYTES = 16 * 2 ** 20;

/** Tests make these small, so that little work crosses every boundary. */
export interface Tuning {
  readonly segmentBytes?: number;
  readonly checkpoints?: CheckpointPolicy;
}

/** What the databases of one server share. */
export type DatabaseServices = Omit<DatabaseOptions, 'groups' | 'journal' | 'recovered'> &
  Pick<GroupStoreOptions, 'runJob'> &
  Tuning;

export interface OpenDatabase {
  readonly database: Database;
  checkpoint(): Promise<void>;
  /** Of all that is committed by now. Absent in memory. */
  readonly copyTo?: (target: DatabaseFolder) => Promise<void>;
  /** After its last session. It frees everything even if it fails to save. */
  close(): Promise<void>;
  /** Closes it without saving, for it is about to be removed. */
  abandon(): Promise<void>;
}

export async function openInMemory(services: DatabaseServices): Promise<OpenDatabase> {
  const groups = new GroupStore(services);
  const database = await Database.open({ ...services, groups });
  const close = () =>
    allInTurn(
      () => database.stop(),
      () => database.close(),
      () => groups.close(),
    );
  return { database, checkpoint: () => Promise.resolve(), close, abandon: close };
}

export async function openOnDisk(
  folder: DatabaseFolder,
  services: DatabaseServices,
): Promise<OpenDatabase> {
  const { report, segmentBytes = SEGMENT_BYTES, checkpoints: policy = DEFAULT_POLICY } = services;
  const { fileSystem, groupDirectory: directory } = folder;
  const { recovered, end } = await folder.recover();
  const segments = new SegmentWriter(folder.log, end, segmentBytes);
  const log = new Log(segments, recovered.sequences, report);
  const groups = new GroupStore({ ...services, fileSystem, directory });
  const database = await Database.open({ ...services, groups, journal: log, recovered }).catch(
    async (error: unknown) => {
      await groups.close();
      throw error;
    },
  );
  // A file that stays does no harm, and the next start tries again.
  await groups.removeOrphans().catch(report);
  const parts = { folder, log, groups, database, policy, report };
  const checkpointer = new Checkpointer(parts, end.recordBytes);

  async function save(): Promise<void> {
    await log.flush();
    if (checkpointer.isWorthwhile) await checkpointer.checkpoint();
  }

  const closeAfter = (last: () => Promise<void>) =>
    allInTurn(
      () => checkpointer.stop(),
      () => database.stop(),
      last,
      () => log.close(),
      () => database.close(),
      () => groups.close(),
    );

  return {
    database,
    checkpoint: () => checkpointer.checkpoint(),
    copyTo: (target) => checkpointer.withCheckpoint(() => target.create(folder)),
    close: () => closeAfter(save),
    abandon: () => closeAfter(() => Promise.resolve()),
  };
}

/** Runs every step, whatever became of those before it, and then throws the first failure. */
export async function allInTurn(...steps: (() => unknown)[]): Promise<void> {
  const failures: unknown[] = [];
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}
