import { expect, it, vi } from 'vitest';
import { launch } from '../support/command.ts';
import { connect, errorOf, rowsOf } from '../support/server.ts';

it('fails a routine that fills the JavaScript heap, and runs the next', async () => {
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=150');
  const { url } = launch(['--memory', '--workers', '1']);
  vi.unstubAllEnvs();
  const client = await connect(await url);
  await client.query(`
    CREATE FUNCTION hoard(n int) RETURNS SETOF int[] LANGUAGE plpgsql AS $$
    BEGIN FOR i IN 1..n LOOP RETURN NEXT array_fill(i, ARRAY[20000]); END LOOP; END $$`);
  expect((await errorOf(client, 'SELECT count(*) FROM hoard(1000000)')).code).toBe('53200');
  expect(await rowsOf(client, 'SELECT count(*) FROM hoard(50)')).toEqual(['50']);
  await client.end();
});
