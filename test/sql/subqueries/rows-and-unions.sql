CREATE TABLE people (id int, home text, work text);
INSERT INTO people VALUES (1, 'h1', 'w1'), (2, NULL, 'w2'), (0, NULL, NULL);
CREATE TABLE cars (owner int, seats int);
CREATE TABLE boats (owner int, seats int);
INSERT INTO cars VALUES (1, 4), (1, 2), (9, 0), (NULL, 1);
INSERT INTO boats VALUES (1, 4), (2, 8);

-- Rows of VALUES that use the outer row.
SELECT id, kind, phone FROM people, LATERAL (VALUES ('home', home), ('work', work)) v(kind, phone) WHERE phone IS NOT NULL;
--> 1|home|h1
--> 1|work|w1
--> 2|work|w2
SELECT id, phone, one FROM people LEFT JOIN LATERAL (VALUES (home, 1), (work, 1)) v(phone, one) ON phone > 'v';
--> 1|w1|1
--> 2|w2|1
--> 0|NULL|NULL
SELECT id, (SELECT max(phone) FROM (VALUES (home), (work)) v(phone)) FROM people;
--> 1|w1
--> 2|w2
--> 0|NULL
SELECT id, 'w2' IN (VALUES (home), (work)) FROM people;
--> 1|f
--> 2|t
--> 0|NULL
SELECT id, n FROM people, LATERAL (SELECT id UNION ALL SELECT id + 10) v(n);
--> 1|1
--> 1|11
--> 2|2
--> 2|12
--> 0|0
--> 0|10
SELECT id, CASE WHEN id > 0 THEN (SELECT sum(n) FROM (VALUES (10 / id), (1)) v(n)) END FROM people;
--> 1|11
--> 2|6
--> 0|NULL

-- A union whose inputs are each tied to the outer row.
SELECT id, seats FROM people, LATERAL (SELECT seats FROM cars WHERE owner = id UNION ALL SELECT seats FROM boats WHERE owner = id) v;
--> 1|4
--> 1|2
--> 1|4
--> 2|8
SELECT id, (SELECT count(*) FROM (SELECT 8 / seats FROM cars WHERE owner = id UNION SELECT seats FROM boats WHERE owner = id) v) FROM people;
--> 1|2
--> 2|1
--> 0|0
SELECT id FROM people WHERE NOT EXISTS (SELECT 1 FROM cars WHERE owner = id UNION ALL SELECT 1 FROM boats WHERE owner = id + 2);
--> 2
SELECT id, n FROM people LEFT JOIN LATERAL (SELECT id + seats FROM cars WHERE owner = id UNION ALL SELECT seats FROM boats WHERE owner > id) v(n) ON true;
--> 1|5
--> 1|3
--> 1|8
--> 2|NULL
--> 0|4
--> 0|8
SELECT id, n FROM people, LATERAL (SELECT seats FROM cars WHERE owner = id UNION ALL SELECT seats FROM boats) v(n);
--> 1|4
--> 1|2
--> 1|4
--> 1|8
--> 2|4
--> 2|8
--> 0|4
--> 0|8

-- A function whose arguments come from the outer row.
CREATE TABLE posts (id int, tags text[], scores numeric[]);
INSERT INTO posts VALUES (1, '{b,a,b}', '{1.0}'), (2, '{}', '{1.00}'), (3, NULL, NULL), (4, '{b,a,b}', '{1,2}'), (5, '{NULL,c}', '{}');
SELECT id, (SELECT count(*) FROM unnest(tags)), (SELECT string_agg(tag, '') FROM unnest(tags) tag) FROM posts;
--> 1|3|bab
--> 2|0|NULL
--> 3|0|NULL
--> 4|3|bab
--> 5|2|c
SELECT id, (SELECT sum(score) FROM unnest(scores) score) FROM posts;
--> 1|1.0
--> 2|1.00
--> 3|NULL
--> 4|3
--> 5|NULL
SELECT id, (SELECT tag FROM unnest(tags) tag LIMIT 1), 'a' IN (SELECT unnest(tags)) FROM posts;
--> 1|b|t
--> 2|NULL|f
--> 3|NULL|f
--> 4|b|t
--> 5|NULL|NULL
SELECT id FROM posts WHERE NOT EXISTS (SELECT FROM generate_series(2, id - 1) divisor WHERE id % divisor = 0);
--> 1
--> 2
--> 3
--> 5
SELECT id, loud FROM posts, LATERAL (SELECT upper(tag) AS loud FROM unnest(tags) tag WHERE tag > 'a') t;
--> 1|B
--> 1|B
--> 4|B
--> 4|B
--> 5|C
SELECT id, CASE WHEN id <> 3 THEN (SELECT count(*) FROM generate_series(1, 4, id - 3)) END FROM posts;
--> 1|0
--> 2|0
--> 3|NULL
--> 4|4
--> 5|2
