/** What a script of one connection can't show: notices, error fields, other sessions and restarts. */
import { describe, expect, it } from 'vitest';
import { temporaryDirectory } from '../support/command.ts';
import { copyIn, linesOf } from '../support/copy.ts';
import { connect, errorOf, rowsOf, startTestServer, useServer } from '../support/server.ts';

const server = useServer();

describe('what the client is told', () => {
  it('has each notice at its level, with its fields', async () => {
    const client = await server.connect();
    const notices = [];
    client.on('notice', ({ severity, code, message, hint }) =>
      notices.push([severity, code, message, hint]),
    );
    await client.query(`DO $$ BEGIN
      RAISE DEBUG 'unheard';
      RAISE INFO '% of %', 1, ARRAY[true];
      RAISE WARNING 'careful' USING HINT = 'look';
      RAISE NOTICE unique_violation;
    END $$`);
    expect(notices).toEqual([
      ['INFO', '00000', '1 of {t}', undefined],
      ['WARNING', '01000', 'careful', 'look'],
      ['NOTICE', '23505', 'unique_violation', undefined],
    ]);
  });

  it("points into the routine's statement, and not into the client's", async () => {
    const client = await server.connect();
    const error = await errorOf(client, 'DO $$ BEGIN\nIF 1 < missing THEN END IF; END $$');
    expect(error).toMatchObject({
      code: '42703',
      position: undefined,
      internalQuery: '1 < missing',
      internalPosition: '5',
    });
    expect(error.where).toContain('PL/pgSQL function inline_code_block line 2 at IF');
  });

  it('points at a fault in a body within the definition', async () => {
    const sql =
      "CREATE FUNCTION é() RETURNS int LANGUAGE plpgsql AS $$ BEGIN PERFORM 'é'; y := 1; END $$";
    const error = await errorOf(await server.connect(), sql);
    expect(Number(error.position)).toBe(sql.indexOf('y :=') + 1);
  });

  it('has the outputs of a CALL with parameters, which may commit', async () => {
    const client = await server.connect();
    await client.query(
      'CREATE PROCEDURE bump(INOUT n int) LANGUAGE plpgsql AS $$ BEGIN COMMIT; n := n + 1; END $$',
    );
    expect(await rowsOf(client, 'CALL bump($1)', [41])).toEqual(['42']);
  });
});

describe('among sessions', () => {
  it('lets others run while it loops', async () => {
    const [spinner, holder] = [await server.connect(), await server.connect()];
    await holder.query('SELECT pg_advisory_lock(2)');
    const started = new Promise((resolve) => spinner.once('notice', resolve));
    const spinning = spinner.query(`DO $$ BEGIN
      RAISE NOTICE 'started';
      WHILE NOT pg_try_advisory_xact_lock(2) LOOP END LOOP;
    END $$`);
    await started;
    await holder.query('SELECT pg_advisory_unlock(2)');
    expect((await spinning).command).toBe('DO');
  });

  it('leaves no routine writing after its statement has failed', async () => {
    const client = await server.connect();
    await client.query(`
      CREATE TABLE trail (n int);
      CREATE FUNCTION scribble() RETURNS int LANGUAGE plpgsql AS $$
      BEGIN LOOP INSERT INTO trail VALUES (1); END LOOP; END $$`);
    await client.query('SET statement_timeout = 100');
    expect((await errorOf(client, 'SELECT scribble()')).code).toBe('57014');
    await client.query('RESET statement_timeout; SELECT pg_sleep(0.05)');
    expect(await rowsOf(client, 'SELECT count(*) FROM trail')).toEqual(['0']);
  });

  it("gives a stable function its caller's snapshot, and a volatile one its own", async () => {
    const [reader, writer] = [await server.connect(), await server.connect()];
    await writer.query(`
      CREATE TABLE counted (n int);
      CREATE FUNCTION old_count() RETURNS bigint LANGUAGE sql STABLE AS 'SELECT count(*) FROM counted';
      CREATE FUNCTION new_count() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM counted';
      CREATE FUNCTION held() RETURNS int LANGUAGE plpgsql AS $$
      BEGIN RAISE NOTICE 'started'; PERFORM pg_advisory_xact_lock(1); RETURN 0; END $$;
      SELECT pg_advisory_lock(1)`);
    const started = new Promise((resolve) => reader.once('notice', resolve));
    const reading = rowsOf(reader, 'SELECT held() + new_count() * 10 + old_count()');
    await started;
    await writer.query('INSERT INTO counted VALUES (1)');
    await writer.query('SELECT pg_advisory_unlock(1)');
    expect(await reading).toEqual(['10']);
  });

  it('lets only one of two transactions define a function', async () => {
    const [first, second] = [await server.connect(), await server.connect()];
    const definition = (n) => `CREATE FUNCTION contested() RETURNS int RETURN ${n}`;
    await first.query(`BEGIN; ${definition(1)}`);
    await second.query('CREATE FUNCTION bystander() RETURNS int RETURN 5');
    const losing = errorOf(second, definition(2));
    await first.query('COMMIT');
    expect((await losing).code).toBe('42723');
    expect(await rowsOf(second, 'SELECT contested(), bystander()')).toEqual(['1|5']);
  });

  it('keeps a function that an uncommitted view uses', async () => {
    const [viewer, dropper] = [await server.connect(), await server.connect()];
    await viewer.query('CREATE FUNCTION wanted() RETURNS int RETURN 1');
    await viewer.query('BEGIN; CREATE VIEW wanting AS SELECT wanted()');
    const dropping = errorOf(dropper, 'DROP FUNCTION wanted');
    await viewer.query('COMMIT');
    expect((await dropping).code).toBe('2BP01');
  });
});

