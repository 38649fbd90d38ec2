-- Subqueries in every clause that takes an expression.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

VALUES (1, (SELECT max(x) FROM s)), (2, 0), (3, 0), ((SELECT z FROM nothing), (SELECT count(*)::int FROM s));
--> 1|5
--> 2|0
--> 3|0
--> NULL|5
SELECT a, v FROM t, LATERAL (VALUES (a), ((SELECT max(x) FROM s WHERE s.k = t.k))) pair (v);
--> 1|1
--> 1|1
--> 2|2
--> 2|3
--> 3|3
--> 3|3
--> 4|4
--> 4|NULL
--> 5|5
--> 5|NULL
SELECT a FROM t ORDER BY a DESC LIMIT (SELECT count(*) FROM s WHERE k = 2) OFFSET (SELECT min(x) FROM s);
--> 4
--> 3
SELECT a FROM t ORDER BY -a LIMIT (SELECT z FROM nothing);
--> 5
--> 4
--> 3
--> 2
--> 1
SELECT * FROM generate_series((SELECT min(x) FROM s), (SELECT count(*)::int FROM s WHERE k = 2));
--> 1
--> 2
SELECT a FROM t ORDER BY (SELECT count(*) FROM s WHERE s.k = t.k), a;
--> 4
--> 5
--> 1
--> 2
--> 3
SELECT sum((SELECT count(*) FROM s WHERE s.k = t.k)) FROM t;
--> 5
SELECT (SELECT count(*) FROM s WHERE s.k = t.k) AS matches, count(*) FROM t GROUP BY 1;
--> 0|2
--> 1|1
--> 2|2
SELECT k FROM t GROUP BY k HAVING count(*) = (SELECT count(*) FROM s WHERE s.k = t.k);
--> 2
--> 1

SELECT a, x FROM t JOIN s ON s.x = (SELECT max(x) FROM s u WHERE u.k = t.k);
--> 1|1
--> 2|3
--> 3|3
SELECT a, x FROM t LEFT JOIN s ON s.x = (SELECT max(x) FROM s u WHERE u.k = t.k);
--> 1|1
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND x IN (SELECT a FROM t WHERE b IS NULL);
--> 1|NULL
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND EXISTS (SELECT FROM s u WHERE u.x = s.x + t.a);
--> 1|1
--> 2|3
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t RIGHT JOIN s ON s.k = t.k AND a NOT IN (SELECT u.k FROM s u WHERE u.x <= s.x);
--> NULL|1
--> 3|2
--> 3|3
--> NULL|4
--> NULL|5
SELECT a, x FROM t FULL JOIN s ON s.k = t.k AND a > (SELECT min(x) FROM s);
--> 1|NULL
--> 2|3
--> 2|2
--> 3|3
--> 3|2
--> 4|NULL
--> 5|NULL
--> NULL|5
--> NULL|4
--> NULL|1
SELECT a, x FROM t FULL JOIN s ON s.k = t.k AND EXISTS (SELECT FROM s u WHERE u.x = s.x + t.a);
--> 1|1
--> 2|3
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
--> NULL|5
--> NULL|4

SELECT a, n FROM t, LATERAL (SELECT count(*) AS n FROM s WHERE s.k = t.k) counted;
--> 1|1
--> 2|2
--> 3|2
--> 4|0
--> 5|0
SELECT a, n FROM t LEFT JOIN LATERAL (SELECT count(*) AS n FROM s WHERE s.k = t.k) counted ON n < 2;
--> 1|1
--> 2|NULL
--> 3|NULL
--> 4|0
--> 5|0
SELECT a, v, w FROM t LEFT JOIN LATERAL (SELECT coalesce(y, a) AS v, a AS w FROM s WHERE s.k = t.k) l ON true;
--> 1|10|1
--> 2|20|2
--> 2|2|2
--> 3|20|3
--> 3|3|3
--> 4|NULL|NULL
--> 5|NULL|NULL
SELECT a, x FROM t, LATERAL (SELECT x FROM s WHERE s.x > t.a ORDER BY x LIMIT 2) nearest ORDER BY a, x;
--> 1|2
--> 1|3
--> 2|3
--> 2|4
--> 3|4
--> 3|5
--> 4|5

INSERT INTO nothing VALUES ((SELECT max(k) FROM s), (SELECT count(*) FROM nothing)), (0, 1);
SELECT * FROM nothing;
--> 4|0
--> 0|1
