/** A whole server on a disk in memory. The test's file must mock the workers: see inline-lane.ts. */
import { openServer } from '../../../src/server/server.ts';
import type { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { connect } from '../../support/server.ts';

export const DATA = '/data';

export async function startOn(fileSystem: MemoryFileSystem, tuning = {}, memoryLimit = '128MB') {
  const reports = [];
  const server = await openServer(
    { port: 0, workers: 2, password: '', data: DATA, memoryLimit },
    {
      fileSystem,
      lockDirectory: async () => async () => {},
      report: (error) => reports.push(error),
      ...tuning,
    },
  );
  return {
    ...server,
    /** What failed in the background. */
    reports,
    connect: (database = 'postgres') => connect(new URL(`/${database}`, server.url).href),
    /** Frees a server whose disk is gone. */
    discard: () => server.close().catch(() => {}),
  };
}

export function isDiskError(error): boolean {
  return ['53100', '58030'].includes(error.code) && /could not .* "\//.test(error.message);
}
