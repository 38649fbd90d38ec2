CREATE TYPE shade AS ENUM ('dark', 'light');
CREATE TABLE paints (id int PRIMARY KEY, name text, tone shade);
INSERT INTO paints VALUES (1, 'coal', 'dark'), (2, 'snow', 'light'), (3, 'ink', 'dark');

CREATE FUNCTION describe(wanted int) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  label paints.name%TYPE;
  level shade;
  whole paints%ROWTYPE;
  loose record;
BEGIN
  SELECT name, tone INTO label, level FROM paints WHERE id = wanted;
  SELECT * FROM paints WHERE id = wanted INTO whole;
  SELECT INTO loose id * 2 AS twice, name FROM paints WHERE id = wanted;
  whole.name := upper(whole.name);
  loose.twice := '7';
  RETURN concat_ws(' ', found, label, level, whole, loose, loose.name);
END $$;
SELECT describe(1), describe(9);
--> t coal dark (1,COAL,dark) (7,coal) coal|f (,,) (7,)

DO $$ DECLARE n int; BEGIN SELECT id INTO STRICT n FROM paints; END $$;
--> ERROR P0003 query returned more than one row
DO $$ DECLARE n int; BEGIN SELECT id INTO STRICT n FROM paints WHERE false; END $$;
--> ERROR P0002 query returned no rows
DO $$ DECLARE n int; BEGIN UPDATE paints SET name = name RETURNING id INTO n; END $$;
--> ERROR P0003 query returned more than one row
DO $$ DECLARE n int; BEGIN DELETE FROM paints INTO n; END $$;
--> ERROR 42601 INTO used with a command that cannot return data
DO $$ BEGIN SELECT 1; END $$;
--> ERROR 42601 query has no destination for result data
DO $$ DECLARE r record; BEGIN PERFORM r.x; END $$;
--> ERROR 55000 record "r" is not assigned yet
DO $$ DECLARE r record; BEGIN SELECT 1 AS y INTO r; PERFORM r.x; END $$;
--> ERROR 42703 record "r" has no field "x"

-- A name that is both a variable and a column.
DO $$ DECLARE id int := 1; BEGIN PERFORM FROM paints WHERE id = 1; END $$;
--> ERROR 42702 column reference "id" is ambiguous
CREATE FUNCTION by_column(id int) RETURNS int LANGUAGE plpgsql AS $$
#variable_conflict use_column
BEGIN RETURN max(id) FROM paints; END $$;
CREATE FUNCTION by_variable(id int) RETURNS int LANGUAGE plpgsql AS $$
#variable_conflict use_variable
BEGIN RETURN max(id) FROM paints; END $$;
SELECT by_column(50), by_variable(50);
--> 3|50

-- A record's fields may change between two runs of one statement.
CREATE FUNCTION shapes() RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE r record; source text;
BEGIN
  FOREACH source IN ARRAY ARRAY['SELECT 1 AS a, 2 AS b', 'SELECT 3 AS b, 4 AS a'] LOOP
    EXECUTE source INTO r;
    RETURN NEXT r.a;
  END LOOP;
END $$;
SELECT shapes();
--> 1
--> 4

CREATE FUNCTION listing(level shade) RETURNS TABLE (number int, label text) LANGUAGE plpgsql AS $$
DECLARE paint paints; total bigint;
BEGIN
  FOR paint IN SELECT * FROM paints WHERE tone = level LOOP
    number := paint.id; label := paint.name;
    RETURN NEXT;
  END LOOP;
  FOR number, label IN EXECUTE 'SELECT -id, name FROM paints WHERE id = $1' USING 2 LOOP
    RETURN NEXT;
  END LOOP;
  RETURN QUERY VALUES (10, 'x'), (11, 'y');
  GET DIAGNOSTICS total = ROW_COUNT;
  RETURN QUERY EXECUTE 'SELECT $1::int, $2' USING total, found::text;
