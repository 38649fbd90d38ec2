import { to } from 'pg-copy-streams';
import { describe, expect, test } from 'vitest';
import { copyIn, linesOf } from '../support/copy.ts';
import { rowsOf, useServer } from '../support/server.ts';

const server = useServer();

async function clientWithTables() {
  const client = await server.connect();
  await client.query(`
    DROP TABLE IF EXISTS t, parents;
    CREATE TABLE parents (id int PRIMARY KEY);
    INSERT INTO parents VALUES (1), (2);
    CREATE TABLE t (
      id int GENERATED ALWAYS AS IDENTITY,
      code int UNIQUE,
      parent int NOT NULL REFERENCES parents,
      amount int CHECK (amount > 0),
      share int GENERATED ALWAYS AS (100 / (amount - 50)) STORED,
      note text
    )`);
  return client;
}

const COPY = 'COPY t (code, parent, amount, note) FROM STDIN (FORMAT csv)';

describe.each([
  ['a row at a time', 10],
  ['as row groups', 70_000],
])('loaded %s', (_name, count) => {
  // The second row takes two lines, so the last row but one is on line `count`.
  const good = (number) => `${number},${1 + (number % 2)},60,${number === 2 ? '"a\nb"' : ''}`;
  const withFault = (fault) =>
    linesOf(count, (number) => (number === count - 1 ? fault : good(number)));

  test('rows get their identities and generated columns', async () => {
    const client = await clientWithTables();
    expect(await copyIn(client, COPY, linesOf(count, good))).toBe(count);
    const summary = `SELECT count(*), currval('t_id_seq') FROM t WHERE id = code AND share = 10`;
    expect(await rowsOf(client, summary)).toEqual([`${count}|${count}`]);
    expect(await rowsOf(client, 'SELECT id FROM t WHERE code = 7')).toEqual(['7']);
  });

  test.each([
    ['NOT NULL', '0,,60,', '23502', `COPY t, line ${count}: "0,,60,"`],
    ['CHECK', '0,1,0,', '23514', `COPY t, line ${count}: "0,1,0,"`],
    ['a generated column', '0,1,50,', '22012', `COPY t, line ${count}: "0,1,50,"`],
    ['UNIQUE', '3,1,60,', '23505', `COPY t, line ${count}`],
    ['a foreign key', '0,3,60,', '23503', undefined],
  ])('a row that breaks %s fails the load', async (_rule, fault, code, where) => {
    const client = await clientWithTables();
    await expect(copyIn(client, COPY, withFault(fault))).rejects.toMatchObject({ code, where });
    expect(await rowsOf(client, 'SELECT count(*) FROM t')).toEqual(['0']);
  });

  test('a broken check is reported before a later line that is malformed', async () => {
    const client = await clientWithTables();
    const data = `0,1,-1,\n${linesOf(Math.min(count, 60_000), good)}x,1,60,\n`;
    await expect(copyIn(client, COPY, data)).rejects.toMatchObject({
      code: '23514',
      detail: 'Failing row contains (1, 0, 1, -1, -1, null).',
    });
  });

  test('a key that the table has already is a duplicate', async () => {
    const client = await clientWithTables();
    await client.query('INSERT INTO t (code, parent) VALUES (5, 1)');
    await expect(copyIn(client, COPY, linesOf(count, good))).rejects.toMatchObject({
      detail: 'Key (code)=(5) already exists.',
      where: 'COPY t, line 6',
    });
  });

  test('WHERE sees defaults, and the rows that it leaves out break no rule', async () => {
    const client = await clientWithTables();
    const copy = (condition) => copyIn(client, `${COPY} WHERE ${condition}`, withFault('3,1,0,'));
    expect(await copy('id % 2 = 0 AND t.amount > 0')).toBe(count / 2);
    expect(await rowsOf(client, 'SELECT count(*) FROM t WHERE id = code')).toEqual([
      `${count / 2}`,
    ]);
    expect(await copy('note = NULL')).toBe(0);
    await expect(copy('code IN (1, 3, 8)')).rejects.toMatchObject({ code: '23514' });
    await expect(copy('code IN (1, 8)')).rejects.toMatchObject({ where: 'COPY t, line 9' });
    await expect(copy('code IN (SELECT 1)')).rejects.toMatchObject({ code: '0A000' });
    await expect(copy('max(code) > 1')).rejects.toMatchObject({ code: '42803' });
  });

  test('a check may read a setting', async () => {
    const client = await clientWithTables();
    await client.query(`
      SET app.least = 1;
      ALTER TABLE t ADD CHECK (code >= current_setting('app.least')::int)`);
    await expect(copyIn(client, COPY, withFault('0,1,60,'))).rejects.toMatchObject({
      constraint: 't_code_check',
    });
  });
});

test('generated columns are not copied, and identities are', async () => {
  const client = await clientWithTables();
  await client.query('BEGIN; TRUNCATE t');
  await copyIn(client, 'COPY t FROM STDIN (FREEZE)', '9\t1\t1\t60\tx\n');
  await client.query('COMMIT');
  expect(await rowsOf(client, 'TABLE t')).toEqual(['9|1|1|60|10|x']);
  const written = await client.query(to('COPY t TO STDOUT')).toArray();
  expect(written.join('')).toBe('9\t1\t1\t60\tx\n');
  await expect(copyIn(client, 'COPY t (share) FROM STDIN', '')).rejects.toMatchObject({
    code: '42P10',
  });
});
