CREATE TABLE parents (id int PRIMARY KEY);
CREATE TABLE children (
  id int CONSTRAINT plain CHECK (id > 0),
  parent int CONSTRAINT late REFERENCES parents DEFERRABLE INITIALLY DEFERRED
);
INSERT INTO children VALUES (1, 1);
--> ERROR 23503 violates foreign key constraint "late"
BEGIN;
INSERT INTO children VALUES (1, 1);
INSERT INTO parents VALUES (1);
COMMIT;

-- A failed commit keeps nothing.
BEGIN;
INSERT INTO parents VALUES (2);
INSERT INTO children VALUES (2, 3);
COMMIT;
--> ERROR 23503 violates foreign key constraint "late"
SELECT * FROM parents;
--> 1

-- Only a row's last version counts.
BEGIN;
INSERT INTO children VALUES (2, 8), (3, 9);
UPDATE children SET parent = 1 WHERE id = 2;
DELETE FROM children WHERE id = 3;
COMMIT;
BEGIN;
INSERT INTO children VALUES (4, 9);
UPDATE children SET id = 5 WHERE id = 4;
COMMIT;
--> ERROR 23503 violates foreign key constraint "late"

BEGIN;
DELETE FROM parents;
INSERT INTO parents VALUES (1);
COMMIT;
BEGIN;
DELETE FROM parents;
COMMIT;
--> ERROR 23503 violates foreign key constraint "late" on table "children"

-- A savepoint takes back pending checks, their having been made, and the mode.
BEGIN;
SAVEPOINT first;
INSERT INTO children VALUES (6, 9);
ROLLBACK TO first;
SET CONSTRAINTS ALL IMMEDIATE;
ROLLBACK TO first;
INSERT INTO children VALUES (6, 9);
SAVEPOINT second;
SET CONSTRAINTS late IMMEDIATE;
--> ERROR 23503 violates foreign key constraint "late"
ROLLBACK TO second;
INSERT INTO parents VALUES (9);
SET CONSTRAINTS public.late IMMEDIATE;
INSERT INTO children VALUES (7, 10);
--> ERROR 23503 violates foreign key constraint "late"
ROLLBACK TO second;
COMMIT;
--> ERROR 23503 violates foreign key constraint "late"

BEGIN;
SET CONSTRAINTS plain IMMEDIATE;
SET CONSTRAINTS plain DEFERRED;
--> ERROR 42809 constraint "plain" is not deferrable
ROLLBACK;
SET CONSTRAINTS missing DEFERRED;
--> ERROR 42704 constraint "missing" does not exist
SET CONSTRAINTS nowhere.late DEFERRED;
--> ERROR 3F000 schema "nowhere" does not exist

-- Pending checks keep their table as it is.
BEGIN;
INSERT INTO children VALUES (8, 1);
ALTER TABLE children ADD note text;
--> ERROR 55006 cannot ALTER TABLE "children" because it has pending trigger events
ROLLBACK;
BEGIN;
INSERT INTO children VALUES (8, 1);
TRUNCATE children;
--> ERROR 55006 cannot TRUNCATE "children" because it has pending trigger events
ROLLBACK;
BEGIN;
INSERT INTO children VALUES (8, 1);
DROP TABLE children;
--> ERROR 55006 cannot DROP TABLE "children" because it has pending trigger events
ROLLBACK;
BEGIN;
INSERT INTO children VALUES (8, 1);
SET CONSTRAINTS ALL IMMEDIATE;
ALTER TABLE children ADD note text;
COMMIT;
-- The other table may change.
BEGIN;
INSERT INTO children VALUES (9, 5);
ALTER TABLE parents ADD note text;
INSERT INTO parents VALUES (5);
COMMIT;
BEGIN;
DELETE FROM parents;
DROP TABLE children;
COMMIT;

-- Actions and RESTRICT never wait.
CREATE TABLE owners (id int PRIMARY KEY);
CREATE TABLE owned (id int REFERENCES owners ON DELETE CASCADE ON UPDATE RESTRICT DEFERRABLE);
INSERT INTO owners VALUES (1), (2);
INSERT INTO owned VALUES (1), (2);
INSERT INTO owned VALUES (3);
--> ERROR 23503 violates foreign key constraint "owned_id_fkey"
BEGIN;
SET CONSTRAINTS ALL DEFERRED;
INSERT INTO owned VALUES (3);
DELETE FROM owners WHERE id = 1;
SELECT * FROM owned;
--> 2
--> 3
UPDATE owners SET id = 3;
--> ERROR 23503 violates foreign key constraint "owned_id_fkey" on table "owned"
ROLLBACK;

-- A deferrable key is checked at the statement's end, or later.
CREATE TABLE ranks (rank int CONSTRAINT one_each UNIQUE DEFERRABLE, name text);
INSERT INTO ranks VALUES (1, 'a'), (2, 'b'), (3, 'c');
UPDATE ranks SET rank = rank + 1;
UPDATE ranks SET rank = 2 WHERE name = 'b';
--> ERROR 23505 violates unique constraint "one_each"
BEGIN;
SET CONSTRAINTS one_each DEFERRED;
UPDATE ranks SET rank = 2 WHERE name = 'b';
SELECT name FROM ranks WHERE rank = 2;
--> a
--> b
UPDATE ranks SET rank = 3 WHERE name = 'a';
COMMIT;
BEGIN;
SET CONSTRAINTS ALL DEFERRED;
INSERT INTO ranks VALUES (4, 'd');
UPDATE ranks SET name = 'e' WHERE name = 'd';
COMMIT;
--> ERROR 23505 violates unique constraint "one_each"
BEGIN;
SET CONSTRAINTS one_each DEFERRED;
SET CONSTRAINTS ALL IMMEDIATE;
INSERT INTO ranks VALUES (4, 'd');
--> ERROR 23505 violates unique constraint "one_each"
ROLLBACK;
INSERT INTO ranks VALUES (4, 'd') ON CONFLICT (rank) DO NOTHING;
--> ERROR 55000 ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters
INSERT INTO ranks VALUES (4, 'd') ON CONFLICT ON CONSTRAINT one_each DO NOTHING;
--> ERROR 55000 ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters
INSERT INTO ranks VALUES (4, 'd') ON CONFLICT DO NOTHING;
--> ERROR 55000 ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters
SELECT * FROM ranks;
--> 2|b
--> 3|a
--> 4|c
