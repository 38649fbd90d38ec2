-- Filters around outer joins drop only the rows that they would drop where they were written.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE y > 10;
--> 2|2
--> 3|2
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND y > 10;
--> 1|NULL
--> 2|2
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND b > 5;
--> 1|1
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE x IS NULL;
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE y IS NULL;
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE y > 10 OR a = 4;
--> 2|2
--> 3|2
--> 4|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE coalesce(y, 0) = 0;
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE (y > 10) IS NOT TRUE;
--> 1|1
--> 2|3
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND s.k = 2;
--> 1|NULL
--> 2|3
--> 2|2
--> 3|3
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k WHERE t.k >= 2;
--> 2|2
--> 2|3
--> 3|2
--> 3|3
--> 4|NULL
SELECT a, x FROM t LEFT JOIN s ON s.k = t.k AND (a = 1 AND y = 10 OR a = 3 AND y = 20);
--> 1|1
--> 2|NULL
--> 3|2
--> 4|NULL
--> 5|NULL
SELECT a, one FROM t LEFT JOIN (SELECT k, 1 AS one FROM s) marked USING (k);
--> 1|1
--> 2|1
--> 2|1
--> 3|1
--> 3|1
--> 4|NULL
--> 5|NULL
SELECT a, one FROM t LEFT JOIN (SELECT k, 1 AS one FROM s) marked USING (k) WHERE one IS NULL;
--> 4|NULL
--> 5|NULL
SELECT a, count(x) FROM t LEFT JOIN s USING (k) GROUP BY a;
--> 3|2
--> 5|0
--> 4|0
--> 2|2
--> 1|1
SELECT a, x FROM t FULL JOIN s ON s.k = t.k WHERE a > 2;
--> 3|2
--> 3|3
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t FULL JOIN s ON s.k = t.k WHERE x > 2;
--> 2|3
--> 3|3
--> NULL|4
--> NULL|5
SELECT a, x FROM t FULL JOIN s ON s.k = t.k WHERE a > 3 OR x > 3;
--> 4|NULL
--> 5|NULL
--> NULL|4
--> NULL|5
SELECT k, a, x FROM t FULL JOIN s USING (k) WHERE k > 2;
--> 3|4|NULL
--> 4|NULL|4
SELECT t.a, x, u.a FROM t LEFT JOIN s ON s.k = t.k LEFT JOIN t u ON u.a = s.x WHERE u.b >= 0;
--> 1|1|1
--> 2|3|3
--> 3|3|3
SELECT a, x FROM t LEFT JOIN s ON false;
--> 1|NULL
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|NULL
SELECT a, x FROM t FULL JOIN (SELECT * FROM s WHERE false) none USING (k);
--> 1|NULL
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|NULL
SELECT a, x FROM (SELECT * FROM t LIMIT 0) none FULL JOIN s USING (k);
--> NULL|1
--> NULL|2
--> NULL|3
--> NULL|4
--> NULL|5