END $$;
SELECT * FROM listing('dark');
--> 1|coal
--> 3|ink
--> -2|snow
--> 10|x
--> 11|y
--> 2|true
CREATE FUNCTION misfit() RETURNS SETOF int LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY SELECT 1.5; END $$;
SELECT misfit();
--> ERROR 42804 structure of query does not match function result type
CREATE FUNCTION as_row(n int) RETURNS paints LANGUAGE plpgsql AS $$
BEGIN
  IF n = 1 THEN RETURN (n, 'a'::text, 'dark'::shade); ELSIF n = 2 THEN RETURN NULL; END IF;
  RETURN ROW(n, n);
END $$;
SELECT as_row(1), as_row(2);
--> (1,a,dark)|NULL
SELECT as_row(3);
--> ERROR 42804 returned record type does not match expected record type
CREATE FUNCTION gaps() RETURNS SETOF paints LANGUAGE plpgsql AS $$ BEGIN RETURN NEXT NULL; END $$;
SELECT gaps();
--> (,,)
CREATE TYPE palette AS (main paints, others paints[]);
DO $$
DECLARE p palette; r record;
BEGIN
  p.main.name := 'red';
  p.others[2].tone := 'dark';
  r := p;
  r.main.id := '7';
  RAISE '% % %', pg_typeof(r), r, p.main;
END $$;
--> ERROR P0001 palette ("(7,red,)","[2:2]={""(,,dark)""}") (,red,)
CREATE FUNCTION any_rows() RETURNS SETOF record LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY SELECT id, name FROM paints WHERE id < 3; END $$;
SELECT * FROM any_rows() AS (n int, t text);
--> 1|coal
--> 2|snow
SELECT * FROM any_rows() AS (n text, t text);
--> ERROR 42804 structure of query does not match function result type

