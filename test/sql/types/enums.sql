CREATE TYPE size AS ENUM ('small', 'large');
CREATE TYPE empty AS ENUM ();
CREATE TYPE size AS ENUM ('x');
--> ERROR 42710 type "size" already exists
CREATE TYPE twice AS ENUM ('x', 'x');
--> ERROR 23505
CREATE TABLE size (a int);
--> ERROR 42710 type "size" already exists
SELECT 'small'::size < 'large', 'small'::size::text, 'large'::text::size, size('small'), '{large}'::size[];
--> t|small|large|small|{large}
SELECT 'tiny'::size;
--> ERROR 22P02 invalid input value for enum size: "tiny"
SELECT 'small'::size = 'small'::text;
--> ERROR 42883 operator does not exist: size = text
SELECT 'small'::size::int;
--> ERROR 42846 cannot cast type size to integer
SELECT enum_first(NULL::empty);
--> ERROR 55000 enum empty contains no values

CREATE TABLE shirts (size size PRIMARY KEY DEFAULT 'small', stock int CHECK (size <> 'large' OR stock < 10));
CREATE TABLE sales (size size REFERENCES shirts, sizes size[]);
CREATE VIEW small_shirts AS SELECT * FROM shirts WHERE size IN ('small') AND size = ANY ('{small}'::size[]);
INSERT INTO shirts VALUES ('large', 1), (DEFAULT, 2);
INSERT INTO sales VALUES ('large', '{small,large}');

-- New labels take their place in the order, and no row changes.
ALTER TYPE size ADD VALUE 'medium' AFTER 'small';
ALTER TYPE size ADD VALUE 'tiny' BEFORE 'small';
ALTER TYPE size ADD VALUE 'huge';
ALTER TYPE size ADD VALUE 'huge';
--> ERROR 42710 enum label "huge" already exists
ALTER TYPE size ADD VALUE IF NOT EXISTS 'huge';
ALTER TYPE size ADD VALUE 'odd' AFTER 'missing';
--> ERROR 22023 "missing" is not an existing enum label
ALTER TYPE size ADD VALUE 'a label that is longer than the sixty-three bytes that a name may have';
--> ERROR 42602 invalid enum label "a label that is longer than the sixty-three bytes that a name may have"
ALTER TYPE shirts ADD VALUE 'odd';
--> ERROR 42809 shirts is not an enum
INSERT INTO shirts VALUES ('huge', 3), ('medium', 4), ('tiny', 5);
SELECT * FROM shirts WHERE size >= 'small' ORDER BY size;
--> small|2
--> medium|4
--> large|1
--> huge|3
SELECT min(size), max(size), pg_typeof(max(size)), count(DISTINCT size), array_agg(size ORDER BY size DESC) FROM shirts;
--> tiny|huge|size|5|{huge,large,medium,small,tiny}
SELECT size, max(size) OVER (ORDER BY stock), greatest(size, 'medium') FROM shirts ORDER BY stock;
--> large|large|large
--> small|large|medium
--> huge|huge|huge
--> medium|huge|medium
--> tiny|huge|medium
SELECT enum_first(NULL::size), enum_last('tiny'::size), enum_range(NULL::size);
--> tiny|huge|{tiny,small,medium,large,huge}
SELECT enum_range('small'::size, 'large'), enum_range(NULL, 'small'::size), enum_range('huge'::size, 'tiny');
--> {small,medium,large}|{tiny,small}|{}
SELECT unnest(enum_range(NULL::size)) EXCEPT SELECT size FROM shirts WHERE stock > 1;
--> large

-- Whatever stores a label follows its renaming.
ALTER TYPE size RENAME VALUE 'small' TO 'S';
ALTER TYPE size RENAME VALUE 'large' TO 'small';
ALTER TYPE size RENAME VALUE 'large' TO 'L';
--> ERROR 22023 "large" is not an existing enum label
ALTER TYPE size RENAME VALUE 'huge' TO 'tiny';
--> ERROR 42710 enum label "tiny" already exists
SELECT * FROM small_shirts;
--> S|2
SELECT * FROM sales;
--> small|{S,small}
INSERT INTO shirts (stock) VALUES (1);
--> ERROR 23505 duplicate key value violates unique constraint "shirts_pkey"
UPDATE shirts SET stock = 10 WHERE size = 'small';
--> ERROR 23514 new row for relation "shirts" violates check constraint "shirts_check"
ALTER TYPE size ADD VALUE '' BEFORE 'tiny';
ALTER TYPE size ADD VALUE 'least' BEFORE '';
ALTER TYPE size RENAME VALUE '' TO 'blank';
SELECT enum_range(NULL, 'tiny'::size);
--> {least,blank,tiny}

BEGIN;
ALTER TYPE size ADD VALUE 'giant';
ROLLBACK;
SELECT 'giant'::size;
--> ERROR 22P02 invalid input value for enum size: "giant"

CREATE SCHEMA clothes;
ALTER TYPE size SET SCHEMA clothes;
ALTER TYPE clothes.size RENAME TO fit;
SELECT 'S'::fit;
--> ERROR 42704 type "fit" does not exist
SELECT size, pg_typeof(size) FROM small_shirts;
--> S|clothes.fit
COMMENT ON TYPE clothes.fit IS 'How it fits';
SELECT obj_description('clothes.fit'::regtype, 'pg_type');
--> How it fits
ALTER SCHEMA clothes RENAME TO wear;
SELECT 'S'::wear.fit;
--> S

-- The way to drop a label.
CREATE TYPE fewer AS ENUM ('small', 'S');
ALTER TABLE sales DROP CONSTRAINT sales_size_fkey, ALTER size TYPE fewer USING size::text::fewer;
SELECT size FROM sales;
--> small
DROP SCHEMA wear;
--> ERROR 2BP01 cannot drop schema wear because other objects depend on it
DROP SCHEMA wear CASCADE;
SELECT * FROM sales;
--> small

CREATE TYPE pg_temp.passing AS ENUM ('by');
SELECT 'by'::passing;
--> by
DISCARD TEMP;
SELECT 'by'::passing;
--> ERROR 42704 type "passing" does not exist

-- A label's text may change, so no index may keep it.
CREATE INDEX ON shirts ((('S'::fewer)::text));
--> ERROR 42P17 functions in index expression must be marked IMMUTABLE
CREATE INDEX fewer ON shirts (stock);
