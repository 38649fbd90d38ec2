CREATE TABLE items (id int PRIMARY KEY, name text, price numeric(6, 2));
INSERT INTO items VALUES (1, 'bolt', 0.5), (2, 'nut', 0.25), (3, 'gear', NULL);

-- Parameters by number, by name and qualified. A column hides a parameter.
CREATE FUNCTION plus(a int, int) RETURNS int LANGUAGE sql AS 'SELECT a + $2';
SELECT plus(1, 2), plus(id, id), plus(NULL, 1) FROM items;
--> 3|2|NULL
--> 3|4|NULL
--> 3|6|NULL
CREATE FUNCTION name_of(id int) RETURNS text LANGUAGE sql STABLE AS 'SELECT name FROM items WHERE id = name_of.id';
SELECT name_of(2), name_of(9);
--> nut|NULL
CREATE FUNCTION first_name(id int) RETURNS text LANGUAGE sql AS 'SELECT name FROM items WHERE id = id ORDER BY id';
SELECT first_name(3);
--> bolt

-- A strict function is not called with NULL, inlined or not.
CREATE FUNCTION or_zero(int) RETURNS int LANGUAGE sql STRICT AS 'SELECT coalesce($1, 0)';
CREATE FUNCTION counted(int) RETURNS bigint LANGUAGE sql STRICT AS 'SELECT count(*) FROM items';
SELECT or_zero(NULL), or_zero(4), counted(NULL), counted(1);
--> NULL|4|NULL|3

-- An argument is evaluated once.
CREATE SEQUENCE ticks;
CREATE FUNCTION twice(bigint) RETURNS bigint LANGUAGE sql IMMUTABLE AS 'SELECT $1 + $1';
SELECT twice(nextval('ticks')), twice(nextval('ticks')), twice(twice(3));
--> 2|4|12

-- The result is cast as in an assignment.
CREATE FUNCTION rounded() RETURNS int LANGUAGE sql AS 'SELECT 2.6';
SELECT rounded();
--> 3
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT true';
--> ERROR 42P13 return type mismatch in function declared to return integer
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT 1, 2';
--> ERROR 42P13 return type mismatch in function declared to return integer
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'DELETE FROM items';
--> ERROR 42P13 return type mismatch in function declared to return integer
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS '';
--> ERROR 42P13 return type mismatch in function declared to return integer
CREATE FUNCTION bad(int) RETURNS int LANGUAGE sql AS 'SELECT $2';
--> ERROR 42P02 there is no parameter $2
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELECT x FROM nowhere';
--> ERROR 42P01 relation "nowhere" does not exist
CREATE FUNCTION bad() RETURNS int LANGUAGE sql AS 'SELEC 1';
--> ERROR 42601 syntax error at or near "SELEC"

-- Overloads, defaults, names and VARIADIC.
CREATE FUNCTION kind(int) RETURNS text LANGUAGE sql AS $$ SELECT 'int' $$;
CREATE FUNCTION kind(text) RETURNS text LANGUAGE sql AS $$ SELECT 'text' $$;
CREATE FUNCTION kind(VARIADIC numeric[]) RETURNS text LANGUAGE sql AS $$ SELECT $1::text $$;
SELECT kind(1), kind('1'), kind(1.5), kind(1, 2), kind(VARIADIC ARRAY[7]), kind(1::smallint);
--> ERROR 42725 function kind(smallint) is not unique
CREATE FUNCTION span(low int, high int DEFAULT 10, step int = 1 + 1) RETURNS int LANGUAGE sql AS 'SELECT (high - low) / step';
SELECT span(0), span(0, 20), span(0, step => 5), span(step => 1, low => 3);
--> 5|10|2|7
SELECT span();
--> ERROR 42883 function span() does not exist
SELECT span(1, low => 2);
--> ERROR 42883 function span(integer, low => integer) does not exist
CREATE FUNCTION span(low int) RETURNS int LANGUAGE sql AS 'SELECT 0';
SELECT span(1);
--> ERROR 42725 function span(integer) is not unique

-- Built-in functions come first, unless the search path says otherwise.
CREATE FUNCTION abs(int) RETURNS int LANGUAGE sql AS 'SELECT 42';
SELECT abs(-1), public.abs(-1);
--> 1|42
SET search_path = public, pg_catalog;
SELECT abs(-1), abs(-1.5);
--> 42|1.5
RESET search_path;

-- Polymorphism.
CREATE FUNCTION pair(anyelement, anyelement) RETURNS anyarray LANGUAGE sql AS 'SELECT ARRAY[$1, $2]';
SELECT pair(1, 2), pair('a'::text, 'b');
--> {1,2}|{a,b}
SELECT pair(1, 2.5);
--> ERROR 42883 function pair(integer, numeric) does not exist
SELECT pair('a', 'b');
--> ERROR 42804 could not determine polymorphic type because input has type unknown
CREATE FUNCTION larger(anycompatible, anycompatible) RETURNS anycompatible LANGUAGE sql AS 'SELECT greatest($1, $2)';
SELECT larger(1, 2.5), larger('a', 'b');
--> 2.5|b
CREATE FUNCTION bad(int) RETURNS anyelement LANGUAGE sql AS 'SELECT 1';
--> ERROR 42P13 cannot determine result data type

