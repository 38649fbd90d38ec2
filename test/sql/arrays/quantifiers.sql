-- ANY and ALL, with the array as a column and as a constant.
CREATE TABLE probe (x int, a int[]);
INSERT INTO probe SELECT x, a FROM (VALUES (1), (3), (NULL)) AS xs (x),
  (VALUES ('{1,2}'::int[]), ('{{1},{NULL}}'), ('{}'), (NULL)) AS arrays (a);
SELECT x, a, x = ANY (a), x <> ALL (a), x = ALL (a), x > ANY (a), x + 0.0 >= ALL (a) FROM probe;
--> 1|NULL|NULL|NULL|NULL|NULL|NULL
--> 1|{1,2}|t|f|f|f|f
--> 1|{{1},{NULL}}|t|f|NULL|NULL|NULL
--> 1|{}|f|t|t|f|t
--> 3|NULL|NULL|NULL|NULL|NULL|NULL
--> 3|{1,2}|f|t|f|t|t
--> 3|{{1},{NULL}}|NULL|NULL|f|t|NULL
--> 3|{}|f|t|t|f|t
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL
--> NULL|{1,2}|NULL|NULL|NULL|NULL|NULL
--> NULL|{{1},{NULL}}|NULL|NULL|NULL|NULL|NULL
--> NULL|{}|f|t|t|f|t
SELECT DISTINCT x, x = ANY ('{1,NULL}'), x <> ALL ('{1,2}'), x = ANY ('{}'), x = ALL ('{}'), x = ANY (NULL::int[]), x < ALL ('{2,NULL}'), x = ANY ('{NULL}') FROM probe;
--> 1|t|f|f|t|NULL|NULL|NULL
--> 3|NULL|t|f|t|NULL|f|NULL
--> NULL|NULL|NULL|f|t|NULL|NULL|NULL
SELECT DISTINCT x, x = ANY (ARRAY[1::int8, 5000000000]), x = ANY ('{1.0,2.5}'::numeric[]), x = ANY (ARRAY[[3], [x]]) FROM probe;
--> 1|t|t|t
--> 3|f|f|t
--> NULL|NULL|NULL|NULL
SELECT 'abc' LIKE ANY ('{x%,a%}'), 'abc' NOT ILIKE ALL (ARRAY['A%']), 'abc' ~ ALL ('{a,c}'), 'a '::char(2) = ANY ('{a}');
--> t|f|t|t
SELECT count(*) FROM generate_series(1, 5000) AS n WHERE n = ANY (ARRAY(SELECT generate_series(4000, 1, -4)));
--> 1000
SELECT count(*), count(n <> ALL (ARRAY(SELECT nullif(m, 7) FROM generate_series(1, 500) AS m))) FROM generate_series(1, 3000) AS n;
--> 3000|499
SELECT 1 = ANY (1);
--> ERROR 42809 op ANY/ALL (array) requires array on right side
SELECT 1 + ANY ('{1}');
--> ERROR 42809 op ANY/ALL (array) requires operator to yield boolean
SELECT 1 = ANY ('{a}'::text[]);
--> ERROR 42883 operator does not exist: integer = text
SELECT ARRAY[1] = ANY ('{{1}}');
--> ERROR 42704 could not find array type for data type integer[]

-- The left side is evaluated once.
CREATE SEQUENCE draws;
SELECT nextval('draws') > ANY (ARRAY[5, 6, 7]), nextval('draws') > ANY ('{5,6,7}');
--> f|f
SELECT currval('draws');
--> 2

PREPARE pick (int[]) AS SELECT count(*) FROM probe WHERE x = ANY ($1);
EXECUTE pick ('{1,3}');
--> 8
EXECUTE pick (ARRAY[3]);
--> 4
EXECUTE pick (NULL);
--> 0
EXECUTE pick ('{}');
--> 0
