SET enable_seqscan = off;
CREATE TABLE reading (id int PRIMARY KEY, station smallint, level numeric, label text, valid boolean);
INSERT INTO reading
SELECT n, nullif(n % 5, 0), n % 7 / 2.0, 'r' || n, nullif(n % 3, 2) = 1 FROM generate_series(1, 30) n;
CREATE INDEX ON reading (station, level DESC);
CREATE INDEX ON reading (label);
CREATE INDEX ON reading (valid, id);

SELECT label FROM reading WHERE id = 7;
--> r7
SELECT label FROM reading WHERE id = NULL;
--> (no rows)
SELECT id FROM reading WHERE id IN (9, 3, 9, NULL, 99) ORDER BY id DESC;
--> 9
--> 3
SELECT id FROM reading WHERE id > 27.5;
--> 28
--> 29
--> 30
SELECT id FROM reading WHERE id > 20 AND id < 10;
--> (no rows)

-- Bounds are by value, whatever the key's direction, and equal numerics need not look alike.
SELECT id FROM reading WHERE station = 1 AND level > 1 AND level <= 2.50 ORDER BY level;
--> 11
--> 26
SELECT id FROM reading WHERE station IS NULL AND level = 1.5;
--> 10
SELECT count(*) FROM reading WHERE station < 2;
--> 6
SELECT id FROM reading WHERE NOT valid AND id < 10 ORDER BY id;
--> 3
--> 6
--> 9

-- NULLs come first in a descending order, but are no extreme.
SELECT station FROM reading ORDER BY station DESC LIMIT 1;
--> NULL
SELECT max(station) FROM reading;
--> 4
SELECT min(level) FROM reading WHERE station = 2;
--> 0.00000000000000000000
SELECT max(id) FROM reading WHERE id < 0;
--> NULL

-- The next page.
SELECT station, id FROM reading WHERE (station, level) > (4, 1.5) ORDER BY station, level DESC;
--> 4|19
--> 4|4

-- Patterns.
INSERT INTO reading (id, label)
VALUES (31, 'r%'), (32, 'r' || chr(1114111)), (33, 'r' || chr(1114111) || 'x'), (34, 's'),
       (35, chr(55295) || 'a'), (36, chr(57344)), (37, chr(65535) || 'a'), (38, chr(65536));
SELECT label FROM reading WHERE label LIKE 'r3%' ORDER BY label;
--> r3
--> r30
SELECT id FROM reading WHERE label LIKE 'r\%';
--> 31
SELECT id FROM reading WHERE label LIKE 'r2_' AND id > 28;
--> 29
SELECT id FROM reading WHERE label LIKE 'r' || chr(1114111) || '%';
--> 32
--> 33
SELECT id FROM reading WHERE label LIKE chr(55295) || '%';
--> 35
SELECT id FROM reading WHERE label LIKE chr(65535) || '%';
--> 37

-- Joins, by values that are wider than the key, repeated or NULL.
CREATE TABLE wanted (id bigint);
INSERT INTO wanted VALUES (2), (2), (NULL), (4294967298), (9223372036854775807);
SELECT wanted.id, label FROM wanted LEFT JOIN reading ON reading.id = wanted.id;
--> 2|r2
--> 2|r2
--> NULL|NULL
--> 4294967298|NULL
--> 9223372036854775807|NULL
SELECT label FROM reading WHERE id IN (SELECT id FROM wanted);
--> r2
SELECT count(*) FROM wanted WHERE NOT EXISTS (SELECT FROM reading WHERE reading.id = wanted.id);
--> 3
SELECT count(*) FROM wanted JOIN reading ON station IS NOT DISTINCT FROM wanted.id;
--> 26
SELECT (SELECT max(id) FROM reading WHERE reading.id < wanted.id) FROM wanted;
--> 1
--> 1
--> NULL
--> 38
--> 38

-- Rows without a match keep their places, and a condition may use both sides.
CREATE INDEX ON wanted (id);
SELECT one.id, other.id FROM reading one
LEFT JOIN reading other ON other.station = one.id - 1 AND other.id < 3 * one.id AND other.valid
WHERE one.id < 7 ORDER BY one.id LIMIT 6;
--> 1|NULL
--> 2|1
--> 3|7
--> 4|NULL
--> 5|4
--> 6|NULL
SELECT (SELECT label FROM reading WHERE reading.id = wanted.id) FROM wanted WHERE id < 9;
--> r2
--> r2
SELECT (SELECT label FROM reading WHERE station = wanted.id) FROM wanted;
--> ERROR 21000
SELECT id, EXISTS (SELECT FROM reading WHERE reading.id = wanted.id AND label <> 'x') FROM wanted
WHERE id < 5000000000;
--> 2|t
--> 2|t
--> 4294967298|f
