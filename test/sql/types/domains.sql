CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE DOMAIN even_positive AS positive CONSTRAINT is_even CHECK (VALUE % 2 = 0) DEFAULT 2;
CREATE DOMAIN code AS varchar(3) NOT NULL DEFAULT 'abc' CHECK (VALUE ~ '^[a-z]+$');
CREATE DOMAIN required AS text NOT NULL;
CREATE DOMAIN price AS numeric(5, 2);
CREATE DOMAIN positive AS int;
--> ERROR 42710 type "positive" already exists
CREATE DOMAIN bad AS int UNIQUE;
--> ERROR 42601 unique constraints not possible for domains
CREATE DOMAIN bad AS int NULL NOT NULL;
--> ERROR 42601 conflicting NULL/NOT NULL constraints
CREATE DOMAIN bad AS int DEFAULT 1 DEFAULT 2;
--> ERROR 42601 multiple default expressions
CREATE DOMAIN bad AS int DEFAULT true;
--> ERROR 42804 column "bad" is of type integer but default expression is of type boolean
CREATE DOMAIN bad AS int CHECK (other > 0);
--> ERROR 42703 column "other" does not exist
CREATE DOMAIN bad AS int CHECK (VALUE);
--> ERROR 42804 argument of CHECK must be type boolean, not type integer
CREATE DOMAIN bad AS int CHECK (VALUE > (SELECT 1));
--> ERROR 0A000 cannot use subquery in check constraint
CREATE DOMAIN bad AS record;
--> ERROR 42804 "record" is not a valid base type for a domain

-- Every cast checks, from the innermost domain outwards.
SELECT 4::even_positive, '1'::positive, NULL::positive, 'abcdef'::code, 1.239::price, positive(3);
--> 4|1|NULL|abc|1.24|3
SELECT (-1)::even_positive;
--> ERROR 23514 value for domain even_positive violates check constraint "positive_check"
SELECT 3::positive::even_positive;
--> ERROR 23514 value for domain even_positive violates check constraint "is_even"
SELECT NULL::code;
--> ERROR 23502 domain code does not allow null values
SELECT (SELECT 'a'::code WHERE false);
--> NULL
SELECT (g - 2)::positive FROM generate_series(1, 3) g;
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT (g - 2)::positive FROM generate_series(1, 3) g WHERE g > 2;
--> 1
SELECT pg_typeof(1::positive), pg_typeof(1::positive + 1), pg_typeof(coalesce(1::positive, 2::positive)), pg_typeof(coalesce(1::positive, 2));
--> positive|integer|positive|integer
CREATE SEQUENCE draws;
SELECT nextval('draws')::positive, nextval('draws')::even_positive, nextval('draws');
--> 1|2|3
PREPARE half(even_positive) AS SELECT $1 / 2;
EXECUTE half(4);
--> 2
EXECUTE half(5);
--> ERROR 23514 value for domain even_positive violates check constraint "is_even"

-- So does every write.
CREATE TABLE stock (code code PRIMARY KEY, count even_positive, spare even_positive DEFAULT NULL, price price);
INSERT INTO stock DEFAULT VALUES RETURNING *;
--> abc|2|NULL|NULL
INSERT INTO stock VALUES ('abcd');
--> ERROR 22001 value too long for type character varying(3)
INSERT INTO stock VALUES ('A');
--> ERROR 23514 value for domain code violates check constraint "code_check"
INSERT INTO stock VALUES (NULL);
--> ERROR 23502 domain code does not allow null values
INSERT INTO stock VALUES ('b', 4, 6, 1.005), ('c', 8, NULL, 2);
UPDATE stock SET count = count - 2;
--> ERROR 23514 value for domain even_positive violates check constraint "positive_check"
SELECT sum(count), max(code), avg(price), min(price) FROM stock WHERE code > 'a';
--> 14|c|1.5050000000000000|1.01
SELECT a.code FROM stock a JOIN stock b ON a.count = b.count * 2 ORDER BY a.code;
--> b
--> c
CREATE TABLE notes (id int, note required);
INSERT INTO notes (id) VALUES (1);
--> ERROR 23502 domain required does not allow null values
ALTER TABLE notes ADD COLUMN more required;
ALTER TABLE stock ADD COLUMN note required;
--> ERROR 23502 domain required does not allow null values
ALTER TABLE stock ADD COLUMN other code;
ALTER TABLE stock ALTER price TYPE even_positive;
--> ERROR 23514 value for domain even_positive violates check constraint "is_even"
SELECT other FROM stock WHERE code = 'b';
--> abc

-- Within arrays and records, and around them.
CREATE TYPE batch AS (size positive, label required);
CREATE DOMAIN pair AS int[] CHECK (cardinality(VALUE) = 2);
CREATE TYPE span AS (low int, high int);
CREATE DOMAIN ordered AS span CHECK ((VALUE).low <= (VALUE).high);
SELECT '{1,2}'::positive[], ARRAY[1, NULL]::positive[], '(1,a)'::batch, NULL::batch, ROW(1, 2)::ordered, ('{3,4}'::pair)[2];
--> {1,2}|{1,NULL}|(1,a)|NULL|(1,2)|4
SELECT '{1,0}'::positive[];
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT '{1,0}'::text::positive[];
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT ARRAY[0]::positive[];
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT '(1,)'::batch;
--> ERROR 23502 domain required does not allow null values
SELECT '{"(0,a)"}'::batch[];
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT ROW(0, 'a')::batch;
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
SELECT '(2,1)'::ordered;
--> ERROR 23514 value for domain ordered violates check constraint "ordered_check"
CREATE TABLE nested (sizes positive[], pair pair, span ordered);
INSERT INTO nested VALUES ('{1}', '{1,2}', (1, 2));
UPDATE nested SET sizes[1] = 0;
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
UPDATE nested SET pair[3] = 0;
--> ERROR 23514 value for domain pair violates check constraint "pair_check"
UPDATE nested SET span.low = 3;
--> ERROR 23514 value for domain ordered violates check constraint "ordered_check"
UPDATE nested SET span.low = 3, span.high = 4, pair[1] = 9 RETURNING *, (span).*;
--> {1}|{9,2}|(3,4)|3|4
ALTER TYPE span DROP ATTRIBUTE low;
--> ERROR 2BP01 cannot drop column low of composite type span because other objects depend on it
ALTER TYPE span RENAME ATTRIBUTE low TO first;
SELECT '(2,1)'::ordered;
--> ERROR 23514 value for domain ordered violates check constraint "ordered_check"

