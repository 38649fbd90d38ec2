/** A checkpoint in the middle of a transaction must be right whichever way that ends. */
import { describe, expect, test, vi } from 'vitest';
import { MemoryFileSystem } from '../support/memory-file-system.ts';
import { rowsOf } from '../support/server.ts';
import { startOn } from './support/simulated-server.ts';

vi.mock('../../src/qec/lane.ts', async (original) =>
  (await import('./support/inline-lane.ts')).withInlineWorkers(await original()),
);

const SETUP = `CREATE TABLE t (id int PRIMARY KEY, v int);
               INSERT INTO t SELECT n, n FROM generate_series(1, 10) n`;
const LOAD = 'INSERT INTO t SELECT n, 1 FROM generate_series(101, 4300) n';

/** It reuses the numbers of columns and the keys that a lost transaction had. */
const AFTERWARDS = `
  ALTER TABLE t ADD later int DEFAULT 9;
  INSERT INTO t (id) SELECT generate_series(1, 200) ON CONFLICT DO NOTHING`;
const TOTALS = 'SELECT count(*), sum(id), sum(v), sum(later) FROM t';

const CASES = [
  ['rows', 'INSERT INTO t VALUES (11, 5); DELETE FROM t WHERE id = 1', 'UPDATE t SET v = v + 1'],
  ['a load', LOAD, 'DELETE FROM t WHERE id BETWEEN 150 AND 4000'],
  ['a savepoint', `SAVEPOINT s; ${LOAD}`, 'ROLLBACK TO s; INSERT INTO t VALUES (101, 7)'],
  [
    'a new column',
    'ALTER TABLE t ADD w int DEFAULT 5; INSERT INTO t VALUES (11, 1, 2)',
    'UPDATE t SET v = w',
  ],
  ['a dropped column', `${LOAD}; ALTER TABLE t DROP v`, 'ALTER TABLE t ADD v int DEFAULT 2'],
  ['a rewrite', 'ALTER TABLE t ALTER v TYPE bigint USING v * 2', 'DELETE FROM t WHERE id = 3'],
  ['a truncation', 'TRUNCATE t; INSERT INTO t VALUES (2, 50)', LOAD],
  [
    'a new key',
    'ALTER TABLE t DROP CONSTRAINT t_pkey; INSERT INTO t VALUES (11, 1)',
    'ALTER TABLE t ADD UNIQUE (id)',
  ],
];

describe.each(['COMMIT', 'ROLLBACK', 'no end'])('with %s before the power cut', (ending) => {
  test.each(CASES)('%s', async (_, before, after) => {
    const disk = new MemoryFileSystem();
    const server = await startOn(disk);
    const [client, other] = [await server.connect(), await server.connect()];
    await client.query(SETUP);
    await client.query(`BEGIN; ${before}`);
    await other.query('CHECKPOINT');
    await client.query(after);
    if (ending !== 'no end') await client.query(ending);
    const recovered = await startOn(disk.afterPowerCut());
    await server.discard();

    const undisturbed = await startOn(new MemoryFileSystem());
    const [reference, survivor] = [await undisturbed.connect(), await recovered.connect()];
    await reference.query(SETUP);
    if (ending === 'COMMIT') await reference.query(`BEGIN; ${before}; ${after}; COMMIT`);
    const totalsOf = (each) => rowsOf(each, `${AFTERWARDS}; ${TOTALS}`);
    expect(await totalsOf(survivor)).toEqual(await totalsOf(reference));
    await Promise.all([recovered.close(), undisturbed.close()]);
  });
});
