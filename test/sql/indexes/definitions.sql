SET enable_seqscan = off;
CREATE TABLE member (id int, mail varchar(40), score int, code char(4));
INSERT INTO member VALUES (1, 'Ann@x', 10, 'a'), (2, 'bob@x', 0, 'b'), (3, 'ANN@X', NULL, 'a ');

-- An expression.
CREATE UNIQUE INDEX by_mail ON member (lower(mail));
--> ERROR 23505 could not create unique index "by_mail"
CREATE INDEX by_mail ON member (lower(mail));
SELECT id FROM member WHERE lower(mail) = 'ann@x';
--> 1
--> 3

-- A partial index computes no key for the rows outside it, and serves only queries within it.
CREATE INDEX by_share ON member ((100 / score));
--> ERROR 22012
CREATE INDEX by_share ON member ((100 / score)) WHERE score > 0;
CREATE UNIQUE INDEX by_id ON member (id) WHERE score > 0;
INSERT INTO member VALUES (1, 'cy@x', 0, 'c');
SELECT mail FROM member WHERE id = 1 AND score > 5;
--> Ann@x
SELECT mail FROM member WHERE id = 1 AND score >= 0;
--> Ann@x
--> cy@x

-- Padding doesn't count.
CREATE INDEX ON member (code);
SELECT id FROM member WHERE code = 'a  ';
--> 1
--> 3

-- Versions that are dead, or were never committed, are neither found nor duplicates.
BEGIN;
INSERT INTO member VALUES (2, 'dee@x', 1, 'd');
ROLLBACK;
DELETE FROM member WHERE mail = 'cy@x';
UPDATE member SET score = 7 WHERE id = 2;
CREATE UNIQUE INDEX whole ON member (id);
SELECT id, score FROM member WHERE id <= 2 ORDER BY id;
--> 1|10
--> 2|7

-- A statement doesn't meet the versions that it writes itself.
UPDATE member SET id = id + 10 WHERE id > 0;
SELECT id FROM member ORDER BY id;
--> 11
--> 12
--> 13

-- Columns come and go around the keys.
ALTER TABLE member DROP COLUMN mail, ADD COLUMN rank int DEFAULT 5;
CREATE INDEX ON member (rank, id);
INSERT INTO member VALUES (14, 1, 'e', 4);
SELECT id, code FROM member WHERE rank = 5 AND id > 12;
--> 13|a   
SELECT max(id) FROM member WHERE rank < 5;
--> 14

-- A duplicate between two loads, far from either's start.
CREATE TABLE ticket (number text PRIMARY KEY);
INSERT INTO ticket SELECT 't' || 2 * n FROM generate_series(1, 20000) n;
INSERT INTO ticket SELECT 't' || CASE n WHEN 7777 THEN 30000 ELSE 2 * n + 1 END FROM generate_series(1, 20000) n;
--> ERROR 23505 ticket_pkey
INSERT INTO ticket SELECT 't' || 2 * n + 1 FROM generate_series(1, 20000) n;
SELECT count(*) FROM ticket WHERE number >= 't3' AND number < 't4';
--> 11111

-- A key that uses no column allows one row.
CREATE TABLE settings (theme text);
INSERT INTO settings VALUES ('dark');
CREATE UNIQUE INDEX ON settings ((true));
INSERT INTO settings VALUES ('light');
--> ERROR 23505

-- Keys that are equal without being identical.
CREATE TABLE odd (raw bytea, span interval, exact numeric, real float8);
INSERT INTO odd VALUES ('\x00', '1 month', 1.0, 0), ('\x0000', '30 days', 1.00, '-0'), ('\xff', NULL, 'NaN', 'NaN');
CREATE UNIQUE INDEX ON odd (span);
--> ERROR 23505
CREATE UNIQUE INDEX ON odd (exact);
--> ERROR 23505
CREATE UNIQUE INDEX ON odd (real);
--> ERROR 23505
CREATE UNIQUE INDEX ON odd (raw);
SELECT raw FROM odd WHERE raw > '\x00' ORDER BY raw DESC;
--> \xff
--> \x0000
