CREATE SEQUENCE up AS smallint START 32766;
CREATE SEQUENCE down INCREMENT -2 MINVALUE -3 CYCLE;
SELECT * FROM up;
--> 32766|0|f
SELECT nextval('up'), nextval('down') FROM generate_series(1, 2);
--> 32766|-1
--> 32767|-3
SELECT last_value, is_called FROM up;
--> 32767|t
SELECT nextval('down');
--> -1
SELECT nextval('up');
--> ERROR 2200H nextval: reached maximum value of sequence "up" (32767)

-- A change goes on from the current value, and a limit follows the type.
ALTER SEQUENCE up AS int INCREMENT 10;
SELECT nextval('up'), currval('u' || 'p');
--> 32777|32777
ALTER SEQUENCE up MAXVALUE 32770;
--> ERROR 22023 RESTART value (32777) cannot be greater than MAXVALUE (32770)
ALTER SEQUENCE up START 5;
SELECT nextval('up');
--> 32787
ALTER SEQUENCE up RESTART;
SELECT nextval('up');
--> 5
BEGIN;
ALTER SEQUENCE up RESTART 1000;
SELECT nextval('up');
--> 1000
ROLLBACK;
SELECT nextval('up');
--> 15
ALTER SEQUENCE IF EXISTS nope RESTART;
CREATE SEQUENCE IF NOT EXISTS up;
CREATE SEQUENCE up;
--> ERROR 42P07 relation "up" already exists
CREATE SEQUENCE bad INCREMENT 0;
--> ERROR 22023 INCREMENT must not be zero
CREATE SEQUENCE bad MINVALUE 5 MAXVALUE 5;
--> ERROR 22023 MINVALUE (5) must be less than MAXVALUE (5)
CREATE SEQUENCE bad START 0;
--> ERROR 22023 START value (0) cannot be less than MINVALUE (1)
CREATE SEQUENCE bad INCREMENT -1 START 1;
--> ERROR 22023 START value (1) cannot be greater than MAXVALUE (-1)
CREATE SEQUENCE bad AS smallint MAXVALUE 40000;
--> ERROR 22023 MAXVALUE (40000) is out of range for sequence data type smallint
CREATE SEQUENCE bad AS text;
--> ERROR 22023 sequence type must be smallint, integer, or bigint
CREATE SEQUENCE bad CACHE 0;
--> ERROR 22023 CACHE (0) must be greater than zero
CREATE SEQUENCE bad START 1 START 2;
--> ERROR 42601 conflicting or redundant options
CREATE SEQUENCE bad START 99999999999999999999;
--> ERROR 22003 value "99999999999999999999" is out of range for type bigint
CREATE SEQUENCE bad OWNED BY nobody;
--> ERROR 42601 invalid OWNED BY option
CREATE SEQUENCE bad OWNED BY up.last_value;
--> ERROR 42809 sequence cannot be owned by relation "up"

CREATE TABLE t (a int, b text, c timestamptz);
ALTER SEQUENCE t RESTART;
--> ERROR 42809 "t" is not a sequence
ALTER SEQUENCE up OWNED BY t.nope;
--> ERROR 42703 column "nope" of relation "t" does not exist
ALTER SEQUENCE up OWNED BY t.c;
ALTER SEQUENCE down OWNED BY t.c;
ALTER SEQUENCE down OWNED BY NONE;
INSERT INTO t VALUES (1, 'a'), (2, 'A'), (NULL, 'b'), (NULL, 'c');

-- An index is built over the rows that are there.
CREATE UNIQUE INDEX ON t (lower(b));
--> ERROR 23505 could not create unique index "t_lower_idx"
CREATE UNIQUE INDEX ON t (a) NULLS NOT DISTINCT;
--> ERROR 23505 could not create unique index "t_a_idx"
CREATE UNIQUE INDEX ON t (lower(b) text_pattern_ops DESC, (a % 2), ((a) + (1)) NULLS FIRST) INCLUDE (c) WHERE (a > 0) AND b <> 'z';
INSERT INTO t VALUES (1, 'A');
--> ERROR 23505 duplicate key value violates unique constraint "t_lower_expr_expr1_c_idx"
INSERT INTO t VALUES (7, 'z'), (7, 'z');
CREATE INDEX ON t ((a));
CREATE INDEX ON t USING hash (a);
CREATE INDEX CONCURRENTLY IF NOT EXISTS t_a_idx1 ON t (b);
DROP INDEX CONCURRENTLY t_a_idx;
REINDEX TABLE t;
REINDEX INDEX t_a_idx1;
SELECT b FROM t WHERE a = 2;
--> A
INSERT INTO t VALUES (1, 'A');
--> ERROR 23505 duplicate key value violates unique constraint "t_lower_expr_expr1_c_idx"
BEGIN;
CREATE INDEX CONCURRENTLY ON t (a);
--> ERROR 25001 CREATE INDEX CONCURRENTLY cannot run inside a transaction block
ROLLBACK;
CREATE INDEX t ON t (a);
--> ERROR 42P07 relation "t" already exists
CREATE INDEX ON t (nope);
--> ERROR 42703 column "nope" does not exist
CREATE INDEX ON up (last_value);
--> ERROR 42809 cannot create index on relation "up"
CREATE INDEX ON t ((c::date));
--> ERROR 42P17 functions in index expression must be marked IMMUTABLE
CREATE INDEX ON t (a) WHERE c > now();
--> ERROR 42P17 functions in index predicate must be marked IMMUTABLE
CREATE INDEX ON t ((SELECT 1));
--> ERROR 42601 syntax error at or near "SELECT"
CREATE INDEX ON t (((SELECT 1)));
--> ERROR 0A000 cannot use subquery in index expression
CREATE INDEX ON t (a text_ops);
--> ERROR 42804 operator class "text_ops" does not accept data type integer
CREATE INDEX ON t (a nope_ops);
--> ERROR 42704 operator class "nope_ops" does not exist for access method "btree"
CREATE INDEX ON t (a) INCLUDE ((a + 1));
--> ERROR 0A000 expressions are not supported in included columns
CREATE INDEX ON t USING nope (a);
--> ERROR 42704 access method "nope" does not exist
CREATE UNIQUE INDEX ON t USING hash (a);
--> ERROR 0A000 access method "hash" does not support unique indexes
CREATE INDEX ON t ((1 / (a - 1)));
--> ERROR 22012 division by zero
REINDEX INDEX t;
--> ERROR 42809 "t" is not an index

DROP TABLE t;
SELECT nextval('up');
--> ERROR 42P01 relation "up" does not exist
SELECT nextval('down');
--> -3
