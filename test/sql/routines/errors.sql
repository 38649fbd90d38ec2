CREATE TABLE seats (number int PRIMARY KEY, guest text NOT NULL);

-- A handler undoes the block's changes to data, but not to variables.
CREATE FUNCTION book(seat int, name text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE attempts int := 0; which text; detail text;
BEGIN
  INSERT INTO seats VALUES (-seat - (SELECT count(*) * 10 FROM seats), 'outside');
  BEGIN
    attempts := attempts + 1;
    INSERT INTO seats VALUES (seat + 100, 'inside');
    DELETE FROM seats WHERE number > 100;
    INSERT INTO seats VALUES (seat, name);
    RETURN 'booked';
  EXCEPTION
    WHEN division_by_zero OR unique_violation THEN
      GET STACKED DIAGNOSTICS which = CONSTRAINT_NAME, detail = PG_EXCEPTION_DETAIL;
      RETURN concat_ws(' ', attempts, SQLSTATE, which, detail);
    WHEN integrity_constraint_violation THEN
      RETURN SQLERRM;
  END;
END $$;
SELECT book(1, 'Ann'), book(1, 'Bob'), book(2, NULL);
--> booked|1 23505 seats_pkey Key (number)=(1) already exists.|null value in column "guest" of relation "seats" violates not-null constraint
SELECT guest, count(*) FROM seats GROUP BY guest;
--> outside|3
--> Ann|1

-- Within a statement that is itself writing, and with settings and definitions.
CREATE FUNCTION safe_inverse(n int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  SET LOCAL application_name = 'inner';
  CREATE TEMPORARY TABLE IF NOT EXISTS scratch (n int);
  RETURN 12 / n;
EXCEPTION WHEN OTHERS THEN
  RETURN 500;
END $$;
BEGIN;
SET LOCAL application_name = 'outer';
INSERT INTO seats VALUES (safe_inverse(0), current_setting('application_name')) RETURNING *;
--> 500|outer
SELECT * FROM scratch;
--> ERROR 42P01 relation "scratch" does not exist
ROLLBACK;
INSERT INTO seats SELECT safe_inverse(n), 'x' FROM (VALUES (2), (0), (3)) v (n);
SELECT number FROM seats WHERE guest = 'x';
--> 6
--> 500
--> 4

DO $$ BEGIN RAISE 'plain % and %%, %', 1.50, NULL; END $$;
--> ERROR P0001 plain 1.50 and %, <NULL>
DO $$ BEGIN RAISE division_by_zero; END $$;
--> ERROR 22012 division_by_zero
DO $$ BEGIN RAISE SQLSTATE 'AB123' USING MESSAGE = 'own ' || 'code', HINT = 'h'; END $$;
--> ERROR AB123 own code
DO $$ BEGIN RAISE 'm' USING ERRCODE = 'check_violation'; END $$;
--> ERROR 23514 m
DO $$ BEGIN RAISE 'm' USING MESSAGE = 'again'; END $$;
--> ERROR 42601 RAISE option already specified: MESSAGE
DO $$ BEGIN RAISE USING DETAIL = NULL; END $$;
--> ERROR 22004 RAISE statement option cannot be null
DO $$ BEGIN RAISE no_such_condition; END $$;
--> ERROR 42704 unrecognized exception condition "no_such_condition"
DO $$ BEGIN RAISE; END $$;
--> ERROR 0Z002 RAISE without parameters cannot be used outside an exception handler
DO $$ BEGIN PERFORM 1 / 0; EXCEPTION WHEN SQLSTATE '22012' THEN RAISE; END $$;
--> ERROR 22012 division by zero
DO $$ BEGIN PERFORM 1 / 0; EXCEPTION WHEN unique_violation THEN NULL; END $$;
--> ERROR 22012 division by zero
DO $$ BEGIN RAISE SQLSTATE 'AB123'; EXCEPTION WHEN SQLSTATE 'AB000' THEN RAISE 'caught %', SQLSTATE; END $$;
--> ERROR P0001 caught AB123
DO $$ DECLARE n int := 1 / 0; BEGIN NULL; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--> ERROR 22012 division by zero
DO $$ BEGIN ASSERT 1 > 2, 'sums are off'; EXCEPTION WHEN OTHERS THEN NULL; END $$;
--> ERROR P0004 sums are off
SET plpgsql.check_asserts = off;
DO $$ BEGIN ASSERT false; END $$;

-- Checks that must be asked for.
SET plpgsql.extra_errors = 'all';
CREATE FUNCTION hiding(n int) RETURNS int LANGUAGE plpgsql AS $$ DECLARE n int; BEGIN RETURN n; END $$;
--> ERROR 42712 variable "n" shadows a previously defined variable
DO $$ DECLARE n int; BEGIN SELECT number INTO n FROM seats; END $$;
--> ERROR P0003 query returned more than one row
DO $$ DECLARE n int; BEGIN SELECT 1, 2 INTO n; END $$;
--> ERROR 42804 number of source and target fields in assignment does not match
SET plpgsql.extra_errors = 'some';
--> ERROR 22023 invalid value for parameter "plpgsql.extra_errors": "some"
RESET plpgsql.extra_errors;

-- Where an error arose.
CREATE FUNCTION inner_step(int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'stop';
END $$;
CREATE FUNCTION outer_step() RETURNS text LANGUAGE plpgsql AS $$
DECLARE place text;
BEGIN
  PERFORM inner_step(1);
EXCEPTION WHEN raise_exception THEN
  GET STACKED DIAGNOSTICS place = PG_EXCEPTION_CONTEXT;
  RETURN place;
END $$;
SELECT outer_step();
--> PL/pgSQL function inner_step(integer) line 3 at RAISE
--> SQL statement "SELECT inner_step(1)"
--> PL/pgSQL function outer_step() line 4 at PERFORM

-- A timeout stops any loop, and OTHERS doesn't catch it.
CREATE FUNCTION spin() RETURNS int LANGUAGE plpgsql AS $$
BEGIN LOOP BEGIN NULL; EXCEPTION WHEN OTHERS THEN NULL; END; END LOOP; END $$;
SET statement_timeout = 200;
SELECT spin();
--> ERROR 57014 canceling statement due to statement timeout
DO $$ DECLARE x text; BEGIN x := pg_sleep(60); END $$;
--> ERROR 57014 canceling statement due to statement timeout
RESET statement_timeout;
SELECT count(*) FROM seats;
--> 7