-- Changes are checked against the rows.
ALTER DOMAIN positive ADD CHECK (VALUE < 100);
--> ERROR 0A000 cannot alter type "positive" because column "nested.sizes" uses it
DROP TABLE nested;
ALTER DOMAIN positive ADD CONSTRAINT small CHECK (VALUE < 8);
--> ERROR 23514 column "count" of table "stock" contains values that violate the new constraint
ALTER DOMAIN positive ADD CONSTRAINT small CHECK (VALUE < 8) NOT VALID;
ALTER DOMAIN positive ADD CONSTRAINT small CHECK (true);
--> ERROR 42710 constraint "small" for domain "positive" already exists
INSERT INTO stock VALUES ('d', 8);
--> ERROR 23514 value for domain even_positive violates check constraint "small"
ALTER DOMAIN positive VALIDATE CONSTRAINT small;
--> ERROR 23514 column "count" of table "stock" contains values that violate the new constraint
ALTER DOMAIN positive SET NOT NULL;
--> ERROR 23502 column "spare" of table "stock" contains null values
DELETE FROM stock WHERE code <> 'b';
ALTER DOMAIN positive VALIDATE CONSTRAINT small;
ALTER DOMAIN positive SET NOT NULL;
INSERT INTO stock (code) VALUES ('e');
--> ERROR 23502 domain even_positive does not allow null values
ALTER DOMAIN positive DROP NOT NULL;
ALTER DOMAIN positive RENAME CONSTRAINT small TO little;
COMMENT ON CONSTRAINT little ON DOMAIN positive IS 'Under eight';
ALTER DOMAIN positive DROP CONSTRAINT small;
--> ERROR 42704 constraint "small" of domain "positive" does not exist
ALTER DOMAIN positive DROP CONSTRAINT IF EXISTS small;
ALTER DOMAIN positive DROP CONSTRAINT little;
ALTER DOMAIN even_positive SET DEFAULT 5 * 2;
INSERT INTO stock (code) VALUES ('e') RETURNING count;
--> 10
ALTER DOMAIN even_positive DROP DEFAULT;
INSERT INTO stock (code) VALUES ('f') RETURNING count;
--> NULL
ALTER DOMAIN span SET NOT NULL;
--> ERROR 42809 span is not a domain

-- A view applies the checks of the day.
CREATE VIEW seven AS SELECT 7::positive AS n;
ALTER DOMAIN positive RENAME TO natural_number;
SELECT n, pg_typeof(n) FROM seven;
--> 7|natural_number
ALTER DOMAIN natural_number ADD CHECK (VALUE <> 7);
SELECT * FROM seven;
--> ERROR 23514 value for domain natural_number violates check constraint "natural_number_check"
DROP DOMAIN span;
--> ERROR 42809 "span" is not a domain
DROP DOMAIN natural_number;
--> ERROR 2BP01 cannot drop type natural_number because other objects depend on it
DROP DOMAIN natural_number CASCADE;
SELECT * FROM stock WHERE code = 'b';
--> b|1.01|abc
SELECT '(a)'::batch;
--> (a)

-- A value gets in by no other way unchecked.
CREATE DOMAIN digit AS int NOT NULL CHECK (VALUE BETWEEN 0 AND 9);
CREATE TABLE parents (id int PRIMARY KEY);
CREATE TABLE children (parent digit REFERENCES parents ON UPDATE CASCADE ON DELETE SET NULL);
INSERT INTO parents VALUES (1);
INSERT INTO children VALUES (1);
UPDATE parents SET id = 10;
--> ERROR 23514 value for domain digit violates check constraint "digit_check"
DELETE FROM parents;
--> ERROR 23502 domain digit does not allow null values
SELECT json_populate_record(NULL::children, '{"parent": 10}');
--> ERROR 23514 value for domain digit violates check constraint "digit_check"
SELECT jsonb_populate_recordset(NULL::children, '[{"parent": 1}, {}]');
--> ERROR 23502 domain digit does not allow null values
SELECT * FROM jsonb_to_recordset('[{"a": 1}, {"a": 10}]') t(a digit);
--> ERROR 23514 value for domain digit violates check constraint "digit_check"
SELECT * FROM json_populate_recordset(NULL::children, '[{"parent": 2}]');
--> 2
SELECT * FROM json_populate_record(NULL::ordered, '{"first": 2, "high": 1}');
--> ERROR 23514 value for domain ordered violates check constraint "ordered_check"
ALTER TYPE span ALTER ATTRIBUTE first TYPE text;
--> ERROR 42883 operator does not exist: text <= integer
ALTER TYPE span ALTER ATTRIBUTE first TYPE numeric;
SELECT '(1.5,1)'::ordered;
--> ERROR 23514 value for domain ordered violates check constraint "ordered_check"
