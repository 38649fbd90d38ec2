CREATE FUNCTION twice(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n * 2';
CREATE FUNCTION twice(int) RETURNS int LANGUAGE sql AS 'SELECT 0';
--> ERROR 42723 function "twice" already exists with same argument types

-- What a replacement may not change.
CREATE OR REPLACE FUNCTION twice(n int) RETURNS bigint LANGUAGE sql AS 'SELECT 0';
--> ERROR 42P13 cannot change return type of existing function
CREATE OR REPLACE FUNCTION twice(n int) RETURNS SETOF int LANGUAGE sql AS 'SELECT 0';
--> ERROR 42P13 cannot change return type of existing function
CREATE OR REPLACE FUNCTION twice(m int) RETURNS int LANGUAGE sql AS 'SELECT 0';
--> ERROR 42P13 cannot change name of input parameter "n"
CREATE OR REPLACE PROCEDURE twice(n int) LANGUAGE sql AS 'SELECT 0';
--> ERROR 42809 cannot change routine kind

-- Definitions that can't work.
CREATE FUNCTION bad() RETURNS int AS 'SELECT 1';
--> ERROR 42P13 no language specified
CREATE FUNCTION bad() RETURNS int LANGUAGE sql;
--> ERROR 42P13 no function body specified
CREATE FUNCTION bad() RETURNS int LANGUAGE cobol AS '';
--> ERROR 42704 language "cobol" does not exist
CREATE FUNCTION bad() LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 function result type must be specified
CREATE FUNCTION bad(a int, a int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 parameter name "a" used more than once
CREATE FUNCTION bad(a int = 1, b int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 input parameters after one with a default value must also have defaults
CREATE FUNCTION bad(a int = true) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42804 argument of DEFAULT must be type integer, not type boolean
CREATE FUNCTION bad(VARIADIC int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 VARIADIC parameter must be an array
CREATE FUNCTION bad(VARIADIC int[], int) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 VARIADIC parameter must be the last input parameter
CREATE FUNCTION bad(OUT int) RETURNS text LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 function result type must be integer because of OUT parameters
CREATE FUNCTION bad(nothing) RETURNS int LANGUAGE sql AS 'SELECT 1';
--> ERROR 42704 type
CREATE FUNCTION bad() RETURNS int LANGUAGE sql STABLE VOLATILE AS 'SELECT 1';
--> ERROR 42601 conflicting or redundant options
CREATE FUNCTION bad() RETURNS int LANGUAGE sql COST 0 AS 'SELECT 1';
--> ERROR 22023 COST must be positive
CREATE FUNCTION bad() RETURNS int LANGUAGE sql ROWS 5 AS 'SELECT 1';
--> ERROR 22023 ROWS is not applicable when function does not return a set
CREATE FUNCTION bad() RETURNS int LANGUAGE sql SET no_such_setting = 1 AS 'SELECT 1';
--> ERROR 42704 unrecognized configuration parameter "no_such_setting"
CREATE PROCEDURE bad() LANGUAGE sql STRICT AS 'SELECT 1';
--> ERROR 42P13 invalid attribute in procedure definition

-- Stored SQL follows the function through a rename and a replacement, and ignores later overloads.
CREATE TABLE numbers (n smallint CHECK (twice(n) < 100), d int DEFAULT twice(4));
CREATE VIEW doubled AS SELECT twice(n) FROM numbers;
CREATE INDEX ON numbers (twice(n));
INSERT INTO numbers VALUES (1), (20);
CREATE FUNCTION twice(smallint) RETURNS int LANGUAGE sql AS 'SELECT -1';
ALTER FUNCTION twice(int) RENAME TO scaled;
SELECT * FROM doubled;
--> 2
--> 40
CREATE OR REPLACE FUNCTION scaled(n int) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT n * 3';
INSERT INTO numbers VALUES (40);
--> ERROR 23514 new row for relation "numbers" violates check constraint "numbers_n_check"
INSERT INTO numbers VALUES (2) RETURNING d;
--> 12
SELECT * FROM doubled;
--> 3
--> 60
--> 6
DROP FUNCTION scaled;
--> ERROR 2BP01 cannot drop function scaled(integer) because other objects depend on it
DROP FUNCTION scaled CASCADE;
INSERT INTO numbers VALUES (500) RETURNING d;
--> NULL
SELECT * FROM doubled;
--> ERROR 42P01 relation "doubled" does not exist

-- Definitions roll back.
BEGIN;
CREATE FUNCTION fleeting() RETURNS int LANGUAGE sql AS 'SELECT 1';
SAVEPOINT made;
DROP FUNCTION fleeting();
ROLLBACK TO made;
SELECT fleeting();
--> 1
ROLLBACK;
SELECT fleeting();
--> ERROR 42883 function fleeting() does not exist

-- Schemas.
CREATE SCHEMA tools;
CREATE FUNCTION one() RETURNS int LANGUAGE sql AS 'SELECT 1';
ALTER FUNCTION one SET SCHEMA tools;
SELECT one();
--> ERROR 42883 function one() does not exist
ALTER SCHEMA tools RENAME TO kit;
SELECT kit.one();
--> 1
DROP SCHEMA kit;
--> ERROR 2BP01 cannot drop schema kit because other objects depend on it
DROP SCHEMA kit CASCADE;
CREATE FUNCTION pg_temp.mine() RETURNS int LANGUAGE sql AS 'SELECT 7';
SELECT mine();
--> ERROR 42883 function mine() does not exist
SELECT pg_temp.mine();
--> 7
DISCARD TEMP;

-- Naming one.
CREATE FUNCTION twice(text) RETURNS text LANGUAGE sql AS 'SELECT $1 || $1';
DROP FUNCTION twice;
--> ERROR 42725 function name "twice" is not unique
DROP FUNCTION twice(date);
--> ERROR 42883 function twice(date) does not exist
DROP FUNCTION IF EXISTS twice(date), missing, nowhere.f(), twice(nothing);
DROP PROCEDURE twice(text);
--> ERROR 42809 twice(text) is not a procedure
DROP AGGREGATE twice(text);
--> ERROR 42809 function twice(text) is not an aggregate
ALTER FUNCTION twice(text) STRICT IMMUTABLE PARALLEL SAFE COST 5;
COMMENT ON FUNCTION twice(text) IS 'Repeats';
DROP ROUTINE twice(text), twice(smallint);

-- A function depends on its types.
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE FUNCTION best(numbers.n%TYPE) RETURNS mood LANGUAGE sql AS $$ SELECT max(m) FROM unnest(enum_range(NULL::mood)) m $$;
ALTER TYPE mood ADD VALUE 'higher';
SELECT best(1::smallint);
--> higher
DROP TYPE mood;
--> ERROR 2BP01 cannot drop type mood because other objects depend on it

-- A view keeps the columns that a function's rows had.
CREATE TABLE stock (item text, spare int, amount int);
INSERT INTO stock VALUES ('pin', 0, 3);
CREATE FUNCTION all_stock() RETURNS SETOF stock LANGUAGE sql AS 'SELECT * FROM stock';
CREATE VIEW listed AS SELECT item, amount, ordinality FROM all_stock() WITH ORDINALITY;
ALTER TABLE stock ADD COLUMN note text, DROP COLUMN spare;
ALTER TABLE stock RENAME amount TO quantity;
SELECT * FROM listed;
--> pin|3|1
ALTER TABLE stock DROP COLUMN quantity;
--> ERROR 2BP01 cannot drop column quantity of table stock because other objects depend on it

-- Without check_function_bodies, a fault shows at the call.
SET check_function_bodies = off;
CREATE FUNCTION later() RETURNS int LANGUAGE sql AS 'SELECT x FROM unmade';
CREATE FUNCTION broken() RETURNS int LANGUAGE plpgsql AS 'BEGIN RETURN; END';
SELECT later();
--> ERROR 42P01 relation "unmade" does not exist
SELECT broken();
--> ERROR 42601 missing expression at or near ";"
CREATE TABLE unmade AS SELECT 5 AS x;
SELECT later();
--> 5
