CREATE SEQUENCE shared;
CREATE TABLE parent (id serial PRIMARY KEY, a int UNIQUE, b int DEFAULT nextval('shared'), c int, CHECK (a < c));
CREATE INDEX parent_pair ON parent (b, c);
CREATE TABLE child (p int REFERENCES parent, a int REFERENCES parent (a));
CREATE VIEW v AS SELECT a FROM parent;
CREATE VIEW vv AS SELECT * FROM v;
CREATE VIEW grouped AS SELECT id, b FROM parent GROUP BY id;
INSERT INTO parent (a, c) VALUES (1, 2);
SELECT * FROM grouped;
--> 1|1
SELECT b FROM parent GROUP BY a;
--> ERROR 42803 column "parent.b" must appear in the GROUP BY clause or be used in an aggregate function

DROP TABLE parent;
--> ERROR 2BP01 cannot drop table parent because other objects depend on it
DROP TABLE parent, child;
--> ERROR 2BP01 cannot drop desired object(s) because other objects depend on them
DROP VIEW v;
--> ERROR 2BP01 cannot drop view v because other objects depend on it
DROP SEQUENCE shared;
--> ERROR 2BP01 cannot drop sequence shared because other objects depend on it
DROP SEQUENCE parent_id_seq;
--> ERROR 2BP01 cannot drop sequence parent_id_seq because other objects depend on it
DROP INDEX parent_pkey;
--> ERROR 2BP01 cannot drop index parent_pkey because constraint parent_pkey on table parent requires it
ALTER TABLE parent DROP CONSTRAINT parent_pkey;
--> ERROR 2BP01 cannot drop constraint parent_pkey on table parent because other objects depend on it
ALTER TABLE parent DROP a;
--> ERROR 2BP01 cannot drop column a of table parent because other objects depend on it
DROP TABLE v;
--> ERROR 42809 "v" is not a table
DROP VIEW parent_pair;
--> ERROR 42809 "parent_pair" is not a view
DROP INDEX parent;
--> ERROR 42809 "parent" is not an index
DROP INDEX nope;
--> ERROR 42704 index "nope" does not exist
DROP SEQUENCE nope;
--> ERROR 42P01 sequence "nope" does not exist
DROP TABLE nowhere.nope;
--> ERROR 3F000 schema "nowhere" does not exist
DROP TABLE IF EXISTS nope, nowhere.nope;
DROP SCHEMA public;
--> ERROR 2BP01 cannot drop schema public because other objects depend on it

-- A column takes its checks and indexes with it.
ALTER TABLE parent DROP c;
DROP INDEX parent_pair;
--> ERROR 42704 index "parent_pair" does not exist
INSERT INTO parent (a) VALUES (50) RETURNING *;
--> 2|50|2

-- CASCADE takes the default, the constraint or the view, and not the table that has it.
DROP SEQUENCE shared CASCADE;
INSERT INTO parent (a) VALUES (51) RETURNING *;
--> 3|51|NULL
ALTER TABLE parent DROP a CASCADE;
SELECT * FROM vv;
--> ERROR 42P01 relation "vv" does not exist
INSERT INTO child VALUES (1, 99);
INSERT INTO child VALUES (99, 99);
--> ERROR 23503 insert or update on table "child" violates foreign key constraint "child_p_fkey"
ALTER TABLE parent DROP CONSTRAINT parent_pkey CASCADE;
SELECT * FROM grouped;
--> ERROR 42P01 relation "grouped" does not exist
INSERT INTO child VALUES (99, 99);
DROP TABLE parent, parent;
SELECT nextval('parent_id_seq');
--> ERROR 42P01 relation "parent_id_seq" does not exist

-- Objects that depend on each other can go together.
CREATE TABLE hen (id int PRIMARY KEY, egg int, twice int GENERATED ALWAYS AS (id * 2) STORED);
CREATE TABLE egg (id int PRIMARY KEY, hen int REFERENCES hen);
ALTER TABLE hen ADD FOREIGN KEY (egg) REFERENCES egg;
DROP TABLE hen;
--> ERROR 2BP01 cannot drop table hen because other objects depend on it
DROP TABLE hen, egg;

CREATE SCHEMA s;
CREATE TABLE s.t (id serial PRIMARY KEY);
CREATE VIEW s.v AS SELECT * FROM s.t;
CREATE TABLE outside (t int REFERENCES s.t);
CREATE VIEW onlooker AS SELECT * FROM s.v;
DROP SCHEMA s;
--> ERROR 2BP01 cannot drop schema s because other objects depend on it
DROP SCHEMA s CASCADE;
INSERT INTO outside VALUES (1);
SELECT * FROM onlooker;
--> ERROR 42P01 relation "onlooker" does not exist
DROP SCHEMA IF EXISTS s;

-- TRUNCATE.
CREATE TABLE a (id serial PRIMARY KEY);
CREATE TABLE b (id int PRIMARY KEY REFERENCES a);
CREATE TABLE c (id int REFERENCES b);
INSERT INTO a VALUES (DEFAULT), (DEFAULT);
INSERT INTO b VALUES (1);
INSERT INTO c VALUES (1);
TRUNCATE a;
--> ERROR 0A000 cannot truncate a table referenced in a foreign key constraint
TRUNCATE a, b;
--> ERROR 0A000 cannot truncate a table referenced in a foreign key constraint
TRUNCATE a_id_seq;
--> ERROR 42809 "a_id_seq" is not a table
TRUNCATE a CASCADE;
SELECT count(*) FROM c;
--> 0
INSERT INTO a VALUES (DEFAULT), (1) RETURNING id;
--> 1
--> 3
TRUNCATE a, b, c RESTART IDENTITY;
INSERT INTO a VALUES (DEFAULT) RETURNING id;
--> 1
