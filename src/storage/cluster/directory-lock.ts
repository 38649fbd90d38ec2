/**
 * Keeps a second server out of a data directory. Node has no file locks, and a process ID in a file
 * says nothing across containers or a reboot. So the lock is a listening socket in the directory,
 * which the system closes however its process ends.
 *
 * 1. A server listens on a socket of its own first, and only then tries the others. Of two that
 *    start together, at least one therefore finds the other.
 * 2. A socket that refuses a connection is a dead server's, and is removed.
 */
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, mkdtemp, readdir, realpath, rm, symlink } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SqlError } from '../../errors/sql-error.ts';
import { diskError, systemCodeOf } from '../disk/disk-error.ts';

const LOCK_NAME = /^lock-(\d+)-[0-9a-f]{8}$/;
/** Longer addresses are cut short in silence. The limit is 104 bytes on macOS. */
const LONGEST_ADDRESS = 100;
const NO_SOCKETS_HERE = ['ENOTSUP', 'EOPNOTSUPP', 'EPERM', 'EINVAL'];
/** Two that start together may both give way, and a killed server takes a moment to end. */
const TRIES = 5;
const LONGEST_PAUSE_MILLISECONDS = 80;

export type Unlock = () => Promise<void>;

export function isLockName(name: string): boolean {
  return LOCK_NAME.test(name);
}

export async function lockDirectory(directory: string): Promise<Unlock> {
  for (let left = TRIES; ; left--) {
    const outcome = await tryToLock(directory).catch((error: unknown) => {
      throw diskError('lock data directory', directory, systemCodeOf(error));
    });
    if ('unlock' in outcome) return outcome.unlock;
    if (left === 1) throw inUse(directory, outcome.holder);
    await sleep(Math.random() * LONGEST_PAUSE_MILLISECONDS);
  }
}

type Outcome = { readonly unlock: Unlock } | { readonly holder: string };

function inUse(directory: string, holder: string): SqlError {
  const processId = LOCK_NAME.exec(holder)?.[1];
  const who = processId ? `another server (process ${processId})` : 'another server';
  return new SqlError('objectInUse', `data directory "${directory}" is in use by ${who}`);
}

async function tryToLock(directory: string): Promise<Outcome> {
  if (process.platform === 'win32') return lockByPipe(await keyOf(directory));
  try {
    return await lockBySocket(directory);
  } catch (error) {
    if (!NO_SOCKETS_HERE.includes(systemCodeOf(error))) throw error;
    // Shared folders of virtual machines hold no sockets. This still guards within one machine.
    const standIn = join(tmpdir(), await keyOf(directory));
    await mkdir(standIn, { recursive: true, mode: 0o700 });
    return lockBySocket(standIn);
  }
}

async function keyOf(directory: string): Promise<string> {
  const hash = createHash('sha256').update(await realpath(directory));
  return `midas-${hash.digest('hex').slice(0, 16)}`;
}

async function lockByPipe(key: string): Promise<Outcome> {
  try {
    const listener = await listen(`\\\\.\\pipe\\${key}`);
    return { unlock: () => close(listener) };
  } catch (error) {
    if (systemCodeOf(error) === 'EADDRINUSE') return { holder: key };
    throw error;
  }
}

async function lockBySocket(directory: string): Promise<Outcome> {
  const own = `lock-${process.pid}-${randomBytes(4).toString('hex')}`;
  const listener = await withAddress(directory, own, listen);
  const unlock = async () => {
    await close(listener);
    await rm(join(directory, own), { force: true });
  };
  const holder = await findHolder(directory, own).catch(async (error: unknown) => {
    await unlock();
    throw error;
  });
  if (holder === undefined) return { unlock };
  await unlock();
  return { holder };
}

async function findHolder(directory: string, own: string): Promise<string | undefined> {
  for (const name of (await readdir(directory)).filter(isLockName)) {
    if (name === own) continue;
    if (await withAddress(directory, name, isListening)) return name;
    await rm(join(directory, name), { force: true });
  }
  // A rival that came just before we listened took our socket for a dead one.
  return (await readdir(directory)).includes(own) ? undefined : '';
}

/** Reaches a deep directory through a short link. */
async function withAddress<Result>(
  directory: string,
  name: string,
  use: (address: string) => Promise<Result>,
): Promise<Result> {
  const address = join(directory, name);
  if (Buffer.byteLength(address) <= LONGEST_ADDRESS) return use(address);
  const shortcut = await mkdtemp('/tmp/midas-');
  try {
    await symlink(directory, join(shortcut, 'data'));
    return await use(join(shortcut, 'data', name));
  } finally {
    await rm(shortcut, { recursive: true, force: true });
  }
}

async function listen(path: string): Promise<Server> {
  const listener = createServer((socket) => socket.destroy()).listen({ path, exclusive: true });
  await once(listener, 'listening');
  // A failed accept doesn't loosen the lock.
  return listener.on('error', () => undefined).unref();
}

function close(listener: Server): Promise<void> {
  return new Promise((resolve) => listener.close(() => resolve()));
}

async function isListening(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    // A copy of a data directory may have a plain file in place of the socket.
    return !['ECONNREFUSED', 'ENOENT', 'ENOTSOCK'].includes(systemCodeOf(error));
  } finally {
    socket.destroy();
  }
}
