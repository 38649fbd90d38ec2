CREATE TABLE parts (id int, parent int, name text);
INSERT INTO parts VALUES (1, NULL, 'bike'), (2, 1, 'wheel'), (3, 1, 'frame'), (4, 2, 'spoke'), (5, 2, 'tyre'), (6, 5, 'valve');
CREATE TABLE roads (origin text, destination text);
INSERT INTO roads VALUES ('a', 'b'), ('b', 'c'), ('c', 'a'), ('c', 'd');

WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000) SELECT count(*), sum(i) FROM n;
--> 2000|2001000
WITH RECURSIVE tree AS (
  SELECT id, name AS path FROM parts WHERE parent IS NULL
  UNION ALL SELECT p.id, t.path || '/' || p.name FROM parts p JOIN tree t ON p.parent = t.id)
SELECT path FROM tree ORDER BY path;
--> bike
--> bike/frame
--> bike/wheel
--> bike/wheel/spoke
--> bike/wheel/tyre
--> bike/wheel/tyre/valve

-- UNION drops rows that were given before, which ends a cycle.
WITH RECURSIVE reach(town) AS (SELECT 'a' UNION SELECT destination FROM roads, reach WHERE origin = town) SELECT * FROM reach;
--> a
--> b
--> c
--> d
WITH RECURSIVE n(i) AS (VALUES (NULL::int), (NULL), (1) UNION SELECT i % 3 + 1 FROM n) SELECT * FROM n;
--> NULL
--> 1
--> 2
--> 3

-- A limit ends a recursion that has no end of its own.
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i % 2 = 0 LIMIT 2;
--> 2
--> 4
WITH RECURSIVE n(i) AS MATERIALIZED (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE random() < 2) SELECT i FROM n LIMIT 2;
--> 1
--> 2

-- Rounds of more than one batch, with text that outlives its round.
WITH RECURSIVE wide(i, word) AS (
  SELECT 0, g::text FROM generate_series(1, 20000) g UNION ALL SELECT i + 1, word || 'x' FROM wide WHERE i < 5)
SELECT count(*), count(DISTINCT word), max(word) FROM wide;
--> 120000|120000|9xxxxx

-- A deep recursion over a larger table, in joins of several types.
CREATE TABLE links AS SELECT n AS id, n + 1 AS next FROM generate_series(1, 3000) n;
--> (no rows)
WITH RECURSIVE walk(id) AS (SELECT 1 UNION ALL SELECT next FROM links JOIN walk USING (id)) SELECT count(*), max(id) FROM walk;
--> 3001|3001
WITH RECURSIVE walk(id) AS (SELECT 2990 UNION SELECT next FROM walk LEFT JOIN links USING (id)) SELECT count(*), count(id) FROM walk;
--> 13|12
WITH RECURSIVE walk(id) AS (SELECT 2990 UNION ALL SELECT id + 1 FROM walk WHERE id IN (SELECT id FROM links)) SELECT count(*) FROM walk;
--> 12
WITH RECURSIVE walk(id) AS (SELECT -9 UNION ALL SELECT id + 1 FROM walk WHERE NOT EXISTS (SELECT FROM links WHERE next = walk.id)) SELECT count(*) FROM walk;
--> 12

-- Steps that must start again for each round.
WITH RECURSIVE n(i) AS (VALUES (1), (5) UNION ALL (SELECT i + 1 FROM n WHERE i < 7 ORDER BY i DESC LIMIT 1)) SELECT * FROM n ORDER BY 1;
--> 1
--> 5
--> 6
--> 7
WITH RECURSIVE n(i) AS (VALUES (1), (2) UNION ALL SELECT DISTINCT i / 3 + i * 2 / i + 10 FROM n WHERE i < 10) SELECT * FROM n;
--> 1
--> 2
--> 12
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL (WITH last AS (SELECT * FROM n) SELECT a.i + b.i FROM last a, last b WHERE a.i < 10)) SELECT * FROM n;
--> 1
--> 2
--> 4
--> 8
--> 16
WITH RECURSIVE n(i) AS (SELECT 1 UNION (SELECT i + 1 FROM n WHERE i < 9 EXCEPT SELECT 4)) SELECT * FROM n;
--> 1
--> 2
--> 3
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT generate_series(i + 1, 3) FROM n) SELECT * FROM n;
--> 1
--> 2
--> 3
--> 3

-- Correlated, nested, read twice, and read before it is written.
SELECT name, (WITH RECURSIVE up(id) AS (SELECT p.parent UNION ALL SELECT parent FROM parts JOIN up USING (id)) SELECT count(id) FROM up) FROM parts p;
--> bike|0
--> wheel|1
--> frame|1
--> spoke|2
--> tyre|2
--> valve|3
WITH RECURSIVE pairs AS (SELECT a.i AS low, b.i AS high FROM n a JOIN n b ON a.i < b.i), n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3)
SELECT * FROM pairs;
--> 1|2
--> 1|3
--> 2|3
WITH RECURSIVE a(i) AS (SELECT 1 UNION ALL SELECT j FROM a, LATERAL (
  WITH RECURSIVE b(j) AS (SELECT i + 1 UNION ALL SELECT j + 1 FROM b WHERE j < 3) SELECT j FROM b) s WHERE j < 4)
