-- A column compared with a constant of a wider type, at the edges of the column's type.
CREATE TABLE numbers (small smallint, middle int, big bigint);
INSERT INTO numbers VALUES (-32768, -2147483648, -9223372036854775808), (-2, -2, -2), (-1, -1, -1), (1, 1, 1), (2, 2, 2), (32767, 2147483647, 9223372036854775807), (NULL, NULL, NULL);

SELECT middle, middle < 1.5, middle <= 1.5, middle > 1.5, middle >= 1.5, middle = 1.5, middle <> 1.5 FROM numbers;
--> -2147483648|t|t|f|f|f|t
--> -2|t|t|f|f|f|t
--> -1|t|t|f|f|f|t
--> 1|t|t|f|f|f|t
--> 2|f|f|t|t|f|t
--> 2147483647|f|f|t|t|f|t
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL
SELECT middle, middle < -1.5, middle >= -1.5, middle = -1.00, middle < 2.0, -1.5 < middle FROM numbers;
--> -2147483648|t|f|f|t|f
--> -2|t|f|f|t|f
--> -1|f|t|t|t|t
--> 1|f|t|f|t|t
--> 2|f|t|f|f|t
--> 2147483647|f|t|f|f|t
--> NULL|NULL|NULL|NULL|NULL|NULL
SELECT middle, middle < 2147483648, middle = 2147483648, middle <> -2147483649, middle <= -2147483649 FROM numbers;
--> -2147483648|t|f|t|f
--> -2|t|f|t|f
--> -1|t|f|t|f
--> 1|t|f|t|f
--> 2|t|f|t|f
--> 2147483647|t|f|t|f
--> NULL|NULL|NULL|NULL|NULL
SELECT middle, middle > 2147483646.5, middle < 2147483647.5, middle > -2147483648.5, middle < -2147483647.5 FROM numbers;
--> -2147483648|f|t|t|t
--> -2|f|t|t|f
--> -1|f|t|t|f
--> 1|f|t|t|f
--> 2|f|t|t|f
--> 2147483647|t|t|t|f
--> NULL|NULL|NULL|NULL|NULL
SELECT small, small = 32767, small >= 32768, small > -32769, small < 1.5::float8, small < 'NaN'::float8 FROM numbers;
--> -32768|f|f|t|t|t
--> -2|f|f|t|t|t
--> -1|f|f|t|t|t
--> 1|f|f|t|t|t
--> 2|f|f|t|f|t
--> 32767|t|f|t|f|t
--> NULL|NULL|NULL|NULL|NULL|NULL
SELECT big, big < 9223372036854775808, big >= 9223372036854775806.5, big > -9223372036854775809 FROM numbers;
--> -9223372036854775808|t|f|t
--> -2|t|f|t
--> -1|t|f|t
--> 1|t|f|t
--> 2|t|f|t
--> 9223372036854775807|t|t|t
--> NULL|NULL|NULL|NULL
SELECT big, big < 'NaN'::numeric, big = 'Infinity'::numeric, big > '-Infinity'::numeric FROM numbers;
--> -9223372036854775808|t|f|t
--> -2|t|f|t
--> -1|t|f|t
--> 1|t|f|t
--> 2|t|f|t
--> 9223372036854775807|t|f|t
--> NULL|NULL|NULL|NULL
SELECT big, big = 9223372036854775806::float8 FROM numbers;
--> -9223372036854775808|f
--> -2|f
--> -1|f
--> 1|f
--> 2|f
--> 9223372036854775807|t
--> NULL|NULL
SELECT small, small IN (1, 2.5, 70000), small IN (0.5, 70000), small IN (0.5, 1.5, NULL), small NOT IN (2.0, 2.5) FROM numbers;
--> -32768|f|f|NULL|t
--> -2|f|f|NULL|t
--> -1|f|f|NULL|t
--> 1|t|f|NULL|t
--> 2|f|f|NULL|f
--> 32767|f|f|NULL|t
--> NULL|NULL|NULL|NULL|NULL

CREATE TABLE days (day date);
INSERT INTO days VALUES ('-infinity'), ('1999-12-30'), ('1999-12-31'), ('2000-01-01'), ('300000-01-01'), ('infinity'), (NULL);

SELECT day, day < timestamp '1999-12-31', day <= timestamp '1999-12-31', day = timestamp '1999-12-31' FROM days;
--> -infinity|t|t|f
--> 1999-12-30|t|t|f
--> 1999-12-31|f|t|t
--> 2000-01-01|f|f|f
--> 300000-01-01|f|f|f
--> infinity|f|f|f
--> NULL|NULL|NULL|NULL
SELECT day, day < timestamp '1999-12-31 00:00:01', day >= timestamp '1999-12-30 23:59:59', day <> timestamp '1999-12-31 12:00' FROM days;
--> -infinity|t|f|t
--> 1999-12-30|t|f|t
--> 1999-12-31|t|t|t
--> 2000-01-01|f|t|t
--> 300000-01-01|f|t|t
--> infinity|f|t|t
--> NULL|NULL|NULL|NULL
SELECT day, day < timestamp 'infinity', day = timestamp 'infinity', day > timestamp '-infinity' FROM days;
--> -infinity|t|f|f
--> 1999-12-30|t|f|t
--> 1999-12-31|t|f|t
--> 2000-01-01|t|f|t
--> 300000-01-01|t|f|t
--> infinity|f|t|t
--> NULL|NULL|NULL|NULL
SELECT day FROM days WHERE day <= date '2000-03-01' - interval '61' day;
--> -infinity
--> 1999-12-30
--> 1999-12-31

CREATE TABLE words (short varchar(2), long varchar(9), padded char(3));
INSERT INTO words VALUES ('a', 'a', 'a'), ('a ', 'a', 'a'), ('ab', 'abc', 'ab'), (NULL, NULL, NULL);

SELECT length(short), short = 'a', short < 'abc', short IN ('a', 'abc'), short = long, short = padded FROM words;
--> 1|t|t|t|t|t
--> 2|f|t|f|f|t
--> 2|f|t|f|f|t
--> NULL|NULL|NULL|NULL|NULL|NULL
SELECT l.long, r.long FROM words l JOIN words r ON l.short = r.long WHERE l.short = 'a';
--> a|a
--> a|a
