import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { connect, errorOf, rowsOf, startTestServer } from '../../support/server.ts';

/** The notes alone are four times the memory limit. */
const MEMORY_LIMIT = '24MB';
const NOTE_LENGTH = 500;
const ROWS = 200_000;

const data = mkdtempSync(join(tmpdir(), 'midas-large-'));
let server;
let client;

async function start() {
  server = await startTestServer({ data, memoryLimit: MEMORY_LIMIT });
  client = await connect(server.url);
}

const noteOf = (id) => `${id}:`.padEnd(NOTE_LENGTH, 'x');

function* lines() {
  for (let first = 1; first <= ROWS; first += 1000) {
    const ids = Array.from({ length: 1000 }, (_, index) => first + index);
    yield ids.map((id) => `${id}\tkind ${id % 2}\t${noteOf(id)}\n`).join('');
  }
}

const summaryOf = (table) =>
  `SELECT kind, count(*), sum(id), min(note), sum(id) FILTER (WHERE note LIKE '%7:x%x')
    FROM ${table} GROUP BY kind ORDER BY kind`;
const HALF = ROWS / 2;
const SUMMARY = [
  `kind 0|${HALF}|${HALF * (HALF + 1)}|${noteOf(100000)}|NULL`,
  `kind 1|${HALF}|${HALF * HALF}|${noteOf(100001)}|${(ROWS / 10) * (HALF + 2)}`,
];

beforeAll(async () => {
  await start();
  await client.query('CREATE TABLE notes (id integer PRIMARY KEY, kind text, note text)');
  await pipeline(Readable.from(lines()), client.query(copyFrom('COPY notes FROM STDIN')));
});

afterAll(async () => {
  await server?.close();
  rmSync(data, { recursive: true });
});

test('two scans at once see every row, though each evicts what the other has read', async () => {
  const other = await connect(server.url);
  const answers = await Promise.all(
    [client, other].map((each) => rowsOf(each, summaryOf('notes'))),
  );
  expect(answers).toEqual([SUMMARY, SUMMARY]);
});

test('the table can be copied, and its copy updated all over', async () => {
  await client.query('CREATE TABLE copied AS SELECT * FROM notes');
  expect(await rowsOf(client, summaryOf('copied'))).toEqual(SUMMARY);
  await client.query('UPDATE copied SET id = -id WHERE id % 100 = 0');
  const changed = `SELECT count(*) FROM copied WHERE id < 0 AND note LIKE '%00:x%'`;
  expect(await rowsOf(client, changed)).toEqual([`${ROWS / 100}`]);
  await client.query('DROP TABLE copied');
});

test('rows are found by key all over the table', async () => {
  for (let id = 1; id <= ROWS; id += 9973) {
    expect(await rowsOf(client, 'SELECT note FROM notes WHERE id = $1', [id])).toEqual([
      noteOf(id),
    ]);
  }
});

test('a flipped byte fails the statement that needs it, by the name of its file', async () => {
  await server.close();
  const [path] = readdirSync(data, { recursive: true })
    .filter((name) => name.endsWith('.group'))
    .map((name) => join(data, name))
    .filter((file) => readFileSync(file).includes('xxxxx'))
    .sort((left, right) => statSync(right).size - statSync(left).size);
  const contents = readFileSync(path);
  const damaged = Buffer.from(contents);
  damaged[contents.lastIndexOf('xxxxx')] ^= 1;
  writeFileSync(path, damaged);
  await start();
  const error = await errorOf(client, summaryOf('notes'));
  expect([error.code, error.message]).toEqual([
    'XX001',
    `file "${path}" is corrupt: block 2 fails its checksum`,
  ]);
  expect(await rowsOf(client, 'SELECT max(id + 0) FROM notes')).toEqual([`${ROWS}`]);
  writeFileSync(path, contents);
  expect(await rowsOf(client, summaryOf('notes'))).toEqual(SUMMARY);
});