SELECT * FROM a;
--> 1
--> 2
--> 3
--> 3
WITH RECURSIVE parts AS (WITH parts AS (SELECT 7) SELECT * FROM parts) SELECT * FROM parts;
--> 7
WITH RECURSIVE gone(id) AS (SELECT 5 UNION ALL SELECT p.id FROM parts p JOIN gone ON p.parent = gone.id)
DELETE FROM parts WHERE id IN (SELECT id FROM gone) RETURNING name;
--> tyre
--> valve
CREATE RECURSIVE VIEW countdown(n) AS SELECT 3 UNION ALL SELECT n - 1 FROM countdown WHERE n > 1;
SELECT * FROM countdown;
--> 3
--> 2
--> 1

-- SEARCH and CYCLE.
WITH RECURSIVE tree AS (SELECT id, name FROM parts WHERE id = 1 UNION ALL SELECT p.id, p.name FROM parts p, tree t WHERE p.parent = t.id)
SEARCH DEPTH FIRST BY id SET place SELECT * FROM tree ORDER BY place;
--> 1|bike|{(1)}
--> 2|wheel|{(1),(2)}
--> 4|spoke|{(1),(2),(4)}
--> 3|frame|{(1),(3)}
WITH RECURSIVE tree AS (SELECT id, name FROM parts WHERE id = 1 UNION SELECT p.id, p.name FROM parts p JOIN tree t ON p.parent = t.id)
SEARCH BREADTH FIRST BY name, id SET place SELECT * FROM tree ORDER BY place;
--> 1|bike|(0,bike,1)
--> 3|frame|(1,frame,3)
--> 2|wheel|(1,wheel,2)
--> 4|spoke|(2,spoke,4)
WITH RECURSIVE trip(town) AS (SELECT 'a' UNION ALL SELECT destination FROM roads JOIN trip ON origin = town)
CYCLE town SET looped USING route SELECT * FROM trip;
--> a|f|{(a)}
--> b|f|{(a),(b)}
--> c|f|{(a),(b),(c)}
--> a|t|{(a),(b),(c),(a)}
--> d|f|{(a),(b),(c),(d)}
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM n)
SEARCH BREADTH FIRST BY i SET place CYCLE i SET looped TO 'yes' DEFAULT 'no' USING route SELECT * FROM n;
--> 0|(0,0)|no|{(0)}
--> 0|(1,0)|yes|{(0),(0)}
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM n) SEARCH DEPTH FIRST BY j SET place SELECT * FROM n;
--> ERROR 42601 search column "j" not in WITH query column list
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM n) CYCLE i SET i USING route SELECT * FROM n;
--> ERROR 42601 cycle mark column name "i" already used in WITH query column list
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM n) CYCLE i SET mark USING mark SELECT * FROM n;
--> ERROR 42601 cycle mark column name and cycle path column name are the same
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM n) CYCLE i SET mark TO 1 DEFAULT true USING route SELECT * FROM n;
--> ERROR 42804 CYCLE types integer and boolean cannot be matched
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT * FROM (SELECT * FROM n) s) CYCLE i SET mark USING route SELECT * FROM n;
--> ERROR 0A000 with a SEARCH or CYCLE clause, the recursive reference to WITH query "n" must be at the top level of its right-hand SELECT

-- Forms that have no meaning.
WITH RECURSIVE n(i) AS (SELECT i FROM n) SELECT * FROM n;
--> ERROR 42P19 recursive query "n" does not have the form non-recursive-term UNION [ALL] recursive-term
WITH RECURSIVE n(i) AS (SELECT i FROM n UNION SELECT 1) SELECT * FROM n;
--> ERROR 42P19 recursive reference to query "n" must not appear within its non-recursive term
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT a.i FROM n a, n b) SELECT * FROM n;
--> ERROR 42P19 recursive reference to query "n" must not appear more than once
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT (SELECT i FROM n)) SELECT * FROM n;
--> ERROR 42P19 recursive reference to query "n" must not appear within a subquery
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT id FROM parts LEFT JOIN n ON i = id) SELECT * FROM n;
--> ERROR 42P19 recursive reference to query "n" must not appear within an outer join
WITH RECURSIVE n(i) AS (SELECT 1 UNION (SELECT 2 EXCEPT SELECT i FROM n)) SELECT * FROM n;
--> ERROR 42P19 recursive reference to query "n" must not appear within EXCEPT
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT max(i) FROM n) SELECT * FROM n;
--> ERROR 42P19 aggregate functions are not allowed in a recursive query's recursive term
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i FROM n LIMIT 1) SELECT * FROM n;
--> ERROR 0A000 LIMIT in a recursive query is not implemented
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 0.5 FROM n) SELECT * FROM n;
--> ERROR 42804 recursive query "n" column 1 has type integer in non-recursive term but type numeric overall
WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i, i FROM n) SELECT * FROM n;
--> ERROR 42601 each UNION query must have the same number of columns
WITH RECURSIVE a AS (SELECT * FROM b), b AS (SELECT * FROM a) SELECT * FROM a;
--> ERROR 0A000 mutual recursion between WITH items is not implemented
WITH RECURSIVE a AS (DELETE FROM parts USING a RETURNING 1) SELECT 1;
--> ERROR 42P19 recursive query "a" must not contain data-modifying statements
