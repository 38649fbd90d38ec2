-- NOT NULL, CHECK and generated columns.
CREATE TABLE items (
  id int NOT NULL,
  price numeric(8, 2) CONSTRAINT z_positive CHECK (price > 0),
  count int DEFAULT 1 CONSTRAINT a_some CHECK (count > 0),
  total numeric GENERATED ALWAYS AS (price * count) STORED CONSTRAINT bounded CHECK (total < 1000)
);
INSERT INTO items VALUES (1, 2.5, 4), (2, NULL, NULL) RETURNING *;
--> 1|2.50|4|10.00
--> 2|NULL|NULL|NULL
INSERT INTO items VALUES (3, 1, 1), (NULL, 1, 1);
--> ERROR 23502 violates not-null constraint
-- NOT NULL comes first, and then the checks in the order of their names.
INSERT INTO items VALUES (NULL, -1, -1);
--> ERROR 23502 violates not-null constraint
INSERT INTO items VALUES (3, -1, -1);
--> ERROR 23514 violates check constraint "a_some"
INSERT INTO items VALUES (3, 100, 10);
--> ERROR 23514 violates check constraint "bounded"
UPDATE items SET count = 400;
--> ERROR 23514 violates check constraint "bounded"
UPDATE items SET id = NULL WHERE id = 2;
--> ERROR 23502 violates not-null constraint
UPDATE items SET count = 3 RETURNING total;
--> 7.50
--> NULL
SELECT * FROM items;
--> 1|2.50|3|7.50
--> 2|NULL|3|NULL

CREATE TABLE halves (a int, half int NOT NULL GENERATED ALWAYS AS (100 / a) STORED);
INSERT INTO halves VALUES (NULL);
--> ERROR 23502 violates not-null constraint
INSERT INTO halves VALUES (0);
--> ERROR 22012 division by zero

-- A check that isn't immutable is evaluated in each statement's own setting.
CREATE TABLE moments (at timestamptz CHECK (extract(hour FROM at) = 12));
SET timezone = 'UTC';
INSERT INTO moments VALUES ('2020-01-01 12:00+00');
SET timezone = 'Asia/Tokyo';
INSERT INTO moments VALUES ('2020-01-01 12:00+00');
--> ERROR 23514 violates check constraint "moments_at_check"
RESET timezone;

-- Existing rows.
CREATE TABLE old (a int, b int);
INSERT INTO old VALUES (1, NULL), (-1, 2);
ALTER TABLE old ADD CONSTRAINT positive CHECK (a > 0);
--> ERROR 23514 check constraint "positive" of relation "old" is violated by some row
ALTER TABLE old ALTER b SET NOT NULL;
--> ERROR 23502 column "b" of relation "old" contains null values
ALTER TABLE old ADD CONSTRAINT unknown_passes CHECK (b > 0);
ALTER TABLE old ADD CONSTRAINT positive CHECK (a > 0) NOT VALID;
INSERT INTO old VALUES (-2, 1);
--> ERROR 23514 violates check constraint "positive"
UPDATE old SET b = 3 WHERE a = -1;
--> ERROR 23514 violates check constraint "positive"
ALTER TABLE old VALIDATE CONSTRAINT positive;
--> ERROR 23514 check constraint "positive" of relation "old" is violated by some row
DELETE FROM old WHERE a < 0;
ALTER TABLE old VALIDATE CONSTRAINT positive;

-- Rules follow their columns when others go.
ALTER TABLE items DROP COLUMN id;
INSERT INTO items VALUES (3, 3) RETURNING *;
--> 3.00|3|9.00
INSERT INTO items VALUES (3, 0);
--> ERROR 23514 violates check constraint "a_some"
