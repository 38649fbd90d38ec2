CREATE TABLE people (id int PRIMARY KEY, mail text UNIQUE, note text);
INSERT INTO people VALUES (1, 'a'), (2, NULL), (3, NULL);
INSERT INTO people VALUES (1, 'b');
--> ERROR 23505 violates unique constraint "people_pkey"
INSERT INTO people VALUES (4, 'b'), (5, 'b');
--> ERROR 23505 violates unique constraint "people_mail_key"
UPDATE people SET mail = 'a' WHERE id = 2;
--> ERROR 23505 violates unique constraint "people_mail_key"
UPDATE people SET note = 'kept', id = id;
UPDATE people SET id = 9;
--> ERROR 23505 violates unique constraint "people_pkey"
SELECT * FROM people;
--> 1|a|kept
--> 2|NULL|kept
--> 3|NULL|kept

-- A key is free again once its row is deleted, changed or rolled back.
BEGIN;
DELETE FROM people WHERE id = 1;
INSERT INTO people VALUES (1, 'a');
UPDATE people SET id = 10, mail = 'c' WHERE id = 1;
SAVEPOINT before;
INSERT INTO people VALUES (1, 'a');
ROLLBACK TO before;
INSERT INTO people VALUES (1, 'a');
SAVEPOINT before;
DELETE FROM people WHERE id = 10;
ROLLBACK TO before;
INSERT INTO people VALUES (10, 'd');
--> ERROR 23505 violates unique constraint "people_pkey"
ROLLBACK;
INSERT INTO people VALUES (10, 'c');
INSERT INTO people VALUES (1, 'e');
--> ERROR 23505 violates unique constraint "people_pkey"

CREATE TABLE pairs (a int, b int, UNIQUE (a, b));
INSERT INTO pairs VALUES (1, 1), (1, 2), (1, NULL), (1, NULL);
INSERT INTO pairs VALUES (1, 2);
--> ERROR 23505 violates unique constraint "pairs_a_b_key"
ALTER TABLE pairs ADD CONSTRAINT strict UNIQUE NULLS NOT DISTINCT (b, a);
--> ERROR 23505 could not create unique index "strict"
DELETE FROM pairs WHERE b IS NULL;
ALTER TABLE pairs ADD CONSTRAINT strict UNIQUE NULLS NOT DISTINCT (b, a);
INSERT INTO pairs VALUES (1, NULL), (NULL, NULL);
INSERT INTO pairs VALUES (1, NULL);
--> ERROR 23505 violates unique constraint "strict"
INSERT INTO pairs VALUES (NULL, NULL);
--> ERROR 23505 violates unique constraint "strict"

-- Equal values need not look the same.
CREATE TABLE equals (n numeric UNIQUE, f float8 UNIQUE, c char(4) UNIQUE, i interval UNIQUE);
INSERT INTO equals VALUES (1.0, 0, 'a', '1 day'), ('NaN', 'NaN', 'b', '1 month');
INSERT INTO equals (n) VALUES (1.00);
--> ERROR 23505 violates unique constraint "equals_n_key"
INSERT INTO equals (n) VALUES ('NaN');
--> ERROR 23505 violates unique constraint "equals_n_key"
INSERT INTO equals (f) VALUES ('-0');
--> ERROR 23505 violates unique constraint "equals_f_key"
INSERT INTO equals (f) VALUES ('NaN');
--> ERROR 23505 violates unique constraint "equals_f_key"
INSERT INTO equals (c) VALUES ('a  ');
--> ERROR 23505 violates unique constraint "equals_c_key"
INSERT INTO equals (i) VALUES ('24 hours');
--> ERROR 23505 violates unique constraint "equals_i_key"
UPDATE equals SET n = 1.000 WHERE n = 1 RETURNING n;
--> 1.000

CREATE TABLE logins ("Name" varchar(20), active boolean);
CREATE UNIQUE INDEX one_active ON logins (lower("Name")) WHERE active;
INSERT INTO logins VALUES ('Ann', true), ('ann', false), ('ANN', NULL);
INSERT INTO logins VALUES ('aNN', true);
--> ERROR 23505 violates unique constraint "one_active"
UPDATE logins SET active = true WHERE "Name" = 'ann';
--> ERROR 23505 violates unique constraint "one_active"
UPDATE logins SET active = false WHERE active;
UPDATE logins SET active = true WHERE "Name" = 'ann';
CREATE UNIQUE INDEX one_ever ON logins (upper("Name"));
--> ERROR 23505 could not create unique index "one_ever"
CREATE UNIQUE INDEX exact ON logins ("Name" DESC);
INSERT INTO logins VALUES ('Ann', false);
--> ERROR 23505 violates unique constraint "exact"

CREATE TABLE doubled (a int, twice int GENERATED ALWAYS AS (abs(a) * 2) STORED UNIQUE);
CREATE UNIQUE INDEX tens ON doubled ((a / 10));
INSERT INTO doubled VALUES (10), (20);
UPDATE doubled SET a = -10 WHERE a = 20;
--> ERROR 23505 violates unique constraint "doubled_twice_key"
INSERT INTO doubled VALUES (11);
--> ERROR 23505 violates unique constraint "tens"

-- Only an arbiter turns a duplicate into a conflict.
INSERT INTO people VALUES (1, 'a') ON CONFLICT (mail) DO NOTHING RETURNING id;
--> (no rows)
INSERT INTO people VALUES (1, 'z') ON CONFLICT (mail) DO NOTHING;
--> ERROR 23505 violates unique constraint "people_pkey"
INSERT INTO people VALUES (NULL, 'a') ON CONFLICT DO NOTHING;
--> ERROR 23502 violates not-null constraint