-- Dynamic statements, definitions among them.
CREATE FUNCTION copy_of(name text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE paint paints; changed bigint;
BEGIN
  EXECUTE format('CREATE TABLE %I (LIKE paints); INSERT INTO %1$I SELECT * FROM paints', name);
  GET DIAGNOSTICS changed = ROW_COUNT;
  SELECT * INTO paint FROM paints WHERE id = 1;
  EXECUTE format('INSERT INTO %I SELECT ($1).*', name) USING paint;
  INSERT INTO spare VALUES (paint.*);
  RETURN changed;
END $$;
SELECT copy_of('spare');
--> 3
SELECT count(*) FROM spare;
--> 5
DO $$ BEGIN EXECUTE NULL; END $$;
--> ERROR 22004 query string argument of EXECUTE is null
DO $$ BEGIN EXECUTE 'COMMIT'; END $$;
--> ERROR 0A000 EXECUTE of transaction commands is not implemented
DO $$ BEGIN SAVEPOINT s; END $$;
--> ERROR 0A000 unsupported transaction command in PL/pgSQL
DO $$ BEGIN VACUUM paints; END $$;
--> ERROR 25001 VACUUM cannot be executed from a function
DO $$ BEGIN COPY paints TO STDOUT; END $$;
--> ERROR 0A000 cannot COPY to/from client

-- A volatile function sees its caller's changes so far, and a stable one doesn't. The caller sees neither's.
CREATE TABLE tally (n bigint);
CREATE FUNCTION fresh() RETURNS bigint LANGUAGE plpgsql AS $$ BEGIN RETURN (SELECT sum(n) FROM tally); END $$;
CREATE FUNCTION settled() RETURNS bigint LANGUAGE plpgsql STABLE AS $$ BEGIN RETURN (SELECT sum(n) FROM tally); END $$;
INSERT INTO tally VALUES (1), (1), (1);
UPDATE tally SET n = settled() RETURNING n;
--> 3
--> 3
--> 3
UPDATE tally SET n = fresh() RETURNING n;
--> 9
--> 15
--> 27
CREATE FUNCTION grow() RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN INSERT INTO tally VALUES (1000); RETURN settled(); END $$;
SELECT grow(), settled() FROM tally;
--> 1051|51
--> 2051|51
--> 3051|51
INSERT INTO tally SELECT grow() * 0 FROM tally;
SELECT count(*) FROM tally;
--> 18

CREATE FUNCTION meddle() RETURNS bigint LANGUAGE sql AS 'UPDATE tally SET n = 0 RETURNING n';
UPDATE tally SET n = meddle();
--> ERROR 27000 tuple to be updated was already modified by an operation triggered by the current

-- A volatile function runs even if nothing reads its result.
SELECT count(*) FROM (SELECT grow() FROM paints UNION ALL SELECT grow()) unread;
--> 4
WITH unread AS MATERIALIZED (SELECT id, grow() FROM paints) SELECT count(*) FROM unread a, unread b;
--> 9
SELECT count(*) FROM tally;
--> 25

-- No table goes from under a statement that is using it.
CREATE FUNCTION wreck() RETURNS int LANGUAGE plpgsql AS $$ BEGIN DROP TABLE tally; RETURN 1; END $$;
SELECT wreck() FROM tally;
--> ERROR 55006 cannot DROP TABLE "tally" because it is being used by active queries in this session
INSERT INTO tally VALUES (wreck());
--> ERROR 55006 cannot DROP TABLE "tally" because it is being used by active queries in this session
DO $$ DECLARE r record; BEGIN FOR r IN SELECT * FROM tally LOOP TRUNCATE tally; END LOOP; END $$;
--> ERROR 55006 cannot TRUNCATE "tally" because it is being used by active queries in this session
SELECT wreck();
--> 1

-- Cursors.
CREATE FUNCTION scroll() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  above SCROLL CURSOR (low int, high int) FOR SELECT id FROM paints WHERE id BETWEEN low AND high ORDER BY id;
  seen int[]; n int;
BEGIN
  OPEN above(high := 9, low := 1);
  FETCH LAST FROM above INTO n; seen := seen || n;
  FETCH PRIOR FROM above INTO n; seen := seen || n;
  MOVE BACKWARD ALL IN above;
  FETCH RELATIVE 1 + 2 FROM above INTO n; seen := seen || n;
  FETCH above INTO n; seen := seen || n;
  CLOSE above;
  FOR r IN above(2, 3) LOOP seen := seen || r.id * 10; END LOOP;
  RETURN seen;
END $$;
SELECT scroll();
--> {3,2,3,NULL,20,30}
DO $$
DECLARE dark CURSOR FOR SELECT * FROM paints WHERE tone = 'dark';
BEGIN FOR r IN dark LOOP UPDATE paints SET name = r.name || '!' WHERE CURRENT OF dark; END LOOP; END $$;
CREATE FUNCTION hand_over(c refcursor) RETURNS refcursor LANGUAGE plpgsql AS $$
BEGIN OPEN c FOR EXECUTE 'SELECT name FROM paints WHERE id > $1' USING 1; RETURN c; END $$;
BEGIN;
SELECT hand_over('rest');
--> rest
FETCH ALL rest;
--> snow
--> ink!
SELECT hand_over('rest');
--> ERROR 42P03 cursor "rest" already in use
ROLLBACK;
CREATE FUNCTION shut(what text) RETURNS text LANGUAGE plpgsql AS $$ BEGIN EXECUTE 'CLOSE ' || what; RETURN what; END $$;
SELECT shut('ALL') FROM paints;
--> ALL
--> ALL
--> ALL
BEGIN;
DECLARE own CURSOR FOR SELECT shut('own') FROM paints;
FETCH own;
--> ERROR 24000 cannot drop active portal "own"
ROLLBACK;
DO $$ DECLARE c refcursor; BEGIN CLOSE c; END $$;
--> ERROR 22004 cursor variable "c" is null
DO $$ DECLARE c refcursor; BEGIN OPEN c FOR DELETE FROM paints; END $$;
--> ERROR 42P11 cannot open DELETE query as cursor
