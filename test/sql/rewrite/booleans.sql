-- Simplified conditions keep three-valued logic.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT a, k = 1 OR k = 3 OR NULL, k <> 1 AND k <> 3, k IN (1, NULL) OR k = 3, k NOT IN (1, NULL) AND k <> 3 FROM t;
--> 1|t|f|t|f
--> 2|NULL|t|NULL|NULL
--> 3|NULL|t|NULL|NULL
--> 4|t|f|t|f
--> 5|NULL|NULL|NULL|NULL
SELECT a, NOT (k < 2 OR b > 20), NOT (k = 2 AND b IS NULL), (k > 1) = false, (k > 1) <> false FROM t;
--> 1|f|t|t|f
--> 2|NULL|f|f|t
--> 3|t|t|f|t
--> 4|f|t|f|t
--> 5|f|t|NULL|NULL
SELECT a, k > 1 AND b > 5 OR k > 1, k > 1 AND b > 5 OR a = 2 AND k > 1, k > 1 AND NULL, k > 1 OR true FROM t;
--> 1|f|f|f|t
--> 2|t|t|NULL|t
--> 3|t|f|NULL|t
--> 4|t|t|NULL|t
--> 5|NULL|NULL|NULL|t
SELECT a FROM t WHERE NOT (k > 1 AND NULL);
--> 1
SELECT a FROM t WHERE k IS NOT DISTINCT FROM 2 OR b IS NOT DISTINCT FROM NULL;
--> 2
--> 3
SELECT a FROM t WHERE k IS DISTINCT FROM 2;
--> 1
--> 4
--> 5
SELECT a FROM t WHERE a IS NULL;
--> (no rows)
SELECT a, CASE WHEN NULL THEN 1 WHEN k = 1 THEN 2 WHEN true THEN 3 ELSE 4 END, coalesce(NULL, b, 7, 8) FROM t;
--> 1|2|10
--> 2|3|7
--> 3|3|0
--> 4|3|30
--> 5|3|50
SELECT CASE WHEN a > 0 THEN a WHEN 1 > 2 THEN 1 / 0 END FROM t;
--> 1
--> 2
--> 3
--> 4
--> 5
SELECT 1 / 0 FROM t;
--> ERROR 22012 division by zero
