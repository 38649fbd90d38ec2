-- A function that runs a query, and so has to wait, in every part of a statement.
CREATE TABLE rates (id int PRIMARY KEY, rate int);
INSERT INTO rates VALUES (1, 2), (2, 3), (3, 1);
CREATE FUNCTION rate(wanted int) RETURNS int LANGUAGE plpgsql STABLE AS $$
BEGIN RETURN (SELECT rate FROM rates WHERE id = wanted); END $$;
CREATE TABLE many AS SELECT n FROM generate_series(1, 5000) n;
CREATE INDEX ON many (n);

SELECT id FROM rates WHERE rate(id) > 1 ORDER BY rate(id) DESC;
--> 2
--> 1
SELECT n FROM many WHERE n = rate(2);
--> 3
SELECT n FROM many WHERE n BETWEEN rate(1) AND rate(2);
--> 2
--> 3
SELECT id FROM rates ORDER BY id LIMIT rate(1) OFFSET rate(3);
--> 2
--> 3
SELECT rate(id) % 2, sum(rate(id)) FROM rates GROUP BY 1 HAVING rate(count(*)::int) > 0;
--> 0|2
--> 1|4
SELECT a.id, b.id FROM rates a JOIN rates b ON rate(a.id) = b.id;
--> 1|2
--> 2|3
--> 3|1
SELECT a.id, n FROM rates a JOIN many ON n = rate(a.id);
--> 1|2
--> 2|3
--> 3|1
SELECT a.id, b.id FROM rates a LEFT JOIN rates b ON rate(a.id + b.id) = 1;
--> 1|2
--> 2|1
--> 3|NULL
SELECT a.id, b.id FROM rates a LEFT JOIN rates b ON a.id = b.id AND rate(a.id + b.rate) = 1;
--> 1|1
--> 2|NULL
--> 3|NULL
SELECT a.id, b.id FROM rates a FULL JOIN rates b ON rate(a.id + 2) = b.id;
--> 1|1
--> 2|NULL
--> 3|NULL
--> NULL|2
--> NULL|3
SELECT id FROM rates a WHERE EXISTS (SELECT FROM rates b WHERE rate(a.id + b.id) = 1);
--> 1
--> 2
SELECT id FROM rates a WHERE NOT EXISTS (SELECT FROM rates b WHERE rate(a.id + b.id) = 1);
--> 3
SELECT id, rate(id) IN (SELECT rate(id + 1) FROM rates), (SELECT max(rate(a.id + b.id)) FROM rates b) FROM rates a;
--> 1|NULL|3
--> 2|t|1
--> 3|t|NULL
SELECT id, sum(rate(id)) OVER (ORDER BY rate(id) ROWS rate(3) PRECEDING), lag(id, rate(3)) OVER (ORDER BY id) FROM rates;
--> 3|1|2
--> 1|3|NULL
--> 2|5|1
SELECT generate_series(rate(1), rate(2)), 2 IN (rate(1), rate(2));
--> 2|t
--> 3|t
WITH RECURSIVE walk (n) AS (SELECT rate(1) UNION SELECT rate(n) FROM walk) SELECT * FROM walk;
--> 2
--> 3
--> 1
PREPARE echo (int) AS SELECT $1;
EXECUTE echo(rate(1));
--> 2

CREATE TABLE loans (id int PRIMARY KEY CHECK (rate(id) IS NOT NULL), rate int DEFAULT rate(2));
INSERT INTO loans VALUES (1) RETURNING rate, rate(id);
--> 3|2
INSERT INTO loans VALUES (7);
--> ERROR 23514 new row for relation "loans" violates check constraint "loans_id_check"
INSERT INTO loans SELECT id FROM rates ON CONFLICT (id) DO UPDATE SET rate = rate(loans.rate);
UPDATE loans SET id = 9 WHERE id = rate(1);
--> ERROR 23514 new row for relation "loans" violates check constraint "loans_id_check"
ALTER TABLE loans ADD COLUMN fee int DEFAULT rate(1), ADD CHECK (rate(rate) > 0);
SELECT * FROM loans;
--> 1|1|2
--> 2|3|2
--> 3|3|2
CREATE TABLE bulk (n int CHECK (n % 1000 <> 0 OR rate(n / 1000 - 1) IS NOT NULL OR n = 1000));
INSERT INTO bulk SELECT n FROM many WHERE n <= 4500;
INSERT INTO bulk SELECT n FROM many WHERE n > 100;
--> ERROR 23514 new row for relation "bulk" violates check constraint "bulk_n_check"
SELECT count(*) FROM bulk;
--> 4500

CREATE FUNCTION evict(wanted int) RETURNS boolean LANGUAGE sql AS 'DELETE FROM loans WHERE id = wanted RETURNING true';
ALTER TABLE loans ADD CHECK (evict(id)) NOT VALID;
UPDATE loans SET fee = 0;
--> ERROR 27000 tuple to be updated was already modified by an operation triggered by the current

CREATE FUNCTION halved(n int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN RETURN n / 2; END $$;
CREATE DOMAIN even AS int CHECK (halved(VALUE) * 2 = VALUE);
CREATE TABLE pairs (n even, half int GENERATED ALWAYS AS (halved(n)) STORED);
INSERT INTO pairs VALUES (8) RETURNING half;
--> 4
INSERT INTO pairs VALUES (9);
--> ERROR 23514 value for domain even violates check constraint "even_check"
