-- Scalar subqueries: no row is NULL, two rows are an error, and an empty group still counts.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT (SELECT z FROM nothing), (SELECT count(*) FROM nothing), (SELECT max(x) FROM s);
--> NULL|0|5
SELECT (SELECT x FROM s);
--> ERROR 21000 more than one row returned by a subquery used as an expression
SELECT (SELECT x FROM s) FROM nothing;
--> (no rows)
SELECT a, (SELECT x FROM s WHERE s.k = t.k) FROM t;
--> ERROR 21000 more than one row returned by a subquery used as an expression
SELECT a, (SELECT x FROM s WHERE s.k = t.k) FROM t WHERE k <> 2;
--> 1|1
--> 4|NULL
SELECT a FROM t WHERE a = (SELECT x FROM s WHERE s.k = t.k);
--> ERROR 21000 more than one row returned by a subquery used as an expression
SELECT a, (SELECT 7 FROM s WHERE s.y = t.b), (SELECT coalesce(y, t.a) FROM s WHERE s.x = t.a + 1) FROM t;
--> 1|7|20
--> 2|NULL|2
--> 3|7|0
--> 4|NULL|50
--> 5|7|NULL
SELECT a, (SELECT t.b FROM s WHERE s.y = t.b AND x > 1), (SELECT a + 1 WHERE b > 10) FROM t;
--> 1|NULL|NULL
--> 2|NULL|NULL
--> 3|0|NULL
--> 4|NULL|5
--> 5|50|6

SELECT a, (SELECT count(*) FROM s WHERE s.k = t.k), (SELECT sum(y) FROM s WHERE s.k = t.k) FROM t;
--> 1|1|10
--> 2|2|20
--> 3|2|20
--> 4|0|NULL
--> 5|0|NULL
SELECT a FROM t WHERE (SELECT count(y) FROM s WHERE s.k = t.k) = 0;
--> 4
--> 5
SELECT a, (SELECT coalesce(max(y), -1) + count(*) FROM s WHERE s.k = t.k) FROM t;
--> 1|11
--> 2|22
--> 3|22
--> 4|-1
--> 5|-1
SELECT a, (SELECT max(y) IS NULL FROM s WHERE s.k = t.k) FROM t;
--> 1|f
--> 2|f
--> 3|f
--> 4|t
--> 5|t
SELECT a, (SELECT count(*) FROM s WHERE s.k = t.k HAVING count(*) < 2) FROM t;
--> 1|1
--> 2|NULL
--> 3|NULL
--> 4|0
--> 5|0
SELECT a, (SELECT count(*) FROM s WHERE s.k = t.k GROUP BY s.k) FROM t;
--> 1|1
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT count(*) FROM s WHERE s.k IS NOT DISTINCT FROM t.k) FROM t;
--> 1|1
--> 2|2
--> 3|2
--> 4|0
--> 5|1
SELECT a, (SELECT count(*) FROM s WHERE s.k + 1 = t.k AND t.b > 0) FROM t;
--> 1|0
--> 2|0
--> 3|0
--> 4|2
--> 5|0
SELECT a, (SELECT count(*) FROM s WHERE t.b > 10) FROM t;
--> 1|0
--> 2|0
--> 3|0
--> 4|5
--> 5|5
SELECT a, (SELECT count(*) FROM s WHERE s.x < t.a) FROM t;
--> 1|0
--> 2|1
--> 3|2
--> 4|3
--> 5|4
SELECT a, (SELECT sum(x * t.a) FROM s WHERE s.k = t.k) FROM t;
--> 1|1
--> 2|10
--> 3|15
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT count(DISTINCT k) FROM s WHERE s.k = t.k) FROM t;
--> 1|1
--> 2|1
--> 3|1
--> 4|0
--> 5|0

SELECT a, (SELECT x FROM s WHERE s.k = t.k ORDER BY x DESC LIMIT 1) FROM t ORDER BY a;
--> 1|1
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT x FROM s WHERE s.k = t.k ORDER BY x LIMIT 1 OFFSET 1) FROM t ORDER BY a;
--> 1|NULL
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, (SELECT DISTINCT k FROM s WHERE s.k = t.k) FROM t;
--> 1|1
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a FROM t WHERE (SELECT max(x) FROM s WHERE s.k = t.k) BETWEEN 2 AND 3;
--> 2
--> 3

-- Subqueries within subqueries, which reach two levels out.
SELECT a, (SELECT (SELECT count(*) FROM s WHERE s.k = t.k)) FROM t;
--> 1|1
--> 2|2
--> 3|2
--> 4|0
--> 5|0
SELECT a FROM t WHERE EXISTS (SELECT FROM s WHERE s.k = t.k AND NOT EXISTS (SELECT FROM s u WHERE u.k = t.k AND u.x > s.x));
--> 1
--> 2
--> 3
SELECT a, (SELECT max(x) FROM s WHERE x < (SELECT count(*) + t.a FROM s u WHERE u.k = s.k)) FROM t;
--> 1|2
--> 2|3
--> 3|3
--> 4|4
--> 5|4
SELECT a, (SELECT sum(x) FROM (SELECT x FROM s WHERE s.k = t.k UNION ALL SELECT t.a) both_sides) FROM t;
--> 1|2
--> 2|7
--> 3|8
--> 4|4
--> 5|5

-- An equality and more: the outer values themselves become the keys, NULLs included.
SELECT a, (SELECT count(*) FROM s WHERE s.k = t.k AND s.x < t.a) FROM t;
--> 1|0
--> 2|0
--> 3|1
--> 4|0
--> 5|0
SELECT a, (SELECT count(*) FROM s WHERE s.k = t.k AND (s.y > t.b OR t.b IS NULL)) FROM t;
--> 1|0
--> 2|2
--> 3|1
--> 4|0
--> 5|0

-- Equal numerics can differ in scale, so one may not stand in for the other.
CREATE TABLE amounts (k int, amount numeric);
INSERT INTO amounts VALUES (1, 1.0), (1, 1.00);
SELECT amount, (SELECT max(amount::text || x) FROM s WHERE s.k = amounts.k) FROM amounts;
--> 1.0|1.01
--> 1.00|1.001
SELECT amount, (SELECT max(l.amount::text || r.k) FROM amounts r WHERE r.amount = l.amount) FROM amounts l;
--> 1.0|1.01
--> 1.00|1.001
