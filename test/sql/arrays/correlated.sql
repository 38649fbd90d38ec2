-- Subqueries over the elements of each row's array.
CREATE TABLE bags (id int, a int[], t text[], f float8[]);
INSERT INTO bags VALUES (1, '{3,1,2}', '{1,2}', '{0}'), (2, '{3,1,2}', '{x}', '{-0}'), (3, '{}', '{}', '{}'),
  (4, NULL, NULL, NULL), (5, '[0:2]={3,1,2}', '{7,NULL}', '{1}'), (6, '{5,NULL,5}', '{3}', '{NaN}');
SELECT id, ARRAY(SELECT x * 2 FROM unnest(a) AS x), ARRAY(SELECT DISTINCT x FROM unnest(a) AS x ORDER BY x DESC) FROM bags ORDER BY id;
--> 1|{6,2,4}|{3,2,1}
--> 2|{6,2,4}|{3,2,1}
--> 3|{}|{}
--> 4|{}|{}
--> 5|{6,2,4}|{3,2,1}
--> 6|{10,NULL,10}|{NULL,5}
SELECT id, (SELECT count(*) FROM unnest(a) AS x WHERE x > 1), (SELECT sum(x + id) FROM unnest(a) AS x) FROM bags ORDER BY id;
--> 1|2|9
--> 2|2|12
--> 3|0|NULL
--> 4|0|NULL
--> 5|2|21
--> 6|2|22
SELECT id, (SELECT min(i) FROM generate_subscripts(a, 1) AS i WHERE a[i] < 3) FROM bags ORDER BY id;
--> 1|2
--> 2|2
--> 3|NULL
--> 4|NULL
--> 5|1
--> 6|NULL
SELECT id, (SELECT x FROM unnest(a) WITH ORDINALITY AS e (x, n) ORDER BY n DESC LIMIT 1), (SELECT x FROM unnest(a) AS x LIMIT 1) FROM bags ORDER BY id;
--> 1|2|3
--> 2|2|3
--> 3|NULL|NULL
--> 4|NULL|NULL
--> 5|2|3
--> 6|5|5
SELECT id, ARRAY(SELECT x FROM unnest(f) AS x) FROM bags ORDER BY id;
--> 1|{0}
--> 2|{-0}
--> 3|{}
--> 4|{}
--> 5|{1}
--> 6|{NaN}
SELECT id FROM bags WHERE EXISTS (SELECT FROM unnest(a) AS x WHERE x = id) ORDER BY id;
--> 1
--> 2
SELECT id, id NOT IN (SELECT x FROM unnest(a) AS x), id IN (SELECT unnest(a)) FROM bags ORDER BY id;
--> 1|f|t
--> 2|f|t
--> 3|t|f
--> 4|t|f
--> 5|t|f
--> 6|NULL|NULL
SELECT id, s.* FROM bags LEFT JOIN LATERAL (SELECT x, count(*) FROM unnest(a) AS x WHERE x > 2 GROUP BY x) AS s ON true ORDER BY id;
--> 1|3|1
--> 2|3|1
--> 3|NULL|NULL
--> 4|NULL|NULL
--> 5|3|1
--> 6|5|2
SELECT (SELECT x FROM unnest(a) AS x) FROM bags;
--> ERROR 21000 more than one row returned by a subquery used as an expression

-- An array that the subquery is not asked about causes no error.
SELECT id, CASE WHEN id <> 2 THEN (SELECT sum(x::int) FROM unnest(t) AS x) END FROM bags ORDER BY id;
--> 1|3
--> 2|NULL
--> 3|NULL
--> 4|NULL
--> 5|7
--> 6|3
SELECT id, CASE WHEN id <> 2 THEN (SELECT count(*) FROM unnest(t) AS x WHERE x::int > 1) END FROM bags ORDER BY id;
--> 1|1
--> 2|NULL
--> 3|0
--> 4|0
--> 5|1
--> 6|1
SELECT id, CASE WHEN id <> 2 THEN ARRAY(SELECT x::int FROM unnest(t) AS x) END FROM bags ORDER BY id;
--> 1|{1,2}
--> 2|NULL
--> 3|{}
--> 4|{}
--> 5|{7,NULL}
--> 6|{3}
SELECT id, CASE WHEN id <> 2 THEN ARRAY(SELECT x FROM unnest(t) AS x ORDER BY x::int DESC) END FROM bags ORDER BY id;
--> 1|{2,1}
--> 2|NULL
--> 3|{}
--> 4|{}
--> 5|{NULL,7}
--> 6|{3}
SELECT id FROM bags WHERE id <> 2 AND EXISTS (SELECT FROM unnest(t) AS x WHERE x::int > 2) ORDER BY id;
--> 5
--> 6

-- The elements keep their order, also in arrays that are longer than a batch.
CREATE TABLE ranges AS SELECT ARRAY(SELECT generate_series(2500 + n, 1, -1)) AS a FROM generate_series(1, 6) AS n;
SELECT count(*) FROM ranges WHERE a = ARRAY(SELECT x FROM unnest(a) AS x);
--> 6
SELECT count(*) FROM ranges WHERE a = ARRAY(SELECT x FROM unnest(a) AS x ORDER BY x DESC);
--> 6
SELECT DISTINCT (SELECT x - cardinality(a) FROM unnest(a) AS x LIMIT 1) FROM ranges;
--> 0
