import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { startServer } from '../../dist/index.js';
import type { Server, ServerOptions } from '../../src/index.ts';

/** A PostgreSQL server that stands in for Midas, to check the tests' own expectations. */
export const referenceUrl = process.env.MIDAS_TEST_URL;

/** Leaves every value as the text that the server sent. */
const RAW_TEXT = { getTypeParser: () => (text) => text };

export function startTestServer(options: ServerOptions = {}): Promise<Server> {
  return startServer({ port: 0, workers: 2, password: '', ...options });
}

export async function connect(url: string, config: pg.ClientConfig = {}): Promise<pg.Client> {
  const { hostname: host, port, username: user, password, pathname } = new URL(url);
  const address = { host, port: Number(port), user, password, database: pathname.slice(1) };
  const client = new pg.Client({ ...address, ...config });
  // A connection that the server ends also fails its queries, which is what tests look at.
  client.on('error', () => {});
  await client.connect();
  return client;
}

export async function startEmptyDatabase(options: ServerOptions = {}): Promise<Server> {
  return referenceUrl ? createDatabase(referenceUrl) : startTestServer(options);
}

/** Closing it drops it. */
export async function createDatabase(serverUrl: string): Promise<Server> {
  const name = `midas_test_${randomBytes(6).toString('hex')}`;
  const administrator = await connect(serverUrl);
  await administrator.query(`CREATE DATABASE ${name}`);
  async function close() {
    await administrator.query(`DROP DATABASE ${name} WITH (FORCE)`);
    await administrator.end();
  }
  return { url: new URL(`/${name}`, serverUrl).href, close };
}

/** One server for a file's tests. Each connection is closed when its test ends. */
export function useServer(options: ServerOptions = {}) {
  let server: Server;
  beforeAll(async () => void (server = await startEmptyDatabase(options)));
  afterAll(() => server?.close());
  return {
    get url() {
      return server.url;
    },
    async connect(config: pg.ClientConfig = {}) {
      const client = await connect(server.url, config);
      onTestFinished(() => client.end());
      return client;
    },
  };
}

/** The rows of the text's last statement, each as its values' text joined by `|`. */
export async function rowsOf(client: pg.Client, text: string, values?): Promise<string[]> {
  const results = await client.query({ text, values, rowMode: 'array', types: RAW_TEXT });
  const { rows } = [results].flat().at(-1);
  return rows.map((row) => row.map((value) => value ?? 'NULL').join('|'));
}

export async function errorOf(client: pg.Client, text: string, values?): Promise<pg.DatabaseError> {
  try {
    await client.query(text, values);
  } catch (error) {
    return error;
  }
  throw new Error(`expected an error from: ${text}`);
}
