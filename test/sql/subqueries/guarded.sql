-- A subquery raises no error on behalf of rows that don't ask for it.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT a, CASE WHEN k <> 2 THEN (SELECT x FROM s WHERE s.k = t.k) END FROM t;
--> 1|1
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|NULL
SELECT a, CASE WHEN k = 2 THEN -1 ELSE (SELECT x FROM s WHERE s.k = t.k) END FROM t;
--> 1|1
--> 2|-1
--> 3|-1
--> 4|NULL
--> 5|NULL
SELECT a, CASE WHEN k = 2 THEN (SELECT x FROM s WHERE s.k = t.k) END FROM t;
--> ERROR 21000 more than one row returned by a subquery used as an expression
SELECT a, CASE WHEN a > 0 THEN 0 WHEN (SELECT x FROM s) > 0 THEN 1 END FROM t;
--> 1|0
--> 2|0
--> 3|0
--> 4|0
--> 5|0
SELECT coalesce(a, (SELECT x FROM s)) FROM t;
--> 1
--> 2
--> 3
--> 4
--> 5
SELECT coalesce(b, (SELECT x FROM s)) FROM t;
--> ERROR 21000 more than one row returned by a subquery used as an expression
SELECT a, CASE WHEN b <> 0 THEN (SELECT max(x) * 100 / b FROM s) END FROM t;
--> 1|50
--> 2|NULL
--> 3|NULL
--> 4|16
--> 5|10
SELECT a, CASE WHEN b <> 0 THEN (SELECT sum(100 / b + x) FROM s) END FROM t;
--> 1|65
--> 2|NULL
--> 3|NULL
--> 4|30
--> 5|25
SELECT a, CASE WHEN a > 5 THEN (SELECT sum(x / y) FROM s) ELSE 0 END FROM t;
--> 1|0
--> 2|0
--> 3|0
--> 4|0
--> 5|0
SELECT a, CASE WHEN a > 4 THEN (SELECT sum(x / y) FROM s) ELSE 0 END FROM t;
--> ERROR 22012 division by zero
SELECT a, CASE WHEN b <> 0 THEN EXISTS (SELECT FROM s WHERE x = 30 / b) END FROM t;
--> 1|t
--> 2|NULL
--> 3|NULL
--> 4|t
--> 5|f
SELECT a, CASE WHEN b <> 0 THEN 30 / b IN (SELECT x FROM s) END FROM t;
--> 1|t
--> 2|NULL
--> 3|NULL
--> 4|t
--> 5|f
SELECT a, CASE WHEN b <> 0 THEN CASE WHEN 30 / b > 0 THEN (SELECT x FROM s WHERE s.k = t.k) END END FROM t;
--> 1|1
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|NULL
SELECT sum((SELECT x FROM s WHERE s.k = t.k)) FILTER (WHERE k <> 2) FROM t;
--> 1

-- Only the row of s with k = 4 divides by zero, and no row of t has that key.
SELECT a, (SELECT 100 / y FROM s WHERE s.k = t.k AND x <> 3) FROM t;
--> 1|10
--> 2|5
--> 3|5
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT sum(100 / y) FROM s WHERE s.k = t.k) FROM t;
--> 1|10
--> 2|5
--> 3|5
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT (SELECT u.x FROM s u WHERE u.k = s.k) FROM s WHERE s.x = t.a) FROM t WHERE a IN (1, 4);
--> 1|1
--> 4|4

-- The branch that runs the subquery is the branch that the row takes.
SELECT count(CASE WHEN random() < 0.5 THEN (SELECT sum(x / g) FROM s) ELSE 0 END) FROM generate_series(1, 200) g;
--> 200
SELECT count(*) FROM generate_series(1, 200) WHERE floor(random() * 5)::int + 1 IN (SELECT x FROM s);
--> 200
SELECT count(DISTINCT (SELECT random())) FROM t;
--> 1
SELECT count(DISTINCT (SELECT random() + t.a * 0)) FROM t;
--> 5
