/** A short life of a database that reaches every kind of write, and a way to see all that it holds. */
import { MemoryFileSystem } from '../../support/memory-file-system.ts';
import { connect, rowsOf } from '../../support/server.ts';
import { startOn } from './simulated-server.ts';

/** Each is atomic, and may be tried again after a failure. */
export const HISTORY = [
  `CREATE TABLE notes (id serial PRIMARY KEY, body text UNIQUE);
   INSERT INTO notes (body) VALUES ('first'), ('second')`,
  `CREATE TABLE bulk (n int PRIMARY KEY);
   INSERT INTO bulk SELECT generate_series(1, 4200)`,
  'CHECKPOINT',
  `UPDATE notes SET body = repeat('long ', 40) WHERE body = 'first';
   DELETE FROM bulk WHERE n <= 3`,
  `ALTER TABLE notes ADD stars int DEFAULT 5; INSERT INTO notes (body, stars) VALUES ('third', 1)`,
  `TRUNCATE bulk; INSERT INTO bulk VALUES (7)`,
  'CREATE DATABASE spare TEMPLATE postgres',
  'DROP DATABASE spare',
  `INSERT INTO notes (body) VALUES ('last')`,
];

const QUERIES = [
  'SELECT * FROM notes ORDER BY body',
  'INSERT INTO notes SELECT * FROM notes ON CONFLICT DO NOTHING RETURNING body',
  'SELECT count(*), sum(n) FROM bulk',
  'SELECT n FROM bulk WHERE n = 7',
];

const ABSENT = ['42P01', '3D000'];

function unlessAbsent(error) {
  if (ABSENT.includes(error.code)) return 'absent';
  throw error;
}

async function notesOfSpare(url: string): Promise<string> {
  const client = await connect(new URL('/spare', url).href);
  const notes = await rowsOf(client, 'SELECT body FROM notes ORDER BY body').catch(String);
  await client.end();
  return String(notes);
}

/** Without the values of `id`, in which failures leave gaps. */
export async function contentsOf(url: string, client): Promise<string> {
  const parts = [];
  for (const query of QUERIES) {
    const rows = await rowsOf(client, query).catch(unlessAbsent);
    parts.push(query === QUERIES[0] ? String(rows).replace(/(^|,)\d+\|/g, '$1') : String(rows));
  }
  parts.push(await notesOfSpare(url).catch(unlessAbsent));
  return parts.join('\n');
}

/** The contents before each step and after the last, from a server whose disk doesn't fail. */
export async function expectedContents(): Promise<string[]> {
  const server = await startOn(new MemoryFileSystem());
  const client = await server.connect();
  const contents = [await contentsOf(server.url, client)];
  for (const step of HISTORY) {
    await client.query(step);
    contents.push(await contentsOf(server.url, client));
  }
  await server.close();
  return contents;
}