it('runs functions for the defaults and checks of COPY', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TABLE limits AS SELECT 4500 AS most;
    CREATE FUNCTION most() RETURNS int LANGUAGE sql STABLE AS 'SELECT most FROM limits';
    CREATE TABLE loaded (n int CHECK (n % 1000 <> 0 OR n <= most()));
    CREATE TABLE capped (n int, cap int DEFAULT most())`);
  const load = (count) => copyIn(client, 'COPY loaded (n) FROM STDIN', linesOf(count, String));
  await expect(load(5100)).rejects.toMatchObject({ code: '23514' });
  expect(await load(4200)).toBe(4200);
  await copyIn(client, 'COPY capped (n) FROM STDIN', linesOf(3, String));
  expect(await rowsOf(client, 'SELECT count(*), min(cap) FROM capped')).toEqual(['3|4500']);
});

it('inlines simple SQL functions, and lets only those into an index', async () => {
  const client = await server.connect();
  await client.query(`
    CREATE TABLE prices (cents int);
    CREATE FUNCTION euros(cents int) RETURNS int IMMUTABLE RETURN cents / 100;
    CREATE FUNCTION above(n int) RETURNS SETOF prices LANGUAGE sql STABLE AS 'SELECT * FROM prices WHERE cents > n';
    CREATE INDEX ON prices (euros(cents))`);
  const plan = (await rowsOf(client, 'EXPLAIN VERBOSE SELECT euros(cents) FROM above(5)')).join();
  expect(plan).toContain('cents / 100');
  expect(plan).not.toMatch(/euros\(|Function Scan/);
  const interpreted = "(cents int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN 1; END'";
  expect((await errorOf(client, `CREATE OR REPLACE FUNCTION euros${interpreted}`)).code).toBe(
    '0A000',
  );
  await client.query(`CREATE FUNCTION slow${interpreted}`);
  expect((await errorOf(client, 'CREATE INDEX ON prices (slow(cents))')).code).toBe('0A000');
});

it('stores no reference to a temporary function, which a crash would leave dangling', async () => {
  const client = await server.connect();
  await client.query('CREATE FUNCTION pg_temp.brief() RETURNS int RETURN 1');
  expect((await errorOf(client, 'CREATE VIEW lasting AS SELECT pg_temp.brief()')).code).toBe(
    '0A000',
  );
});

it('keeps routines, and an index that follows one, across a restart', async () => {
  const data = temporaryDirectory();
  const withServer = async (sql) => {
    const own = await startTestServer({ data });
    const client = await connect(own.url);
    try {
      return await rowsOf(client, sql);
    } finally {
      await client.end();
      await own.close();
    }
  };
  await withServer(`
    CREATE TABLE kept AS SELECT n FROM generate_series(1, 100) n;
    CREATE FUNCTION scaled(n int, by int = 2) RETURNS int IMMUTABLE RETURN n * by;
    CREATE INDEX ON kept (scaled(n));
    CREATE FUNCTION step(int, int) RETURNS int LANGUAGE plpgsql STRICT AS 'BEGIN RETURN $1 + $2; END';
    CREATE AGGREGATE total(int) (sfunc = step, stype = int);
    CREATE FUNCTION pg_temp.gone() RETURNS int RETURN 1`);
  await withServer(
    'CREATE OR REPLACE FUNCTION scaled(n int, by int = 3) RETURNS int IMMUTABLE RETURN n * by',
  );
  const sql = 'SET enable_seqscan = off; SELECT total(n) FROM kept WHERE scaled(n) <= 12';
  expect(await withServer(sql)).toEqual(['10']);
});
