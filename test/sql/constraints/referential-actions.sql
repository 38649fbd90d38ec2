CREATE TABLE parents (id int PRIMARY KEY);
CREATE TABLE scanned (id int, parent int REFERENCES parents ON DELETE CASCADE ON UPDATE CASCADE);
CREATE TABLE indexed (id int, parent int REFERENCES parents ON DELETE CASCADE ON UPDATE CASCADE);
CREATE INDEX ON indexed (parent, id);
CREATE TABLE nulled (parent int REFERENCES parents ON DELETE SET NULL ON UPDATE SET NULL);
CREATE TABLE reset (
  parent int DEFAULT 0 REFERENCES parents ON DELETE SET DEFAULT ON UPDATE SET DEFAULT,
  next int GENERATED ALWAYS AS (coalesce(id, 0) + 1) STORED,
  id int
);
INSERT INTO parents VALUES (0), (1), (2), (3), (4);
INSERT INTO scanned VALUES (1, 1), (2, 1), (3, 2), (4, 3), (5, 4), (6, NULL);
INSERT INTO indexed SELECT * FROM scanned;
INSERT INTO nulled VALUES (1), (2), (4);
INSERT INTO reset VALUES (1), (2), (4);
DELETE FROM parents WHERE id = 1;
UPDATE parents SET id = id * 10 WHERE id IN (2, 3);
SELECT * FROM scanned;
--> 3|20
--> 4|30
--> 5|4
--> 6|NULL
SELECT * FROM indexed;
--> 3|20
--> 4|30
--> 5|4
--> 6|NULL
SELECT * FROM nulled;
--> 4
--> NULL
--> NULL
SELECT * FROM reset;
--> 0|1|NULL
--> 0|1|NULL
--> 4|1|NULL
-- The default is the key that goes, or one that is missing.
DELETE FROM parents WHERE id = 0;
--> ERROR 23503 violates foreign key constraint "reset_parent_fkey" on table "reset"
ALTER TABLE reset ALTER parent SET DEFAULT 99;
DELETE FROM parents WHERE id = 4;
--> ERROR 23503 violates foreign key constraint "reset_parent_fkey"
SELECT count(*) FROM scanned;
--> 4

-- What an action writes must keep the child's own rules.
CREATE TABLE codes (code text PRIMARY KEY);
CREATE TABLE uses (
  code varchar(3) NOT NULL CHECK (code <> 'bad') REFERENCES codes ON UPDATE CASCADE ON DELETE SET NULL
);
CREATE TABLE sole (code text DEFAULT 'c' UNIQUE REFERENCES codes ON DELETE SET DEFAULT);
INSERT INTO codes VALUES ('a'), ('b'), ('c');
INSERT INTO uses VALUES ('a');
INSERT INTO sole VALUES ('b'), ('c');
UPDATE codes SET code = 'long' WHERE code = 'a';
--> ERROR 22001 value too long for type character varying(3)
UPDATE codes SET code = 'bad' WHERE code = 'a';
--> ERROR 23514 violates check constraint "uses_code_check"
DELETE FROM codes WHERE code = 'a';
--> ERROR 23502 violates not-null constraint
DELETE FROM codes WHERE code = 'b';
--> ERROR 23505 violates unique constraint "sole_code_key"

-- An equal key that looks different is passed on.
CREATE TABLE amounts (n numeric UNIQUE);
CREATE TABLE copies (n numeric REFERENCES amounts (n) ON UPDATE CASCADE);
INSERT INTO amounts VALUES (1.0);
INSERT INTO copies VALUES (1);
UPDATE amounts SET n = 1.00;
SELECT * FROM copies;
--> 1.00
UPDATE amounts SET n = NULL;
SELECT * FROM copies;
--> NULL

CREATE TABLE users (tenant int, id int, PRIMARY KEY (tenant, id));
CREATE TABLE posts (
  tenant int NOT NULL,
  author int,
  FOREIGN KEY (tenant, author) REFERENCES users ON DELETE SET NULL (author) ON UPDATE CASCADE
);
INSERT INTO users VALUES (1, 1), (1, 2), (2, 1);
INSERT INTO posts VALUES (1, 1), (1, 2), (2, 1);
DELETE FROM users WHERE tenant = 1 AND id = 1;
UPDATE users SET tenant = 3 WHERE tenant = 1;
SELECT * FROM posts;
--> 1|NULL
--> 2|1
--> 3|2

-- Two foreign keys reach the same rows.
CREATE TABLE towns (id int PRIMARY KEY);
CREATE TABLE roads (
  start int REFERENCES towns ON UPDATE CASCADE ON DELETE CASCADE,
  finish int REFERENCES towns ON UPDATE CASCADE ON DELETE SET NULL
);
INSERT INTO towns VALUES (1), (2), (3);
INSERT INTO roads VALUES (1, 2), (2, 1), (1, 1), (3, 1), (2, 3);
UPDATE towns SET id = id + 10;
SELECT * FROM roads;
--> 11|11
--> 11|12
--> 12|11
--> 12|13
--> 13|11
DELETE FROM towns WHERE id < 13;
SELECT * FROM roads;
--> 13|NULL

-- Through several tables, and stopped at the last.
CREATE TABLE top (id int PRIMARY KEY);
CREATE TABLE middle (id int PRIMARY KEY REFERENCES top ON UPDATE CASCADE ON DELETE CASCADE);
CREATE TABLE bottom (id int REFERENCES middle ON UPDATE CASCADE);
INSERT INTO top VALUES (1), (2);
INSERT INTO middle VALUES (1), (2);
INSERT INTO bottom VALUES (1);
UPDATE top SET id = -id;
SELECT * FROM bottom;
--> -1
DELETE FROM top;
--> ERROR 23503 violates foreign key constraint "bottom_id_fkey" on table "bottom"
DELETE FROM top WHERE id = -2;
SELECT * FROM middle;
--> -1

-- A ring, in which the cascade comes back to its start.
CREATE TABLE ring (id int PRIMARY KEY, next int REFERENCES ring ON DELETE CASCADE ON UPDATE CASCADE);
CREATE INDEX ON ring (next);
INSERT INTO ring SELECT n, n % 500 + 1 FROM generate_series(1, 500) n;
INSERT INTO ring VALUES (0, 0);
UPDATE ring SET id = id + 1000;
SELECT min(next), max(next), count(DISTINCT next) FROM ring;
--> 1000|1500|501
DELETE FROM ring WHERE id = 1007;
SELECT * FROM ring;
--> 1000|1000
