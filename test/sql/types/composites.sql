CREATE TYPE money_in AS (amount numeric(6, 2), currency varchar(3));
CREATE TYPE line AS (item text, price money_in, tags text[]);
CREATE TYPE nothing AS ();
CREATE TYPE money_in AS (a int);
--> ERROR 42710 type "money_in" already exists
CREATE TABLE money_in (a int);
--> ERROR 42P07 relation "money_in" already exists
CREATE TYPE twice AS (a int, a text);
--> ERROR 42701 column "a" specified more than once
CREATE TYPE loose AS (a record);
--> ERROR 42P16 column "a" has pseudo-type record
SELECT * FROM money_in;
--> ERROR 42809 "money_in" is a composite type
DROP TABLE money_in;
--> ERROR 42809 "money_in" is not a table

-- Input, output and casts. PostgreSQL has a built-in `line`, which comes first.
ALTER TYPE public.line RENAME TO entry;
SELECT '(1.239,EUR)'::money_in, ' (,) '::money_in, ROW(1, 'dollar')::money_in, '()'::nothing;
--> (1.24,EUR)|(,)|(1.00,dol)|()
SELECT '("a ""b""","(2,USD)","{x,y}")'::entry, ROW('a', ROW(1, 'EUR'), '{x}')::entry;
--> ("a ""b""","(2.00,USD)","{x,y}")|(a,"(1.00,EUR)",{x})
SELECT '(1)'::money_in;
--> ERROR 22P02 malformed record literal: "(1)"
SELECT '(1,EUR,2)'::money_in;
--> ERROR 22P02 malformed record literal: "(1,EUR,2)"
SELECT '(1,EURO)'::money_in;
--> ERROR 22001 value too long for type character varying(3)
SELECT ROW(1)::money_in;
--> ERROR 42846 cannot cast type record to money_in
SELECT ROW(true, 'EUR')::money_in;
--> ERROR 42846 cannot cast type record to money_in
SELECT ROW(1, 'EUR')::money_in::entry;
--> ERROR 42846 cannot cast type money_in to entry
SELECT '(1,EUR)'::text::money_in, ARRAY[ROW(1, 'EUR'), NULL]::money_in[], '{"(1,A)"}'::_money_in;
--> (1.00,EUR)|{"(1.00,EUR)",NULL}|{"(1.00,A)"}
SELECT text(ROW(1, 'EUR')::money_in);
--> ERROR 42883 function text(money_in) does not exist
SELECT (NULL::money_in).amount, (NULL::money_in).*;
--> NULL|NULL|NULL
SELECT (ROW(1, 'EUR')::money_in).rate;
--> ERROR 42703 column "rate" not found in data type money_in
SELECT (1).amount;
--> ERROR 42809 column notation .amount applied to type integer, which is not a composite type

-- Columns.
CREATE TABLE orders (id int, total money_in, entries entry[]);
INSERT INTO orders VALUES (1, ROW(10, 'EUR'), ARRAY[ROW('pen', ROW(10, 'EUR'), NULL)::entry]), (2, '(5,USD)', NULL);
INSERT INTO orders (id, total.currency) VALUES (3, 'CHF');
INSERT INTO orders (id, total) VALUES (4, ROW(1, 'EURO'));
--> ERROR 22001 value too long for type character varying(3)
INSERT INTO orders (id) VALUES (4);
UPDATE orders SET total.amount = (total).amount + 1, entries[1].price.amount = 7 WHERE id = 1;
UPDATE orders SET total.rate = 1;
--> ERROR 42703 cannot assign to field "rate" of column "total" because there is no such column in data type money_in
SELECT id, total, (entries[1]).price.amount, total IS NULL, total IS NOT NULL FROM orders ORDER BY total, id;
--> 2|(5.00,USD)|NULL|f|t
--> 1|(11.00,EUR)|7.00|f|t
--> 3|(,CHF)|NULL|f|f
--> 4|NULL|NULL|t|f
SELECT total.amount FROM orders;
--> ERROR 42P01 missing FROM-clause entry for table "total"
CREATE UNIQUE INDEX ON orders (total);
INSERT INTO orders VALUES (5, '(5.0,USD)');
--> ERROR 23505 duplicate key value violates unique constraint "orders_total_idx"
SELECT id FROM orders WHERE total = '(5,USD)'::money_in;
--> 2
SELECT a.id FROM orders a JOIN orders b USING (total);
--> 2
--> 3
--> 1
PREPARE by_total(money_in) AS SELECT id FROM orders WHERE total >= $1;
EXECUTE by_total(ROW(6, 'A'));
--> 3
--> 1

