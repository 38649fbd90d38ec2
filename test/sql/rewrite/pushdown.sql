-- Predicates and projections move only where the answer stays the same.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT * FROM (SELECT k, count(*) AS n FROM t GROUP BY k) groups WHERE k > 1 AND n > 1;
--> 2|2
SELECT * FROM (SELECT count(*) FROM t) total WHERE 1 > 2;
--> (no rows)
SELECT count(*), max(a) FROM t WHERE 1 > 2;
--> 0|NULL
SELECT * FROM (SELECT a FROM t ORDER BY a LIMIT 3) first_three WHERE a > 1 ORDER BY a;
--> 2
--> 3
SELECT * FROM (SELECT DISTINCT ON (k) k, a FROM t ORDER BY k, a) firsts WHERE a > 2 ORDER BY a;
--> 3|4
--> NULL|5
SELECT * FROM (SELECT k, 't' FROM t UNION ALL SELECT k, 's' FROM s) u (k, source) WHERE k > 2 AND source = 's';
--> 4|s
SELECT count(*) FROM (SELECT k FROM t UNION ALL SELECT k FROM s) u;
--> 10
SELECT * FROM (SELECT 30 / b AS q FROM t WHERE b <> 0) quotients WHERE q > 0;
--> 3
--> 1
SELECT a, x FROM t, s WHERE t.k = s.k AND s.k IN (2, 4) AND a < 3;
--> 2|3
--> 2|2
SELECT a, x FROM t, s WHERE t.k = s.k AND a = 1 AND y = 10 OR t.k = s.k AND a = 3 AND y IS NULL;
--> 1|1
--> 3|3
SELECT a, x FROM t, s WHERE a = 1 AND x = 2 OR x = 3 AND b = 0 OR a = 5 AND y IS NULL;
--> 1|2
--> 3|3
--> 5|3
SELECT total, a FROM (SELECT t.k, a + x AS total FROM t JOIN s USING (k)) sums JOIN t ON total = a;
--> 2|2
--> 4|4
--> 5|5
--> 5|5
WITH twice AS (SELECT k, a, b FROM t) SELECT l.b, r.a FROM twice l JOIN twice r ON l.k = r.a;
--> 10|1
--> NULL|2
--> 0|2
--> 30|3

-- A volatile call is made once for each row, wherever its result is used.
SELECT count(*) FROM (SELECT random() AS r FROM generate_series(1, 200)) drawn WHERE r = r AND (r < 0.5 OR r >= 0.5);
--> 200
SELECT max(r - r) FROM (SELECT r, r AS again FROM (SELECT random() AS r FROM t) drawn) copied;
--> 0
SELECT count(DISTINCT r) FROM (SELECT random() AS r FROM t) drawn, s;
--> 5
SELECT count(*) BETWEEN 1 AND 999 FROM (VALUES (1)) one, generate_series(1, 1000) WHERE random() < 0.5;
--> t
SELECT sum(random()) = sum(random()) FROM t;
--> f
