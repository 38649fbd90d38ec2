CREATE TABLE spans (name text, low int, high int);
INSERT INTO spans VALUES ('two', 1, 2), ('none', 3, 2), ('null', NULL, 1), ('three', 4, 6);
CREATE TYPE pair AS (a int, b text);

-- In a select list, calls run in step, and nested ones from the inside out.
SELECT generate_series(1, 3), generate_series(10, 11), 'x';
--> 1|10|x
--> 2|11|x
--> 3|NULL|x
SELECT name, generate_series(low, high) FROM spans;
--> two|1
--> two|2
--> three|4
--> three|5
--> three|6
SELECT generate_series(1, generate_series(1, 3)), generate_series(7, 8);
--> 1|7
--> 1|8
--> 2|8
--> 1|NULL
--> 2|NULL
--> 3|NULL
SELECT name, generate_series(high, low, -1) FROM spans ORDER BY name;
--> three|6
--> three|5
--> three|4
--> two|2
--> two|1
SELECT generate_series(low, high) AS n FROM spans ORDER BY n DESC LIMIT 3;
--> 6
--> 5
--> 4
SELECT name FROM spans WHERE name < 'u' ORDER BY generate_series(low, high) DESC;
--> three
--> three
--> three
--> two
--> two
SELECT DISTINCT generate_series(low, high) % 2 FROM spans;
--> 0
--> 1
SELECT DISTINCT ON (high) high, low, generate_series(1, 2) FROM spans WHERE high = 2 ORDER BY high, low;
--> 2|1|1
--> 2|1|2
SELECT count(*), generate_series(1, min(high) + 1) FROM spans;
--> 4|1
--> 4|2
SELECT generate_series(low, high) % 2 AS parity, count(*), generate_series(1, 2) FROM spans GROUP BY parity;
--> 0|3|1
--> 0|3|2
--> 1|2|1
--> 1|2|2
SELECT generate_series(1, (SELECT count(*) FROM spans s WHERE s.high < spans.high)), name FROM spans;
--> 1|two
--> 1|none
--> 1|three
--> 2|three
--> 3|three
SELECT name, (SELECT generate_series(low, high) OFFSET 1 LIMIT 1) FROM spans;
--> two|2
--> none|NULL
--> null|NULL
--> three|5
SELECT name FROM spans o WHERE 5 IN (SELECT generate_series(low, high) FROM spans WHERE name = o.name);
--> three
SELECT count(*), sum(n), max(name) FROM (SELECT name, generate_series(1, high * 3000) n FROM spans) s;
--> 33000|202516500|two
INSERT INTO spans VALUES ('made', generate_series(8, 9), generate_series(1, 3)) RETURNING low, high;
--> 8|1
--> 9|2
--> NULL|3
DELETE FROM spans WHERE name = 'made';
SELECT CASE WHEN true THEN generate_series(1, 2) END;
--> ERROR 0A000 set-returning functions are not allowed in CASE
SELECT sum(generate_series(1, 2));
--> ERROR 0A000 aggregate function calls cannot contain set-returning function calls
SELECT 1 WHERE generate_series(1, 2) = 1;
--> ERROR 0A000 set-returning functions are not allowed in WHERE
SELECT generate_series(1, high) FROM spans GROUP BY low;
--> ERROR 42803 column "spans.high" must appear in the GROUP BY clause or be used in an aggregate function
SELECT * FROM generate_series(1, generate_series(1, 2));
--> ERROR 0A000 set-returning functions must appear at top level of FROM

-- In FROM.
SELECT * FROM generate_series(9223372036854775805, 9223372036854775807, 2) WITH ORDINALITY;
--> 9223372036854775805|1
--> 9223372036854775807|2
SELECT * FROM generate_series(-2147483647, -2147483648, -1);
--> -2147483647
--> -2147483648
SELECT count(*), sum(n), sum(place) FROM generate_series(5, 60000, 3) WITH ORDINALITY g(n, place);
--> 19999|600009998|199990000
SELECT * FROM generate_series(1, 2, 0);
--> ERROR 22023 step size cannot equal zero
SELECT * FROM ROWS FROM (generate_series(1, 3), upper('a'), generate_series(1.5, 3)) WITH ORDINALITY;
--> 1|A|1.5|1
--> 2|NULL|2.5|2
--> 3|NULL|NULL|3
SELECT * FROM unnest(ARRAY[1, 2], ARRAY['a', 'b', 'c']) AS u(n, letter);
--> 1|a
--> 2|b
--> NULL|c
SELECT b, a FROM unnest(ARRAY[(1, 'x')::pair, NULL]);
--> x|1
--> NULL|NULL
SELECT * FROM coalesce(NULL::pair, (2, 'y')::pair);
--> 2|y
SELECT * FROM unnest(ARRAY[ROW(1, 'x'::text)]) AS u(n int, letter text);
--> 1|x
SELECT * FROM unnest(ARRAY[ROW(1, 'x'::text)]) AS u(n int, letter int);
--> ERROR 42804 function return row and query-specified return row do not match
SELECT * FROM unnest(ARRAY[ROW(1, 2)]);
--> ERROR 42601 a column definition list is required for functions returning "record"
SELECT * FROM unnest(ARRAY[(1, 'x')::pair]) AS u(n int, letter text);
--> ERROR 42601 a column definition list is redundant for a function returning a named composite type
SELECT * FROM generate_series(1, 2) AS g(n int);
--> ERROR 42601 a column definition list is only allowed for functions returning "record"
SELECT g, g.g FROM generate_series(1, 1) g;
--> 1|1
SELECT g FROM generate_series(1, 1) g(n);
--> 1

-- They are LATERAL without saying so.
SELECT name, n, place FROM spans, generate_series(low, high) WITH ORDINALITY g(n, place) WHERE n <> 5 AND high > 1;
--> two|1|1
--> two|2|2
--> three|4|1
--> three|6|3
SELECT name, n, place FROM spans LEFT JOIN generate_series(low, high) WITH ORDINALITY g(n, place) ON true;
--> two|1|1
--> two|2|2
--> none|NULL|NULL
--> null|NULL|NULL
--> three|4|1
--> three|5|2
--> three|6|3
SELECT name, n FROM spans LEFT JOIN generate_series(low, high) g(n) ON n > 4;
--> two|NULL
--> none|NULL
--> null|NULL
--> three|5
--> three|6
SELECT name, a, b FROM spans, ROWS FROM (generate_series(low, high), abs(high)) f(a, b);
--> two|1|2
--> two|2|NULL
--> none|NULL|2
--> null|NULL|1
--> three|4|6
--> three|5|NULL
--> three|6|NULL

-- Only the call with a lateral argument runs for each row.
CREATE SEQUENCE calls;
CREATE FUNCTION counted(int) RETURNS SETOF bigint LANGUAGE plpgsql AS 'BEGIN RETURN NEXT nextval(''calls''); END';
SELECT * FROM generate_series(1, 3) n, ROWS FROM (counted(0), counted(n)) c(once, each);
--> 1|1|2
--> 2|1|3
--> 3|1|4
