CREATE TABLE t (id serial PRIMARY KEY, a text);
INSERT INTO t (a) VALUES ('1'), ('2');
CREATE VIEW v AS SELECT id FROM t;

BEGIN;
INSERT INTO t (a) VALUES ('3');
ALTER TABLE t ALTER a TYPE int USING a::int * 10, ADD b int DEFAULT 5;
UPDATE t SET b = a WHERE id = 1;
SAVEPOINT altered;
TRUNCATE t RESTART IDENTITY;
INSERT INTO t (a) VALUES (0) RETURNING *;
--> 1|0|5
DROP TABLE t CASCADE;
CREATE TABLE t (other int);
ROLLBACK TO altered;
SELECT * FROM t;
--> 1|10|10
--> 2|20|5
--> 3|30|5
CREATE UNIQUE INDEX ON t (b);
--> ERROR 23505 could not create unique index "t_b_idx"
ROLLBACK TO altered;
ALTER TABLE t RENAME TO u;
SELECT count(*) FROM v;
--> 3
ROLLBACK;
SELECT * FROM t;
--> 1|1
--> 2|2
SELECT a FROM t WHERE id = 2;
--> 2
INSERT INTO t (a) VALUES ('4') RETURNING id;
--> 4

-- The number of a column that was rolled back is used again.
BEGIN;
ALTER TABLE t ADD b int DEFAULT 1;
INSERT INTO t (a, b) VALUES ('x', 2);
ROLLBACK;
ALTER TABLE t ADD b text DEFAULT 'new';
SELECT a, b FROM t;
--> 1|new
--> 2|new
--> 4|new

-- An index covers what its transaction wrote before it, and not what that deleted.
BEGIN;
INSERT INTO t (a) VALUES ('1'), ('9');
DELETE FROM t WHERE id = 1;
CREATE UNIQUE INDEX ON t (a);
COMMIT;
INSERT INTO t (a) VALUES ('9');
--> ERROR 23505 duplicate key value violates unique constraint "t_a_idx"

-- A prepared statement follows the table.
PREPARE pick AS SELECT a FROM t WHERE id = 2;
EXECUTE pick;
--> 2
ALTER TABLE t DROP b, ALTER a TYPE text USING a || '!';
EXECUTE pick;
--> 2!

BEGIN READ ONLY;
CREATE TABLE n (a int);
--> ERROR 25006 cannot execute CREATE TABLE in a read-only transaction
ROLLBACK;
BEGIN READ ONLY;
TRUNCATE t;
--> ERROR 25006 cannot execute TRUNCATE TABLE in a read-only transaction
ROLLBACK;

-- Temporary relations come first in the search path.
CREATE TEMP TABLE t (id serial PRIMARY KEY);
INSERT INTO t DEFAULT VALUES;
SELECT (SELECT count(*) FROM t), (SELECT count(*) FROM pg_temp.t), (SELECT count(*) FROM public.t);
--> 1|1|4
SET search_path = public, pg_temp;
SELECT count(*) FROM t;
--> 4
SET search_path = pg_temp, public;
CREATE TABLE implied (a int);
RESET search_path;
CREATE VIEW fleeting AS SELECT * FROM t;
SELECT * FROM pg_temp.fleeting, pg_temp.implied;
--> (no rows)
CREATE VIEW public.lasting AS SELECT * FROM t;
--> ERROR 42P16 cannot create temporary relation in non-temporary schema
CREATE TEMP TABLE public.bad (a int);
--> ERROR 42P16 cannot create temporary relation in non-temporary schema
CREATE TABLE bad (a int REFERENCES t);
--> ERROR 42P16 constraints on permanent tables may reference only permanent tables
CREATE TEMP TABLE bad (a int REFERENCES public.t);
--> ERROR 42P16 constraints on temporary tables may reference only temporary tables
CREATE TABLE bad (a int) ON COMMIT DROP;
--> ERROR 42P16 ON COMMIT can only be used on temporary tables
ALTER TABLE t SET SCHEMA public;
--> ERROR 0A000 cannot move objects into or out of temporary schemas

CREATE TEMP TABLE emptied (a int PRIMARY KEY) ON COMMIT DELETE ROWS;
BEGIN;
INSERT INTO emptied VALUES (1);
CREATE TEMP TABLE dropped ON COMMIT DROP AS SELECT * FROM emptied;
CREATE VIEW over_dropped AS SELECT * FROM dropped;
SELECT * FROM over_dropped;
--> 1
COMMIT;
INSERT INTO emptied VALUES (1);
SELECT * FROM emptied;
--> (no rows)
SELECT * FROM over_dropped;
--> ERROR 42P01 relation "over_dropped" does not exist
CREATE TEMP TABLE keeper (a int REFERENCES emptied);
--> ERROR 0A000 unsupported ON COMMIT and foreign key combination

BEGIN;
DISCARD TEMP;
ROLLBACK;
SELECT * FROM fleeting;
--> 1
DISCARD TEMP;
SELECT * FROM fleeting;
--> ERROR 42P01 relation "fleeting" does not exist
SELECT count(*) FROM t;
--> 4
CREATE TEMP SEQUENCE s;
DISCARD ALL;
SELECT nextval('s');
--> ERROR 42P01 relation "s" does not exist
