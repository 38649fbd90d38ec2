/** Checks a server's options and fills in their defaults. Every error is one plain line. */
import { lookup } from 'node:dns/promises';
import { readFileSync } from 'node:fs';
import { BlockList } from 'node:net';
import { availableParallelism, totalmem } from 'node:os';
import { createSecureContext, type SecureContext } from 'node:tls';
import { PAGE_COUNT, PAGE_SIZE } from '../memory/heap.ts';
import { USABLE_BYTES } from '../memory/pages.ts';
import { MOST_WORKERS } from '../settings/planning.ts';
import { BYTES, formatQuantity, parseQuantity } from '../settings/quantity.ts';
import type { Access } from '../wire/handshake.ts';
import { createVerifier } from '../wire/scram.ts';
import type { ServerOptions } from './public-types.ts';

export interface Configuration {
  /** Absent for a server in memory. */
  readonly data: string | undefined;
  readonly address: string;
  readonly port: number;
  readonly workers: number;
  readonly memoryLimit: number;
  readonly access: Access;
}

const LEAST_MEMORY = 16 * 2 ** 20;
const HEAP_BYTES = PAGE_COUNT * PAGE_SIZE;
/** The rest is left to JavaScript's own heaps and to other programs. */
const SHARE_OF_MACHINE = 0.75;

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

export async function configure(options: ServerOptions): Promise<Configuration> {
  const { port = 5432, host = '127.0.0.1', workers = availableParallelism() } = options;
  const { password = process.env.MIDAS_PASSWORD } = options;
  if (options.data === '') throw new Error('the data directory needs a name');
  return {
    data: options.data,
    port: wholeNumber('the port', port, 0, 65535),
    workers: wholeNumber('the number of workers', workers, 1, MOST_WORKERS),
    memoryLimit: memoryLimitOf(options),
    address: await addressOf(host, Boolean(password)),
    access: {
      user: 'postgres',
      verifier: password ? createVerifier(password) : undefined,
      secureContext: secureContextOf(options),
    },
  };
}

function wholeNumber(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Error(`${what} must be a whole number from ${least} to ${most}`);
}

function memoryLimitOf({ memoryLimit }: ServerOptions): number {
  if (memoryLimit === undefined) {
    const machine = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    return Math.min(USABLE_BYTES, Math.floor(machine * SHARE_OF_MACHINE));
  }
  const bytes = parseQuantity(String(memoryLimit), BYTES) ?? 0;
  if (bytes >= LEAST_MEMORY && bytes <= HEAP_BYTES) return bytes;
  const [least, most] = [LEAST_MEMORY, HEAP_BYTES].map((size) => formatQuantity(size, BYTES));
  throw new Error(`the memory limit must be a size from ${least} to ${most}, such as 512MB`);
}

/** The server listens on the very address that was checked, not on a name to be looked up again. */
async function addressOf(host: string, hasPassword: boolean): Promise<string> {
  const found = host === '' ? undefined : await lookup(host).catch(() => undefined);
  if (!found) throw new Error(`the host "${host}" has no address`);
  const { address, family } = found;
  if (hasPassword || loopback.check(address, family === 6 ? 'ipv6' : 'ipv4')) return address;
  throw new Error(`${host} is not a loopback address: set MIDAS_PASSWORD to listen on it`);
}

function secureContextOf({ tlsCert, tlsKey }: ServerOptions): SecureContext | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (!tlsCert || !tlsKey) throw new Error('TLS needs both a certificate and a key');
  try {
    return createSecureContext({ cert: readFileSync(tlsCert), key: readFileSync(tlsKey) });
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`can't use the TLS certificate and key: ${reason}`, { cause });
  }
}
