CREATE TABLE readings (place text, n int);
INSERT INTO readings VALUES ('a', 2), ('a', 3), ('a', NULL), ('b', 5), ('b', 5), ('c', NULL);

-- A strict transition skips NULLs, and starts from the first value.
CREATE AGGREGATE product(int) (sfunc = int4mul, stype = int);
SELECT place, product(n), product(DISTINCT n), product(n) FILTER (WHERE n > 2) FROM readings GROUP BY place;
--> a|6|6|3
--> b|25|5|25
--> c|NULL|NULL|NULL
SELECT product(n) FROM readings WHERE false;
--> NULL
SELECT n, product(n) OVER (ORDER BY n ROWS 1 PRECEDING) FROM generate_series(1, 4) n;
--> 1|1
--> 2|2
--> 3|6
--> 4|12

CREATE FUNCTION trail(text, int, text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN RETURN $1 || coalesce($2::text, '?') || $3; END $$;
CREATE AGGREGATE trail(int, text) (sfunc = trail, stype = text, initcond = '>', finalfunc = length);
CREATE AGGREGATE path(int, text) (sfunc = trail, stype = text, initcond = '>');
SELECT trail(n, place), path(n, place ORDER BY n DESC, place) FROM readings;
--> 13|>?a?c5b5b3a2a
SELECT place FROM readings GROUP BY place HAVING trail(n, '') > 2 ORDER BY product(n);
--> a
--> b

CREATE FUNCTION bump(bigint) RETURNS bigint LANGUAGE sql AS 'SELECT $1 + 1';
CREATE AGGREGATE tally(*) (sfunc = bump, stype = bigint, initcond = 0);
SELECT tally(*) FROM readings;
--> 6
CREATE AGGREGATE old_sum (basetype = int, sfunc = int4pl, stype = int, initcond = '100');
SELECT old_sum(n) FROM readings;
--> 115

CREATE FUNCTION push(anyarray, anyelement) RETURNS anyarray LANGUAGE sql AS 'SELECT $2 || $1';
CREATE AGGREGATE stack(anyelement) (sfunc = push, stype = anyarray, initcond = '{}');
SELECT stack(n ORDER BY n), stack(DISTINCT place) FROM readings;
--> {NULL,NULL,5,5,3,2}|{c,b,a}

CREATE AGGREGATE bad(int) (sfunc = int4pl);
--> ERROR 42P13 aggregate stype must be specified
CREATE AGGREGATE bad(int) (sfunc = nothing, stype = int);
--> ERROR 42883 function nothing(integer, integer) does not exist
CREATE AGGREGATE bad(int) (sfunc = int4eq, stype = int);
--> ERROR 42804 return type of transition function int4eq is not integer
CREATE AGGREGATE bad(int) (sfunc = int4pl, stype = int, initcond = 'x');
--> ERROR 22P02 invalid input syntax for type integer: "x"
CREATE AGGREGATE bad(int) (sfunc = push, stype = anyarray);
--> ERROR 42P13 cannot determine transition data type
CREATE AGGREGATE bad(smallint) (sfunc = int4pl, stype = int, initcond = 0);
--> ERROR 42804 function int4pl
CREATE AGGREGATE product(int) (sfunc = int4pl, stype = int);
--> ERROR 42723 function "product" already exists with same argument types
DROP FUNCTION push;
--> ERROR 2BP01 cannot drop function push(anyarray,anyelement) because other objects depend on it
DROP FUNCTION product(int);
--> ERROR 42809 "product" is an aggregate function
ALTER AGGREGATE product(int) RENAME TO times;
SELECT times(n) FROM readings;
--> 150
DROP AGGREGATE times(int), tally(*);
