-- What is stored keeps its meaning through any change of names.
CREATE TABLE t (id serial PRIMARY KEY, a int CHECK (t.a > 0), b int, twice int GENERATED ALWAYS AS (a * 2) STORED);
CREATE UNIQUE INDEX by_sum ON t ((a + b)) WHERE b > 0;
CREATE VIEW v AS SELECT public.t.a, id FROM t;
INSERT INTO t (a, b) VALUES (1, 2);
ALTER TABLE t RENAME a TO x;
ALTER TABLE t RENAME b TO a;
ALTER TABLE t RENAME x TO b;
ALTER TABLE t RENAME TO u;
ALTER SEQUENCE t_id_seq RENAME TO counter;
CREATE SCHEMA s;
ALTER TABLE u SET SCHEMA s;
ALTER SCHEMA s RENAME TO store;
CREATE TABLE t (a text);
INSERT INTO store.u (b, a) VALUES (5, -1) RETURNING *;
--> 2|5|-1|10
INSERT INTO store.u (b, a) VALUES (-1, 5);
--> ERROR 23514 new row for relation "u" violates check constraint "t_a_check"
INSERT INTO store.u (b, a) VALUES (2, 1);
--> ERROR 23505 duplicate key value violates unique constraint "by_sum"
SELECT * FROM v;
--> 1|1
--> 5|2
SELECT pg_get_serial_sequence('store.u', 'id');
--> store.counter
ALTER VIEW v RENAME COLUMN a TO first;
CREATE VIEW w AS SELECT first FROM v;
ALTER TABLE v RENAME first TO second;
SELECT first FROM w;
--> 1
--> 5

-- A key and its index have one name.
ALTER INDEX store.t_pkey RENAME TO main;
ALTER TABLE store.u RENAME CONSTRAINT main TO chief;
ALTER TABLE store.u RENAME CONSTRAINT t_a_check TO positive;
DROP INDEX store.chief;
--> ERROR 2BP01 cannot drop index store.chief because constraint chief on table store.u requires it
ALTER TABLE store.u RENAME CONSTRAINT positive TO chief;
--> ERROR 42710 constraint "chief" for relation "u" already exists
ALTER TABLE store.u RENAME CONSTRAINT nope TO other;
--> ERROR 42704 constraint "nope" for table "u" does not exist
ALTER TABLE store.u RENAME TO counter;
--> ERROR 42P07 relation "counter" already exists
ALTER TABLE store.u RENAME a TO b;
--> ERROR 42701 column "b" of relation "u" already exists
ALTER TABLE store.u RENAME nope TO c;
--> ERROR 42703 column "nope" does not exist
ALTER TABLE store.u RENAME a TO ctid;
--> ERROR 42701 column name "ctid" conflicts with a system column name
ALTER SEQUENCE store.counter SET SCHEMA public;
--> ERROR 0A000 cannot move an owned sequence into another schema
ALTER TABLE store.chief SET SCHEMA public;
--> ERROR 42809 cannot change schema of index "chief"
CREATE SEQUENCE counter;
ALTER TABLE store.u SET SCHEMA public;
--> ERROR 42P07 relation "counter" already exists in schema "public"
ALTER TABLE store.u SET SCHEMA nowhere;
--> ERROR 3F000 schema "nowhere" does not exist
ALTER SCHEMA store RENAME TO public;
--> ERROR 42P06 schema "public" already exists
ALTER SCHEMA store RENAME TO pg_store;
--> ERROR 42939 unacceptable schema name "pg_store"
SELECT * FROM store.chief;
--> ERROR 42809 "chief" is an index

-- A view doesn't see later columns, and doesn't miss those that it never used.
CREATE TABLE wide (a int, b int, c int);
INSERT INTO wide VALUES (1, 2, 3);
CREATE VIEW aliased AS SELECT z FROM wide AS w (x, y, z);
CREATE VIEW joined AS SELECT d, c FROM wide, (SELECT 4 AS d) other;
ALTER TABLE wide DROP b, ADD d int;
SELECT * FROM aliased, joined;
--> 3|4|3
ALTER TABLE wide RENAME c TO a2;
INSERT INTO aliased VALUES (7);
UPDATE aliased SET z = z + 1;
SELECT * FROM wide;
--> 1|4|NULL
--> NULL|8|NULL

-- The search path.
SET search_path = nowhere, store, public;
CREATE TABLE t (inner_column int);
SELECT current_schema, count(inner_column) FROM t;
--> store|0
SELECT count(*) FROM store.t;
--> 0
SET search_path = nowhere;
CREATE TABLE lost (a int);
--> ERROR 3F000 no schema has been selected to create in
RESET search_path;
CREATE SCHEMA shop
  CREATE VIEW cheap AS SELECT id AS create FROM goods WHERE price < 5
  CREATE INDEX ON goods (id) WHERE price > 1
  CREATE TABLE goods (id int DEFAULT nextval('ids'), price int DEFAULT 2)
  CREATE SEQUENCE ids START 3;
INSERT INTO shop.goods DEFAULT VALUES;
SELECT * FROM shop.cheap;
--> 3
CREATE SCHEMA other CREATE TABLE shop.t (a int);
--> ERROR 42P15 CREATE specifies a schema (shop) different from the one being created (other)
CREATE SCHEMA IF NOT EXISTS shop;
CREATE SCHEMA mine AUTHORIZATION CURRENT_USER;

-- Comments.
COMMENT ON TABLE wide IS 'a table';
COMMENT ON COLUMN wide.c IS 'third';
--> ERROR 42703 column "c" of relation "wide" does not exist
COMMENT ON VIEW v IS 'a view';
COMMENT ON COLUMN public.v.id IS 'its key';
COMMENT ON INDEX store.chief IS 'an index';
COMMENT ON SEQUENCE counter IS 'a sequence';
COMMENT ON SCHEMA public IS 'a schema';
COMMENT ON CONSTRAINT positive ON store.u IS 'a check';
CREATE OR REPLACE VIEW v AS SELECT 1 AS second, 2 AS id, 3 AS more;
SELECT obj_description('wide'::regclass), col_description('wide'::regclass, 3), obj_description('v'::regclass, 'pg_class'), col_description('v'::regclass, 2);
--> a table|NULL|a view|its key
SELECT obj_description('store.chief'::regclass), obj_description('counter'::regclass), obj_description(2200, 'pg_namespace'), obj_description(2200, 'pg_class');
--> an index|a sequence|a schema|NULL
COMMENT ON TABLE wide IS NULL;
COMMENT ON COLUMN wide.c IS '';
--> ERROR 42703 column "c" of relation "wide" does not exist
SELECT obj_description('wide'::regclass), col_description('wide'::regclass, 3);
--> NULL|NULL
COMMENT ON TABLE v IS 'x';
--> ERROR 42809 "v" is not a table
COMMENT ON COLUMN wide.nope IS 'x';
--> ERROR 42703 column "nope" of relation "wide" does not exist
COMMENT ON COLUMN c IS 'x';
--> ERROR 42601 column name must be qualified
COMMENT ON CONSTRAINT nope ON wide IS 'x';
--> ERROR 42704 constraint "nope" for table "wide" does not exist
COMMENT ON SCHEMA nowhere IS 'x';
--> ERROR 3F000 schema "nowhere" does not exist
