-- Enough rows to be sealed into groups, whose zones and statistics outlive each ALTER TYPE.
CREATE TYPE level AS ENUM ('low', 'high');
CREATE DOMAIN percent AS numeric(5, 1) CHECK (VALUE BETWEEN 0 AND 100);
CREATE DOMAIN tag AS text CHECK (VALUE <> '');
CREATE TYPE place AS (floor int, room text, level level);
CREATE TABLE readings (id int, level level, share percent, tag tag, place place);
INSERT INTO readings
SELECT n, ('{low,high}'::level[])[n % 2 + 1], n % 1000 / 10.0, 't' || n % 3, ROW(n % 5, 'r' || n % 7, 'low')::place
FROM generate_series(1, 9000) n;
INSERT INTO readings (share) SELECT n / 50.0 FROM generate_series(1, 9000) n;
--> ERROR 23514 value for domain percent violates check constraint "percent_check"
CREATE INDEX ON readings (place);
CREATE INDEX ON readings (share);
ANALYZE readings;
SELECT level, tag, count(*), sum(share), max(place::text) FROM readings GROUP BY level, tag ORDER BY level, tag;
--> low|t0|1500|74850.0|(4,r6,low)
--> low|t1|1500|74850.0|(4,r6,low)
--> low|t2|1500|74850.0|(4,r6,low)
--> high|t0|1500|75000.0|(4,r6,low)
--> high|t1|1500|75000.0|(4,r6,low)
--> high|t2|1500|75000.0|(4,r6,low)
SELECT count(*), count(DISTINCT place), count(DISTINCT (level, tag)) FROM readings WHERE share > 50 AND tag LIKE 't%';
--> 4491|35|6
SELECT count(*) FROM readings a JOIN readings b ON a.place = b.place AND a.level = b.level WHERE a.id < 3;
--> 258
SELECT r FROM readings r ORDER BY r DESC LIMIT 2;
--> (9000,low,0.0,t0,"(0,r5,low)")
--> (8999,high,99.9,t2,"(4,r4,low)")

ALTER TYPE level ADD VALUE 'middle' AFTER 'low';
ALTER TYPE place ADD ATTRIBUTE desk int;
UPDATE readings SET level = 'middle', place.level = 'middle', place.desk = id WHERE id <= 2;
SELECT level, count(*) FROM readings WHERE level > 'low' GROUP BY level ORDER BY level;
--> middle|2
--> high|4499
SELECT id, place FROM readings WHERE place > ROW(1, 'r1', 'low', NULL)::place AND place < ROW(1, 'r2', 'low', 0)::place;
--> 1|(1,r1,middle,1)
SELECT count(*) FROM readings WHERE place = ROW(1, 'r1', 'low', NULL)::place;
--> 257
DROP INDEX readings_place_idx;
ALTER TYPE place DROP ATTRIBUTE floor;
SELECT count(*) FROM readings WHERE place >= ROW('r6', 'low', NULL)::place;
--> 1285
VACUUM ANALYZE readings;
SELECT place, count(*) FROM readings GROUP BY place ORDER BY place LIMIT 4;
--> (r0,low,)|1285
--> (r1,low,)|1285
--> (r1,middle,1)|1
--> (r2,low,)|1285
ALTER DOMAIN percent ADD CHECK (VALUE < 99.9);
--> ERROR 23514 column "share" of table "readings" contains values that violate the new constraint
SELECT (place).room, sum((place).desk), count(*) FROM readings WHERE (place).level < 'high' GROUP BY 1 ORDER BY 1;
--> r0|NULL|1285
--> r1|1|1286
--> r2|2|1286
--> r3|NULL|1286
--> r4|NULL|1286
--> r5|NULL|1286
--> r6|NULL|1285
