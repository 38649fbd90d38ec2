-- EXISTS, IN, ANY and ALL, with NULLs on either side and with empty inputs.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT a FROM t WHERE EXISTS (SELECT FROM s WHERE s.k = t.k);
--> 1
--> 2
--> 3
SELECT a FROM t WHERE NOT EXISTS (SELECT FROM s WHERE s.k = t.k);
--> 4
--> 5
SELECT a FROM t WHERE NOT EXISTS (SELECT FROM s WHERE s.k = t.k AND s.x <> t.a);
--> 1
--> 4
--> 5
SELECT a FROM t WHERE NOT EXISTS (SELECT FROM s WHERE t.b > 10);
--> 1
--> 2
--> 3
SELECT a FROM t WHERE EXISTS (SELECT FROM nothing);
--> (no rows)
SELECT a FROM t WHERE EXISTS (SELECT count(*) FROM nothing WHERE nothing.k = t.k);
--> 1
--> 2
--> 3
--> 4
--> 5
SELECT a FROM t WHERE EXISTS (SELECT 1 / 0 FROM s WHERE s.k = t.k LIMIT 1);
--> 1
--> 2
--> 3
SELECT a FROM t WHERE EXISTS (SELECT FROM s WHERE s.k = t.k OFFSET 1);
--> 2
--> 3
SELECT a FROM t WHERE EXISTS (SELECT FROM s WHERE s.k = t.k HAVING count(*) = 0);
--> 4
--> 5
SELECT a FROM t WHERE b = 30 OR EXISTS (SELECT FROM s WHERE s.k = t.k AND y IS NULL);
--> 2
--> 3
--> 4

-- A NULL in the list makes a miss unknown; an empty list makes even NULL a certain miss.
SELECT a FROM t WHERE k IN (SELECT k FROM s);
--> 1
--> 2
--> 3
SELECT a FROM t WHERE k NOT IN (SELECT k FROM s);
--> (no rows)
SELECT a FROM t WHERE k NOT IN (SELECT k FROM s WHERE k IS NOT NULL);
--> 4
SELECT a FROM t WHERE k NOT IN (SELECT k FROM nothing);
--> 1
--> 2
--> 3
--> 4
--> 5
SELECT a FROM t WHERE a NOT IN (SELECT x FROM s WHERE x > 2);
--> 1
--> 2
SELECT a FROM t WHERE a NOT IN (SELECT z FROM s LEFT JOIN nothing USING (k));
--> (no rows)
SELECT a FROM t WHERE a NOT IN (SELECT max(z) FROM nothing);
--> (no rows)
SELECT a, k IN (SELECT k FROM s), k IN (SELECT x FROM s WHERE x > 2), k IN (SELECT z FROM nothing) FROM t;
--> 1|t|f|f
--> 2|t|f|f
--> 3|t|f|f
--> 4|NULL|t|f
--> 5|NULL|NULL|f
SELECT a, b IN (SELECT y FROM s WHERE s.k = t.k), b NOT IN (SELECT y FROM s WHERE s.x < t.a) FROM t;
--> 1|t|t
--> 2|NULL|NULL
--> 3|NULL|t
--> 4|f|NULL
--> 5|f|NULL
SELECT a FROM t WHERE (k IN (SELECT k FROM s)) IS NULL;
--> 4
--> 5
SELECT a FROM t WHERE (k IN (SELECT k FROM s)) IS NOT TRUE;
--> 4
--> 5
SELECT a, (k, b) IN (SELECT k, y FROM s) FROM t;
--> 1|t
--> 2|NULL
--> 3|NULL
--> 4|f
--> 5|NULL
SELECT a FROM t WHERE (k, b) NOT IN (SELECT k, y FROM s WHERE x < 5);
--> 4

SELECT a, b > ALL (SELECT y FROM s WHERE x < 3), b > ALL (SELECT y FROM s), b > ALL (SELECT z FROM nothing) FROM t;
--> 1|f|f|t
--> 2|NULL|NULL|t
--> 3|f|f|t
--> 4|t|f|t
--> 5|t|f|t
SELECT a FROM t WHERE a >= ALL (SELECT x FROM s WHERE s.k = t.k);
--> 1
--> 3
--> 4
--> 5
SELECT a FROM t WHERE b < ANY (SELECT y FROM s WHERE s.k = t.k);
--> 3
SELECT a, 0 IN (SELECT count(*) FROM s WHERE s.k = t.k) FROM t;
--> 1|f
--> 2|f
--> 3|f
--> 4|t
--> 5|t
SELECT a FROM t WHERE (SELECT min(x) FROM s) IN (SELECT k FROM s WHERE s.x = t.a);
--> 1
SELECT a, m FROM (SELECT a, k IN (SELECT k FROM s) AS m FROM t) marked WHERE m;
--> 1|t
--> 2|t
--> 3|t
SELECT a, m FROM (SELECT a, k IN (SELECT x FROM s WHERE x > 2) AS m FROM t) marked WHERE NOT m;
--> 1|f
--> 2|f
--> 3|f
