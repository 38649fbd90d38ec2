CREATE TABLE t (id int PRIMARY KEY, v text);

SAVEPOINT s;
--> ERROR 25P01 SAVEPOINT can only be used in transaction blocks
RELEASE s;
--> ERROR 25P01 RELEASE SAVEPOINT can only be used in transaction blocks
SELECT 1; ROLLBACK TO s;
--> ERROR 25P01 ROLLBACK TO SAVEPOINT can only be used in transaction blocks

-- A savepoint can be gone back to many times, and takes the later ones with it.
BEGIN;
INSERT INTO t VALUES (1, 'kept');
SAVEPOINT outer_one;
UPDATE t SET v = 'changed';
SAVEPOINT inner_one;
DELETE FROM t;
INSERT INTO t VALUES (1, 'again');
ROLLBACK TO inner_one;
SELECT * FROM t;
--> 1|changed
ROLLBACK TO outer_one;
INSERT INTO t VALUES (2, 'gone');
ROLLBACK TO outer_one;
SELECT * FROM t;
--> 1|kept
ROLLBACK TO inner_one;
--> ERROR 3B001 savepoint "inner_one" does not exist
ROLLBACK TO outer_one;
COMMIT;
SELECT * FROM t WHERE id = 1;
--> 1|kept

-- It is the way out of the aborted state.
BEGIN;
INSERT INTO t VALUES (2, 'before');
SAVEPOINT s;
INSERT INTO t VALUES (3, 'half'), (1, 'duplicate');
--> ERROR 23505
SELECT 1;
--> ERROR 25P02
RELEASE s;
--> ERROR 25P02
SAVEPOINT other;
--> ERROR 25P02
ROLLBACK TO s;
INSERT INTO t VALUES (3, 'after');
COMMIT;
SELECT v FROM t ORDER BY id;
--> kept
--> before
--> after

-- COMMIT in the aborted state rolls back what came before the savepoint too.
BEGIN;
DELETE FROM t;
SAVEPOINT s;
SELECT 1 / 0;
--> ERROR 22012
COMMIT;
SELECT count(*) FROM t;
--> 3

-- A name means its newest savepoint. What is released still goes with an earlier one.
BEGIN;
SAVEPOINT s;
DELETE FROM t WHERE id = 1;
SAVEPOINT s;
DELETE FROM t WHERE id = 2;
RELEASE s;
SELECT count(*) FROM t;
--> 1
ROLLBACK TO s;
SELECT count(*) FROM t;
--> 3
COMMIT;

-- Definitions, bulk loads and settings go back as well. Sequences don't.
CREATE SEQUENCE counter;
BEGIN;
SET lock_timeout = '5s';
SAVEPOINT s;
SET lock_timeout = '6s';
SELECT nextval('counter');
INSERT INTO t SELECT i, 'bulk' FROM generate_series(10, 50000) i;
CREATE TABLE u AS SELECT * FROM t;
TRUNCATE t;
DROP TABLE t;
ROLLBACK TO s;
INSERT INTO t VALUES (10, 'free again');
COMMIT;
SELECT count(*), current_setting('lock_timeout'), nextval('counter') FROM t;
--> 4|5s|2
SELECT * FROM u;
--> ERROR 42P01

-- A transaction's modes.
BEGIN;
SAVEPOINT s;
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
--> ERROR 25001 must not be called in a subtransaction
ROLLBACK TO s;
SET TRANSACTION READ ONLY;
DELETE FROM t;
--> ERROR 25006
ROLLBACK TO s;
SET TRANSACTION READ ONLY;
RELEASE s;
SHOW transaction_read_only;
--> off
ROLLBACK;
BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY;
SAVEPOINT s;
SET TRANSACTION READ WRITE;
--> ERROR 25001 cannot set transaction read-write mode inside a read-only transaction
ROLLBACK AND CHAIN;
SELECT current_setting('transaction_isolation'), current_setting('transaction_read_only');
--> serializable|on
ROLLBACK TO s;
--> ERROR 3B001
ROLLBACK;
