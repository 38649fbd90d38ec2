CREATE TABLE sales (region text, amount int, note text);
INSERT INTO sales VALUES ('north', 1), ('north', 2), ('south', 5);
CREATE MATERIALIZED VIEW totals (region, total) AS SELECT region, sum(amount) AS data FROM sales GROUP BY region WITH DATA;
--> (no rows)
INSERT INTO sales VALUES ('east', 7);
SELECT * FROM totals;
--> south|5
--> north|3
REFRESH MATERIALIZED VIEW totals;
SELECT * FROM totals;
--> south|5
--> north|3
--> east|7

-- Its query keeps its meaning, and its indexes follow its rows.
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
--> ERROR 55000 cannot refresh materialized view "public.totals" concurrently
CREATE UNIQUE INDEX ON totals (region);
ALTER TABLE sales RENAME amount TO price;
UPDATE sales SET price = price * 10;
REFRESH MATERIALIZED VIEW totals;
SELECT total FROM totals WHERE region = 'south';
--> 50
DELETE FROM sales WHERE price IN (10, 70);
BEGIN;
REFRESH MATERIALIZED VIEW CONCURRENTLY totals;
SELECT * FROM totals;
--> south|50
--> north|20
SELECT total FROM totals WHERE region = 'north';
--> 20
ROLLBACK;
SELECT * FROM totals;
--> south|50
--> north|30
--> east|70

-- A refresh that breaks a key changes nothing.
CREATE MATERIALIZED VIEW regions AS SELECT region FROM sales;
--> (no rows)
CREATE UNIQUE INDEX regions_key ON regions (region);
INSERT INTO sales VALUES ('south', 1);
REFRESH MATERIALIZED VIEW regions;
--> ERROR 23505 could not create unique index "regions_key"
SELECT * FROM regions;
--> north
--> south

-- Without data it can be built on, but not read.
CREATE MATERIALIZED VIEW later AS SELECT 1 / 0 AS never FROM totals WITH NO DATA;
CREATE VIEW over_later AS SELECT * FROM later;
SELECT * FROM over_later;
--> ERROR 55000 materialized view "later" has not been populated
REFRESH MATERIALIZED VIEW regions WITH NO DATA;
SELECT * FROM regions;
--> ERROR 55000 materialized view "regions" has not been populated
REFRESH MATERIALIZED VIEW CONCURRENTLY regions;
--> ERROR 0A000 CONCURRENTLY cannot be used when the materialized view is not populated

-- It is no table.
INSERT INTO totals VALUES ('west', 1);
--> ERROR 42809 cannot change materialized view "totals"
DELETE FROM totals;
--> ERROR 42809 cannot change materialized view "totals"
TRUNCATE totals;
--> ERROR 42809 "totals" is not a table
SELECT * FROM totals FOR UPDATE;
--> ERROR 42809 cannot lock rows in materialized view "totals"
ALTER TABLE totals ADD COLUMN extra int;
--> ERROR 42809 ALTER action ADD COLUMN cannot be performed on relation "totals"
CREATE TABLE child (region text REFERENCES totals (region));
--> ERROR 42809 referenced relation "totals" is not a table
DROP TABLE totals;
--> ERROR 42809 "totals" is not a table
DROP MATERIALIZED VIEW sales;
--> ERROR 42809 "sales" is not a materialized view
REFRESH MATERIALIZED VIEW sales;
--> ERROR 0A000 "sales" is not a materialized view
CREATE VIEW through AS SELECT * FROM totals;
DELETE FROM through;
--> ERROR 55000 cannot delete from view "through"
CREATE TEMPORARY TABLE brief (a int);
CREATE MATERIALIZED VIEW lasting AS TABLE brief;
--> ERROR 0A000 materialized views must not use temporary tables or views

ALTER MATERIALIZED VIEW totals RENAME TO sums;
ALTER MATERIALIZED VIEW sums RENAME COLUMN total TO sum;
COMMENT ON MATERIALIZED VIEW sums IS 'by region';
CREATE MATERIALIZED VIEW IF NOT EXISTS sums AS SELECT 1;
SELECT max(sum) FROM sums;
--> 70
ALTER TABLE sales ALTER price TYPE bigint;
--> ERROR 0A000 cannot alter type of a column used by a view or rule
ALTER TABLE sales DROP note;
DROP TABLE sales;
--> ERROR 2BP01 cannot drop table sales because other objects depend on it
DROP TABLE sales CASCADE;
SELECT * FROM sums;
--> ERROR 42P01 relation "sums" does not exist
