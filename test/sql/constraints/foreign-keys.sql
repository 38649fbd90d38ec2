CREATE TABLE parents (id int PRIMARY KEY, note text);
CREATE TABLE children (id int, parent int REFERENCES parents);
INSERT INTO parents VALUES (1), (2), (3);
INSERT INTO children VALUES (1, 1), (2, 2), (3, NULL);
INSERT INTO children VALUES (4, 1), (5, 9);
--> ERROR 23503 violates foreign key constraint "children_parent_fkey"
UPDATE children SET parent = 9 WHERE id = 3;
--> ERROR 23503 violates foreign key constraint "children_parent_fkey"
DELETE FROM parents WHERE id = 1;
--> ERROR 23503 violates foreign key constraint "children_parent_fkey" on table "children"
UPDATE parents SET id = 7 WHERE id = 2;
--> ERROR 23503 violates foreign key constraint "children_parent_fkey" on table "children"
UPDATE parents SET note = 'same key', id = id;
UPDATE parents SET id = 4 WHERE id = 3;
DELETE FROM parents WHERE id = 4;
SELECT * FROM children;
--> 1|1
--> 2|2
--> 3|NULL

-- NO ACTION is content if another row has taken the key, and RESTRICT is not.
CREATE TABLE shifting (id int PRIMARY KEY);
CREATE TABLE lenient (id int REFERENCES shifting);
CREATE TABLE strict (id int REFERENCES shifting ON UPDATE RESTRICT);
INSERT INTO shifting VALUES (1), (2);
INSERT INTO lenient VALUES (1);
INSERT INTO strict VALUES (1);
UPDATE shifting SET id = id - 1;
--> ERROR 23503 violates foreign key constraint "strict_id_fkey" on table "strict"
DELETE FROM strict;
UPDATE shifting SET id = id - 1;
SELECT * FROM shifting;
--> 0
--> 1

-- The checks come at the statement's end.
CREATE TABLE tree (id int PRIMARY KEY, up int REFERENCES tree);
INSERT INTO tree VALUES (3, 2), (2, 1), (1, 1);
DELETE FROM tree WHERE id < 3;
--> ERROR 23503 violates foreign key constraint "tree_up_fkey" on table "tree"
UPDATE tree SET id = id + 10, up = up + 10;
UPDATE tree SET id = 1 WHERE id = 11;
--> ERROR 23503 violates foreign key constraint "tree_up_fkey" on table "tree"
DELETE FROM tree;

-- Several columns, in another order than their index's.
CREATE TABLE cells (x int, y text, UNIQUE (y, x));
CREATE TABLE simple (a int, b text, FOREIGN KEY (a, b) REFERENCES cells (x, y));
CREATE TABLE whole (a int, b text, FOREIGN KEY (a, b) REFERENCES cells (x, y) MATCH FULL);
CREATE INDEX ON whole (b DESC, a);
INSERT INTO cells VALUES (1, 'a'), (2, 'b'), (3, NULL);
INSERT INTO simple VALUES (1, 'a'), (9, NULL), (3, NULL);
INSERT INTO simple VALUES (1, 'b');
--> ERROR 23503 violates foreign key constraint "simple_a_b_fkey"
INSERT INTO whole VALUES (2, 'b'), (NULL, NULL);
INSERT INTO whole VALUES (3, NULL);
--> ERROR 23503 violates foreign key constraint "whole_a_b_fkey"
UPDATE whole SET a = NULL;
--> ERROR 23503 violates foreign key constraint "whole_a_b_fkey"
DELETE FROM cells WHERE x = 1;
--> ERROR 23503 violates foreign key constraint "simple_a_b_fkey" on table "simple"
DELETE FROM cells WHERE x = 2;
--> ERROR 23503 violates foreign key constraint "whole_a_b_fkey" on table "whole"
DELETE FROM cells WHERE x = 3;

-- Columns of different types.
CREATE TABLE typed (i int UNIQUE, n numeric UNIQUE, t text UNIQUE, c char(3) UNIQUE, d date UNIQUE);
CREATE TABLE mixed (
  i bigint REFERENCES typed (i),
  n int REFERENCES typed (n),
  t varchar(5) REFERENCES typed (t),
  c text REFERENCES typed (c),
  d timestamp REFERENCES typed (d)
);
CREATE INDEX ON mixed (n);
INSERT INTO typed VALUES (1, 2.00, 'x', 'y', '2020-01-01'), (2, 2.4, 'longer than five', 'z', NULL);
INSERT INTO mixed VALUES (1, 2, 'x', 'y ', '2020-01-01');
INSERT INTO mixed (i) VALUES (4294967297);
--> ERROR 23503 violates foreign key constraint "mixed_i_fkey"
INSERT INTO mixed (n) VALUES (3);
--> ERROR 23503 violates foreign key constraint "mixed_n_fkey"
INSERT INTO mixed (t) VALUES ('x ');
--> ERROR 23503 violates foreign key constraint "mixed_t_fkey"
INSERT INTO mixed (d) VALUES ('2020-01-01 12:00');
--> ERROR 23503 violates foreign key constraint "mixed_d_fkey"
DELETE FROM typed WHERE i = 2;
UPDATE typed SET i = 5;
--> ERROR 23503 violates foreign key constraint "mixed_i_fkey" on table "mixed"
UPDATE typed SET n = 2.0;
UPDATE typed SET n = 5;
--> ERROR 23503 violates foreign key constraint "mixed_n_fkey" on table "mixed"
UPDATE typed SET t = 'w';
--> ERROR 23503 violates foreign key constraint "mixed_t_fkey" on table "mixed"
UPDATE typed SET c = 'w';
--> ERROR 23503 violates foreign key constraint "mixed_c_fkey" on table "mixed"
UPDATE typed SET d = NULL;
--> ERROR 23503 violates foreign key constraint "mixed_d_fkey" on table "mixed"

-- Existing rows.
CREATE TABLE late (id int, parent bigint, b text);
INSERT INTO late VALUES (1, 1, NULL), (2, 8, NULL), (3, NULL, NULL);
ALTER TABLE late ADD FOREIGN KEY (parent) REFERENCES parents;
--> ERROR 23503 violates foreign key constraint "late_parent_fkey"
ALTER TABLE late ADD FOREIGN KEY (id, b) REFERENCES cells (x, y) MATCH FULL;
--> ERROR 23503 violates foreign key constraint "late_id_b_fkey"
ALTER TABLE late ADD CONSTRAINT later FOREIGN KEY (parent) REFERENCES parents NOT VALID;
UPDATE late SET id = id + 1;
INSERT INTO late VALUES (9, 8);
--> ERROR 23503 violates foreign key constraint "later"
ALTER TABLE late VALIDATE CONSTRAINT later;
--> ERROR 23503 violates foreign key constraint "later"
INSERT INTO parents VALUES (8);
ALTER TABLE late VALIDATE CONSTRAINT later;
DELETE FROM parents WHERE id = 8;
--> ERROR 23503 violates foreign key constraint "later" on table "late"
ALTER TABLE late DROP CONSTRAINT later;
DELETE FROM parents WHERE id = 8;
