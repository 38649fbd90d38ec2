/** A short life of a database that reaches every kind of write, and a way to see all that it holds. */
import { connect, rowsOf, startTestServer } from '../../support/server.ts';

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
  'CREATE DATABASE spare',
  `TRUNCATE bulk; INSERT INTO bulk VALUES (7)`,
  'CHECKPOINT',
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

/** Without the values of `id`, in which failures leave gaps. */
export async function contentsOf(url: string, client): Promise<string> {
  const parts = [];
  for (const query of QUERIES) {
    const rows = await rowsOf(client, query).catch(unlessAbsent);
    parts.push(query === QUERIES[0] ? String(rows).replace(/(^|,)\d+\|/g, '$1') : String(rows));
  }
  const spare = connect(new URL('/spare', url).href).then((other) => other.end());
  parts.push(await spare.then(() => 'spare', unlessAbsent));
  return parts.join('\n');
}

/** The contents before each step and after the last, from a server without a disk. */
export async function expectedContents(): Promise<string[]> {
  const server = await startTestServer();
  const client = await connect(server.url);
  const contents = [await contentsOf(server.url, client)];
  for (const step of HISTORY) {
    await client.query(step);
    contents.push(await contentsOf(server.url, client));
  }
  await server.close();
  return contents;
}
