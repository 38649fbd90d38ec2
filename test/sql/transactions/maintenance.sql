CREATE TABLE t (id int PRIMARY KEY, v int);
CREATE VIEW w AS SELECT * FROM t;
CREATE SEQUENCE s;
INSERT INTO t SELECT i, i FROM generate_series(1, 30000) i;
DELETE FROM t WHERE id % 3 > 0;
UPDATE t SET v = 0 WHERE id <= 300;

VACUUM;
VACUUM FULL FREEZE VERBOSE ANALYZE t (v);
VACUUM (INDEX_CLEANUP auto, TRUNCATE off, PARALLEL 2, ANALYZE) t, w;
ANALYZE (VERBOSE, SKIP_LOCKED) t;
SELECT count(*), sum(v) FROM t;
--> 10000|149999850
SELECT * FROM t WHERE id IN (2, 3, 303);
--> 3|0
--> 303|303

VACUUM t (v);
--> ERROR 0A000 ANALYZE option must be specified
VACUUM (QUICKLY) t;
--> ERROR 42601 unrecognized VACUUM option "quickly"
ANALYZE (FULL) t;
--> ERROR 42601 unrecognized ANALYZE option "full"
VACUUM (PARALLEL 5000) t;
--> ERROR 42601 must be between 0 and 1024
ANALYZE t (missing);
--> ERROR 42703 column "missing" of relation "t" does not exist
ANALYZE t (v, v);
--> ERROR 42701 appears more than once
VACUUM missing;
--> ERROR 42P01
SELECT 1; VACUUM;
--> ERROR 25001 VACUUM cannot run inside a transaction block
BEGIN READ ONLY;
ANALYZE t;
VACUUM t;
--> ERROR 25001
ROLLBACK;

LOCK t;
--> ERROR 25P01 LOCK TABLE can only be used in transaction blocks
BEGIN;
LOCK TABLE ONLY t, w IN ROW EXCLUSIVE MODE;
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
LOCK s;
--> ERROR 42809 cannot lock relation "s"
ROLLBACK;