-- OUT parameters, sets, rows and records.
CREATE FUNCTION divide(a int, b int, OUT quotient int, OUT int) LANGUAGE sql AS 'SELECT a / b, a % b';
SELECT divide(7, 2), (divide(7, 2)).quotient;
--> (3,1)|3
SELECT quotient, column2 FROM divide(9, 4);
--> 2|1
CREATE FUNCTION cheaper(numeric) RETURNS SETOF items LANGUAGE sql STABLE AS 'SELECT * FROM items WHERE price < $1';
SELECT name FROM cheaper(1);
--> bolt
--> nut
SELECT cheaper(0.3);
--> (2,nut,0.25)
SELECT i.id, c.name FROM items i, cheaper(i.price) c;
--> 1|nut
CREATE FUNCTION squares(n int) RETURNS TABLE (root int, square int) LANGUAGE sql AS 'SELECT i, i * i FROM generate_series(1, n) i';
SELECT * FROM squares(3) WITH ORDINALITY WHERE square > 1;
--> 2|4|2
--> 3|9|3
CREATE FUNCTION summary(n int, OUT bigint, OUT numeric) RETURNS SETOF record LANGUAGE sql STABLE AS $$
  WITH below AS MATERIALIZED (SELECT id FROM items WHERE id <= n)
  SELECT count(*) + n, sum(n) FROM below GROUP BY n HAVING n > 1 ORDER BY 1 LIMIT n
$$;
SELECT id, s.* FROM items LEFT JOIN summary(id) s ON true;
--> 1|NULL|NULL
--> 2|4|4
--> 3|6|9
SELECT id, (SELECT column1 FROM summary(max(id))) FROM items GROUP BY id;
--> 1|NULL
--> 2|4
--> 3|6
CREATE FUNCTION ranked(n int) RETURNS TABLE (total bigint, place bigint) LANGUAGE sql STABLE AS $$
  SELECT count(*) + n, rank() OVER (ORDER BY n + id % 2) FROM items WHERE id <= n AND EXISTS (SELECT WHERE n > 1)
  GROUP BY id % 2, n + id % 2 ORDER BY 2 LIMIT n - 1
$$;
SELECT id, r.* FROM items LEFT JOIN ranked(id) r ON true;
--> 1|NULL|NULL
--> 2|3|1
--> 3|4|1
--> 3|5|2
SELECT id, (SELECT sum(total) FROM ranked(max(id))), (SELECT sum(total) FROM ranked(id)) FROM items GROUP BY id;
--> 1|NULL|NULL
--> 2|3|3
--> 3|9|9
SELECT * FROM summary(2), summary(3) s;
--> 4|4|6|9
CREATE FUNCTION open_row() RETURNS record LANGUAGE sql AS $$ SELECT 1, 'a'::text $$;
SELECT open_row();
--> (1,a)
SELECT * FROM open_row() AS (n numeric, t text);
--> 1|a
SELECT * FROM open_row() AS (n int);
--> ERROR 42P13 return type mismatch in function declared to return record
CREATE FUNCTION label(item items) RETURNS text LANGUAGE sql AS $$ SELECT item.name || '#' || $1.id $$;
SELECT label(i) FROM items i;
--> bolt#1
--> nut#2
--> gear#3

-- Several statements, and writes.
CREATE FUNCTION add_item(text) RETURNS int LANGUAGE sql AS $$
  UPDATE items SET price = price + 1 WHERE id = 1;
  INSERT INTO items SELECT max(id) + 1, $1, 1 FROM items RETURNING id;
$$;
SELECT add_item(name || 's') FROM items WHERE id < 3;
--> 4
--> 5
SELECT count(*), sum(price) FROM items;
--> 5|4.75
CREATE FUNCTION sneaky() RETURNS void LANGUAGE sql STABLE AS 'DELETE FROM items';
SELECT sneaky();
--> ERROR 0A000 DELETE is not allowed in a non-volatile function
CREATE FUNCTION ender() RETURNS void LANGUAGE sql AS 'COMMIT';
SELECT ender();
--> ERROR 0A000 COMMIT is not allowed in an SQL function

-- Recursion ends, one way or the other.
CREATE FUNCTION depth(int) RETURNS int LANGUAGE sql AS 'SELECT CASE WHEN $1 = 0 THEN 0 ELSE depth($1 - 1) + 1 END';
SELECT depth(300);
--> 300
CREATE FUNCTION endless() RETURNS int LANGUAGE sql AS 'SELECT endless()';
SELECT endless();
--> ERROR 54001 stack depth limit exceeded

-- The standard's bodies are bound when they are made.
CREATE FUNCTION total(factor int) RETURNS numeric RETURN (SELECT sum(price) * factor FROM items);
CREATE FUNCTION restock(n int) RETURNS bigint BEGIN ATOMIC UPDATE items SET price = n WHERE price IS NULL; SELECT CASE WHEN n > 0 THEN count(price) END FROM items; END;
ALTER TABLE items RENAME TO goods;
SELECT restock(2), total(2);
--> 5|13.50
SELECT name_of(1);
--> ERROR 42P01 relation "items" does not exist
ALTER TABLE goods DROP COLUMN price;
--> ERROR 2BP01 cannot drop column price of table goods because other objects depend on it
CREATE FUNCTION bad(anyelement) RETURNS int RETURN 1;
--> ERROR 42P13 SQL function with unquoted function body cannot have polymorphic arguments

-- SET holds while the function runs.
CREATE FUNCTION zone() RETURNS text LANGUAGE sql SET timezone = 'Asia/Tokyo' AS $$ SELECT current_setting('timezone') $$;
SET timezone = 'UTC';
SELECT zone(), current_setting('timezone');
--> Asia/Tokyo|UTC
ALTER FUNCTION zone RESET ALL;
SELECT zone();
--> UTC
