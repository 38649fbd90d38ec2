CREATE TYPE person AS (id int, name text);
CREATE TABLE staff OF person (id WITH OPTIONS PRIMARY KEY, name DEFAULT 'nobody', CHECK (id > 0));
CREATE TABLE copies (LIKE person);
CREATE TABLE bad OF person (age NOT NULL);
--> ERROR 42703 column "age" does not exist
CREATE TABLE bad OF person (id NOT NULL, id DEFAULT 1);
--> ERROR 42701 column "id" specified more than once
CREATE TABLE bad OF person (id GENERATED ALWAYS AS IDENTITY);
--> ERROR 0A000 identity columns are not supported on typed tables
CREATE TABLE bad OF staff;
--> ERROR 42809 type staff is not a composite type
INSERT INTO staff (id) VALUES (1) RETURNING *;
--> 1|nobody
INSERT INTO staff (id) VALUES (0);
--> ERROR 23514 new row for relation "staff" violates check constraint "staff_id_check"
SELECT s::person, s = ROW(1, 'nobody')::person FROM staff s;
--> (1,nobody)|t

-- Its columns change only with the type.
ALTER TABLE staff ADD COLUMN age int;
--> ERROR 42809 cannot add column to typed table
ALTER TABLE staff DROP COLUMN name;
--> ERROR 42809 cannot drop column from typed table
ALTER TABLE staff RENAME COLUMN name TO label;
--> ERROR 42809 cannot rename column of typed table
ALTER TABLE staff ALTER COLUMN id TYPE bigint;
--> ERROR 42809 cannot alter column type of typed table
ALTER TYPE person ADD ATTRIBUTE age int;
--> ERROR 2BP01 cannot alter type "person" because it is the type of a typed table
ALTER TYPE person ADD ATTRIBUTE age int CASCADE, ALTER ATTRIBUTE id TYPE numeric(3, 1) CASCADE;
ALTER TYPE person RENAME ATTRIBUTE name TO label CASCADE;
SELECT id, label, age FROM staff;
--> 1.0|nobody|NULL
ALTER TYPE person DROP ATTRIBUTE age CASCADE;

ALTER TABLE copies OF person;
--> ERROR 42804 table "copies" has different type for column "id"
ALTER TABLE copies NOT OF;
--> ERROR 42809 "copies" is not a typed table
ALTER TABLE copies ALTER id TYPE numeric(3, 1);
ALTER TABLE copies RENAME name TO label;
ALTER TABLE copies OF person;
ALTER TABLE staff NOT OF;
DROP TYPE person;
--> ERROR 2BP01 cannot drop type person because other objects depend on it
DROP TYPE person CASCADE;
SELECT * FROM staff;
--> 1.0|nobody
SELECT * FROM copies;
--> ERROR 42P01 relation "copies" does not exist
