import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connect, errorOf, rowsOf, startTestServer } from '../../support/server.ts';

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'midas-indexes-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

async function open(data, connections = 1) {
  const server = await startTestServer({ data });
  const clients = await Promise.all(Array.from({ length: connections }, () => connect(server.url)));
  onTestFinished(async () => {
    await Promise.all(clients.map((client) => client.end()));
    await server.close();
  });
  return clients;
}

const insertion = (first, last) =>
  `INSERT INTO part SELECT n, 'p' || n % 1000 FROM generate_series(${first}, ${last}) n`;

test('indexes agree with their table after a crash', { timeout: 60_000 }, async () => {
  const [data, copy] = [temporaryFolder(), temporaryFolder()];
  const [main, committer, quitter] = await open(data, 3);
  await main.query(
    'CREATE TABLE part (id int PRIMARY KEY, name text); CREATE INDEX ON part (name)',
  );
  await main.query(insertion(1, 20_000));
  await main.query(insertion(20_001, 20_010));
  await committer.query(`BEGIN; ${insertion(30_001, 35_000)}; ${insertion(35_001, 35_010)}`);
  await quitter.query(`BEGIN; ${insertion(40_001, 45_000)}; ${insertion(45_001, 45_010)}`);
  await main.query('CHECKPOINT');
  await committer.query('COMMIT');
  await main.query(
    `UPDATE part SET name = 'new' WHERE id % 1000 = 5; ${insertion(50_001, 50_010)}`,
  );
  await quitter.query('ROLLBACK');
  await main.query('CREATE INDEX ON part ((id % 7))');
  // Nothing is removed before the next checkpoint, so a copy is what a crash would leave.
  cpSync(data, copy, { recursive: true, filter: (path) => !/lock/i.test(path.slice(data.length)) });

  const [client] = await open(copy);
  await client.query(insertion(40_001, 40_010));
  expect((await errorOf(client, insertion(35_010, 35_011))).code).toBe('23505');
  await client.query('SET enable_seqscan = off');
  for (const condition of ['id > 0', `name > ''`, 'id % 7 >= 0']) {
    const query = `SELECT count(*), count(DISTINCT id) FROM part WHERE ${condition}`;
    expect((await rowsOf(client, `EXPLAIN ${query}`)).join()).toContain('Index Scan');
    expect(await rowsOf(client, query)).toEqual(['25040|25040']);
  }
  expect(await rowsOf(client, `SELECT count(*) FROM part WHERE name = 'new'`)).toEqual(['27']);
});

test('a load that is rolled back or deleted leaves no file', { timeout: 60_000 }, async () => {
  const data = temporaryFolder();
  const [client] = await open(data);
  const groupFiles = async () => {
    await client.query('VACUUM');
    await client.query('CHECKPOINT');
    return readdirSync(data, { recursive: true }).filter((name) => name.endsWith('.group'));
  };
  await client.query('CREATE TABLE part (id int PRIMARY KEY, name text)');
  await client.query(`BEGIN; ${insertion(1, 20_000)}; CHECKPOINT; ROLLBACK`);
  await expect.poll(groupFiles, { timeout: 10_000 }).toEqual([]);
  await client.query(insertion(1, 20_000));
  expect(await groupFiles()).toHaveLength(2);
  await client.query('DELETE FROM part');
  await expect.poll(groupFiles, { timeout: 10_000 }).toEqual([]);
});
