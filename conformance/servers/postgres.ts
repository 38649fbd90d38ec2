/** Finds or installs PostgreSQL 15, and runs a throwaway server of it. */
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DEBIAN_PROGRAMS = '/usr/lib/postgresql/15/bin';

const HOW_TO_INSTALL = `PostgreSQL 15 was not found. Install it (on Debian: apt-get install postgresql-15),
and if its programs are not in ${DEBIAN_PROGRAMS}, name their folder in MIDAS_POSTGRES_BIN.`;

const isRoot = process.getuid?.() === 0;

export interface RunningServer {
  readonly url: string;
  close(): Promise<void>;
}

/** The folder that holds `initdb`, `psql` and the rest. */
export function postgresPrograms(): string {
  const folder = process.env.MIDAS_POSTGRES_BIN ?? DEBIAN_PROGRAMS;
  const isThere = () => existsSync(join(folder, 'initdb'));
  if (!isThere() && isRoot && folder === DEBIAN_PROGRAMS) installFromDebian();
  if (!isThere()) throw new Error(HOW_TO_INSTALL);
  return folder;
}

function installFromDebian(): void {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  for (const command of [['update'], ['install', '--yes', 'postgresql-15']]) {
    spawnSync('apt-get', command, { env, stdio: 'inherit' });
  }
}

export async function startPostgres(): Promise<RunningServer> {
  const programs = postgresPrograms();
  const data = mkdtempSync(join(tmpdir(), 'midas-postgres-'));
  // PostgreSQL refuses to run as root.
  const owner = isRoot ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : undefined;
  if (owner) chownSync(data, owner.uid, owner.gid);
  const run = (program: string, ...flags: string[]) =>
    execFileSync(join(programs, program), ['-D', data, ...flags], { ...owner, cwd: data });

  const port = await freePort();
  const settings = `-p ${port} -h 127.0.0.1 -k '' -c timezone=UTC -c fsync=off -c jit=off`;
  run('initdb', '--locale=C.UTF-8', '--username=postgres', '--auth=trust', '--no-sync');
  run('pg_ctl', '--log=log', `--options=${settings}`, '--wait', 'start');
  const stop = () => {
    process.off('exit', stop);
    run('pg_ctl', '--mode=immediate', 'stop');
    rmSync(data, { recursive: true });
  };
  process.once('exit', stop);
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    close: () => Promise.resolve(stop()),
  };
}

function idOfNobody(flag: '-u' | '-g'): number {
  return Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const address = probe.address();
  await once(probe.close(), 'close');
  if (address === null || typeof address === 'string') throw new Error('no port is free');
  return address.port;
}
