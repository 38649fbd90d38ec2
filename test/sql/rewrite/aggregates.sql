-- Means, repeated calls and DISTINCT aggregates.
CREATE TABLE t (k int, a int NOT NULL, b int);
CREATE TABLE s (k int, x int NOT NULL, y int);
CREATE TABLE nothing (k int, z int NOT NULL);
INSERT INTO t VALUES (1, 1, 10), (2, 2, NULL), (2, 3, 0), (3, 4, 30), (NULL, 5, 50);
INSERT INTO s VALUES (1, 1, 10), (2, 2, 20), (2, 3, NULL), (4, 4, 0), (NULL, 5, 50);

SELECT avg(a), avg(b), avg(b::bigint), avg(b / 7.0), sum(b), count(b), count(a) FROM t;
--> 3.0000000000000000|22.5000000000000000|22.5000000000000000|3.21428571428571430000|90|4|5
SELECT avg(z), count(z), count(DISTINCT z) FROM nothing;
--> NULL|0|0
SELECT k, avg(b) FROM t GROUP BY k;
--> NULL|50.0000000000000000
--> 3|30.0000000000000000
--> 2|0.00000000000000000000
--> 1|10.0000000000000000
SELECT avg(DISTINCT k), avg(k) FILTER (WHERE a > 2), avg(k) FILTER (WHERE a > 9) FROM t;
--> 2.0000000000000000|2.5000000000000000|NULL
SELECT count(DISTINCT k), sum(DISTINCT k), max(DISTINCT k), min(k) FROM t;
--> 3|6|3|1
SELECT a % 2, count(DISTINCT k + 1) FROM t GROUP BY 1;
--> 0|2
--> 1|2
SELECT k, count(DISTINCT k) FROM t GROUP BY k;
--> 1|1
--> 2|1
--> 3|1
--> NULL|0
SELECT count(DISTINCT k), count(DISTINCT b), count(*) FROM t;
--> 3|4|5
SELECT k > 1, count(DISTINCT k), count(*), count(b), sum(b), sum(b * 0.5), max(b), avg(a) FROM t GROUP BY 1;
--> f|1|1|1|10|5.0|10|1.00000000000000000000
--> t|2|3|2|30|15.0|30|3.0000000000000000
--> NULL|0|1|1|50|25.0|50|5.0000000000000000
SELECT count(DISTINCT k), count(*), sum(z) FROM nothing;
--> 0|0|NULL
SELECT count(DISTINCT k) FILTER (WHERE a > 2), count(DISTINCT k) FROM t;
--> 2|3
SELECT count(DISTINCT 1), count(NULL), count(1) FROM t;
--> 1|0|5
