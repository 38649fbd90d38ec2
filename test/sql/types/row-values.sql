-- Anonymous records.
SELECT ROW(1, 'a b', NULL, ''), (1, 2), ROW(), ROW(ROW(1, 'x"y'), ARRAY[1, 2]);
--> (1,"a b",,"")|(1,2)|()|("(1,""x""""y"")","{1,2}")
SELECT (ROW(1, 'a'::text)).f2, (ROW(1, 2.5)).*;
--> a|1|2.5
SELECT (ROW(1, 2)).f3;
--> ERROR 42703 could not identify column "f3" in record data type
SELECT pg_typeof(ROW(1, 2)), ROW(1, 2)::text, ARRAY[ROW(1, 'a'), ROW(2, 'b')];
--> record|(1,2)|{"(1,a)","(2,b)"}
SELECT '(1,2)'::record;
--> ERROR 0A000 input of anonymous composite types is not implemented
SELECT r FROM (VALUES (ROW(2, 'a'::text)), (ROW(1, NULL::text)), (ROW(1, 'b'::text))) v(r) ORDER BY r;
--> (1,b)
--> (1,)
--> (2,a)
SELECT ROW(1, 2) UNION SELECT ROW(1, 2) UNION SELECT ROW(1, 3) ORDER BY 1;
--> (1,2)
--> (1,3)
SELECT a = b FROM (SELECT ROW(1, 2) a, ROW(1, 2::bigint) b) s;
--> ERROR 42804 cannot compare dissimilar column types integer and bigint at record column 2
SELECT a < b FROM (SELECT ROW(1, 2) a, ROW(1, 2, 3) b) s;
--> ERROR 42804 cannot compare record types with different numbers of columns
SELECT ROW(1, 2) = ANY (ARRAY[ROW(1, 2), ROW(3, 4)]);
--> t

-- Written out, rows compare field by field. As values, their NULLs are equal.
SELECT ROW(1, NULL::int) = ROW(1, NULL::int), a = a, a IS DISTINCT FROM a FROM (SELECT ROW(1, NULL::int) a) s;
--> NULL|t|f
SELECT r, r IS NULL, r IS NOT NULL, r IS DISTINCT FROM NULL
FROM (VALUES (ROW(1, 2)), (ROW(1, NULL::int)), (ROW(NULL::int, NULL::int)), (NULL)) v(r);
--> (1,2)|f|t|t
--> (1,)|f|f|t
--> (,)|t|f|t
--> NULL|t|f|f
SELECT ROW(ROW(NULL)) IS NULL, ROW() IS NULL, ROW() IS NOT NULL;
--> f|t|t

-- Whole rows.
CREATE TABLE people (id int PRIMARY KEY, name text);
CREATE TABLE pets (owner int, kind text);
INSERT INTO people VALUES (1, 'Ann'), (2, 'Bo'), (3, NULL);
INSERT INTO pets VALUES (1, 'cat'), (NULL, NULL);
SELECT p, pg_typeof(p), (p).name, (p.*).id, name(p), ROW(p.*, 0), p.*::text FROM people p ORDER BY p DESC;
--> ERROR 42702 ORDER BY "p" is ambiguous
SELECT s, pg_typeof(s), (s).b FROM (SELECT id AS a, name AS b FROM people) s ORDER BY 1;
--> (1,Ann)|record|Ann
--> (2,Bo)|record|Bo
--> (3,)|record|NULL
SELECT j FROM (people JOIN pets ON id = owner) j;
--> (1,Ann,1,cat)
SELECT g FROM generate_series(1, 2) g;
--> 1
--> 2
SELECT p.count FROM people p;
--> 3
SELECT p.missing FROM people p;
--> ERROR 42703 column p.missing does not exist
SELECT p FROM people p GROUP BY name;
--> ERROR 42803
SELECT p, count(*) FROM people p GROUP BY p ORDER BY p;
--> (1,Ann)|1
--> (2,Bo)|1
--> (3,)|1
SELECT count(DISTINCT p), array_agg(p ORDER BY id) FROM people p;
--> 3|{"(1,Ann)","(2,Bo)","(3,)"}
SELECT (SELECT p FROM people p WHERE id = owner) FROM pets;
--> (1,Ann)
--> NULL
SELECT (SELECT p FROM people p WHERE id = 2).*;
--> 2|Bo
SELECT id FROM people p WHERE p = ROW(2, 'Bo')::people OR p = ROW(1, 'Ann'::text);
--> 1
--> 2
SELECT id FROM people p WHERE p IN (SELECT q FROM people q WHERE id > 1);
--> 2
--> 3
SELECT tableoid::regclass, p.tableoid = 'people'::regclass FROM people p WHERE id = 1;
--> people|t

-- The row that an outer join makes up is NULL, unlike a row of NULLs.
SELECT id, pets, pets IS NULL FROM people LEFT JOIN pets ON id = owner;
--> 1|(1,cat)|f
--> 2|NULL|t
--> 3|NULL|t
SELECT p, q FROM people p FULL JOIN pets q ON id = owner;
--> (1,Ann)|(1,cat)
--> NULL|(,)
--> (2,Bo)|NULL
--> (3,)|NULL
SELECT count(q.*), count(q), count(*) FROM pets q RIGHT JOIN people ON id = owner;
--> 1|1|3
SELECT id, s FROM people LEFT JOIN (SELECT NULL::int AS n) s ON id = 2;
--> 1|NULL
--> 2|()
--> 3|NULL
SELECT a.id, c FROM people a LEFT JOIN (people b LEFT JOIN pets c ON b.id = c.owner) ON a.id = b.id AND a.id < 3;
--> 1|(1,cat)
--> 2|NULL
--> 3|NULL
SELECT id, q.tableoid::regclass FROM people LEFT JOIN pets q ON id = owner;
--> 1|pets
--> 2|NULL
--> 3|NULL

-- In statements that write.
UPDATE people p SET name = p::text WHERE id = 3 RETURNING p;
--> (3,"(3,)")
INSERT INTO people AS p VALUES (1, 'Al') ON CONFLICT (id) DO UPDATE SET name = excluded::text
WHERE p.* IS DISTINCT FROM excluded.* RETURNING p;
--> (1,"(1,Al)")
INSERT INTO people SELECT ('(4,Di)'::people).*;
INSERT INTO people VALUES (('(5,Ed)'::people).*);
DELETE FROM people WHERE id > 3 RETURNING people;
--> (4,Di)
--> (5,Ed)

-- A view of whole rows follows its table.
CREATE VIEW wholes AS SELECT p FROM people p WHERE id = 2;
ALTER TABLE people ADD COLUMN age int;
UPDATE people SET age = 30;
SELECT * FROM wholes;
--> (2,Bo,30)
ALTER TABLE people DROP COLUMN name;
SELECT p, (p).age FROM wholes;
--> (2,30)|30
SELECT w, pg_typeof(w) FROM wholes w;
--> ("(2,30)")|wholes

SELECT a = b, a *= b, a *<> b, a *<= a FROM (SELECT ROW(1.0) a, ROW(1.00) b) s;
--> t|f|t|t
SELECT ROW('a', 'b') ~<=~ ROW('a', 'b'), ROW('a', 'c') ~<~ ROW('a', 'b');
--> t|f
SELECT (x).f1 FROM (SELECT ROW(1, 2) UNION ALL SELECT ROW('a'::text, 4)) s(x);
--> ERROR 42804 attribute 1 has wrong type
SELECT count(DISTINCT (a, b)), count(DISTINCT (a, b)) FILTER (WHERE a = 1), count(DISTINCT b), count(DISTINCT ROW())
FROM (VALUES (1, 1.0), (1, 1.00), (1, NULL), (NULL, NULL), (NULL, NULL)) v(a, b);
--> 3|2|1|1
SELECT a, count(DISTINCT (b, NULL::int)), count(DISTINCT (a, b)), count(*)
FROM (VALUES (1, 'x'), (1, 'x'), (1, NULL), (NULL, NULL)) v(a, b) GROUP BY a;
--> 1|2|2|3
--> NULL|1|1|1