-- Stored values, defaults and views outlive changes to the type.
ALTER TABLE orders ADD COLUMN fee money_in DEFAULT '(1,EUR)';
CREATE VIEW amounts AS SELECT id, (total).amount, ROW(0, 'XXX')::money_in AS zero FROM orders;
ALTER TYPE money_in ADD ATTRIBUTE rate int;
INSERT INTO orders (id, total) VALUES (6, '(5,USD,2)');
SELECT id, total, fee, entries FROM orders ORDER BY total, id;
--> 6|(5.00,USD,2)|(1.00,EUR,)|NULL
--> 2|(5.00,USD,)|(1.00,EUR,)|NULL
--> 1|(11.00,EUR,)|(1.00,EUR,)|{"(pen,\"(7.00,EUR,)\",)"}
--> 3|(,CHF,)|(1.00,EUR,)|NULL
--> 4|NULL|(1.00,EUR,)|NULL
ALTER TYPE money_in RENAME ATTRIBUTE amount TO sum;
ALTER TYPE money_in DROP ATTRIBUTE sum;
--> ERROR 2BP01 cannot drop column sum of composite type money_in because other objects depend on it
ALTER TYPE money_in ALTER ATTRIBUTE rate TYPE bigint;
--> ERROR 0A000
ALTER TYPE money_in ADD ATTRIBUTE rate int;
--> ERROR 42701 column "rate" of relation "money_in" already exists
ALTER TYPE money_in ADD ATTRIBUTE again entry;
--> ERROR 42P16 composite type money_in cannot be made a member of itself
ALTER TYPE money_in DROP ATTRIBUTE currency, DROP ATTRIBUTE IF EXISTS missing, ADD ATTRIBUTE currency int;
SELECT * FROM amounts WHERE id = 6;
--> 6|5.00|(0.00,,)
SELECT id, total, (total).sum, fee FROM orders ORDER BY id;
--> 1|(11.00,,)|11.00|(1.00,,)
--> 2|(5.00,,)|5.00|(1.00,,)
--> 3|(,,)|NULL|(1.00,,)
--> 4|NULL|NULL|(1.00,,)
--> 6|(5.00,2,)|5.00|(1.00,,)
BEGIN;
ALTER TYPE money_in ADD ATTRIBUTE note text;
UPDATE orders SET fee.note = 'x' WHERE id = 2 RETURNING fee;
--> (1.00,,,x)
ROLLBACK;
ALTER TYPE money_in ADD ATTRIBUTE note bigint;
SELECT fee FROM orders WHERE id = 2;
--> (1.00,,,)
CREATE TYPE unused AS (a int);
ALTER TYPE unused ALTER ATTRIBUTE a TYPE text;
SELECT '(x)'::unused;
--> (x)

-- A table is a type too.
CREATE TABLE point2 (x int, y int);
CREATE TABLE shapes (corner point2);
INSERT INTO shapes VALUES ((1, 2));
ALTER TABLE point2 ADD COLUMN z int;
ALTER TABLE point2 ADD COLUMN w int DEFAULT 1;
--> ERROR 0A000 cannot alter table "point2" because column "shapes.corner" uses its row type
ALTER TABLE point2 ALTER COLUMN x TYPE bigint;
--> ERROR 0A000 cannot alter table "point2" because column "shapes.corner" uses its row type
ALTER TABLE point2 ADD COLUMN shape shapes;
--> ERROR 42P16 composite type point2 cannot be made a member of itself
ALTER TABLE point2 RENAME TO point3;
SELECT corner, pg_typeof(corner) FROM shapes;
--> (1,2,)|point3
ALTER TYPE point3 RENAME TO other;
--> ERROR 42809 point3 is a table's row type
ALTER TYPE point3 ADD ATTRIBUTE w int;
--> ERROR 42809 "point3" is not a composite type
DROP TYPE point3;
--> ERROR 2BP01 cannot drop type point3 because table point3 requires it
DROP TABLE point3;
--> ERROR 2BP01 cannot drop table point3 because other objects depend on it
DROP TABLE point3 CASCADE;
SELECT s FROM shapes s;
--> ()

-- Dropping.
DROP TYPE money_in;
--> ERROR 2BP01 cannot drop type money_in because other objects depend on it
DROP TYPE money_in[];
--> ERROR 2BP01 cannot drop type money_in[] because type money_in requires it
DROP TYPE int;
--> ERROR 2BP01 cannot drop type integer because it is required by the database system
DROP TYPE IF EXISTS missing, nowhere.missing;
DROP TYPE money_in CASCADE;
SELECT * FROM orders WHERE id = 1;
--> 1|{"(pen,)"}
SELECT * FROM amounts;
--> ERROR 42P01 relation "amounts" does not exist
