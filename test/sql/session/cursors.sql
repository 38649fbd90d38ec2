CREATE TABLE stock (id int PRIMARY KEY, amount int);
INSERT INTO stock SELECT n, n * 10 FROM generate_series(1, 5) n;
DECLARE outside CURSOR FOR SELECT 1;
--> ERROR 25P01 DECLARE CURSOR can only be used in transaction blocks

BEGIN;
DECLARE c SCROLL CURSOR FOR SELECT id FROM stock ORDER BY id;
-- It reads the rows as they were when it was declared.
DELETE FROM stock WHERE id = 2;
FETCH 0 FROM c;
--> (no rows)
FETCH 2 FROM c;
--> 1
--> 2
FETCH 0 FROM c;
--> 2
FETCH PRIOR FROM c;
--> 1
FETCH PRIOR FROM c;
--> (no rows)
FETCH LAST FROM c;
--> 5
FETCH RELATIVE -2 FROM c;
--> 3
FETCH ALL FROM c;
--> 4
--> 5
FETCH RELATIVE -1 FROM c;
--> 5
FETCH ABSOLUTE 9 FROM c;
--> (no rows)
FETCH BACKWARD 1 FROM c;
--> 5
FETCH ABSOLUTE -9 FROM c;
--> (no rows)
MOVE 3 IN c;
FETCH FORWARD -1 FROM c;
--> 2
MOVE BACKWARD ALL IN c;
FETCH c;
--> 1
DECLARE c CURSOR FOR SELECT 1;
--> ERROR 42P03 cursor "c" already exists
ROLLBACK;
FETCH c;
--> ERROR 34000 cursor "c" does not exist

-- Across batches.
BEGIN;
DECLARE long CURSOR FOR SELECT n, 'row ' || n FROM generate_series(1, 30000) n;
MOVE 8191 IN long;
FETCH 2 FROM long;
--> 8192|row 8192
--> 8193|row 8193
FETCH ABSOLUTE -2 FROM long;
--> 29999|row 29999
FETCH ABSOLUTE 7 FROM long;
--> 7|row 7
DECLARE onward NO SCROLL CURSOR FOR SELECT n FROM generate_series(1, 30000) n;
FETCH RELATIVE 20000 FROM onward;
--> 20000
FETCH PRIOR FROM onward;
--> ERROR 55000 cursor can only scan forward
ROLLBACK;

-- A held cursor outlives its commit, its table and later rollbacks, but not its own rollback.
BEGIN;
CREATE TABLE brief AS SELECT generate_series(1, 3) AS n;
--> (no rows)
DECLARE held CURSOR WITH HOLD FOR SELECT n FROM brief;
FETCH held;
--> 1
SAVEPOINT before;
DROP TABLE brief;
--> ERROR 55006 cannot DROP TABLE "brief" because it is being used by active queries in this session
ROLLBACK TO before;
COMMIT;
DROP TABLE brief;
BEGIN;
FETCH held;
--> 2
DECLARE lost CURSOR WITH HOLD FOR SELECT 1;
ROLLBACK;
FETCH held;
--> 3
FETCH FIRST FROM held;
--> 1
SELECT name, statement LIKE '%FROM brief%', is_holdable, is_binary FROM pg_cursors;
--> held|t|t|f
FETCH lost;
--> ERROR 34000 cursor "lost" does not exist
CLOSE held;
CLOSE held;
--> ERROR 34000 cursor "held" does not exist
BEGIN;
DECLARE failing CURSOR WITH HOLD FOR SELECT 1 / (id - 3) FROM stock;
COMMIT;
--> ERROR 22012 division by zero
FETCH failing;
--> ERROR 34000 cursor "failing" does not exist

-- A stable function sees what the declaration saw, and a volatile one what is there at the fetch.
CREATE FUNCTION stable_count() RETURNS bigint STABLE LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT count(*) FROM stock); END';
CREATE FUNCTION volatile_count() RETURNS bigint LANGUAGE plpgsql AS 'BEGIN RETURN (SELECT count(*) FROM stock); END';
BEGIN;
DECLARE counts CURSOR FOR SELECT stable_count(), volatile_count();
DELETE FROM stock WHERE id = 1;
FETCH counts;
--> 5|4
SELECT count(*) FROM stock;
--> 4
ROLLBACK;

-- A cursor that has failed stays so.
BEGIN;
DECLARE failing CURSOR FOR SELECT 1 / (id - 1) FROM stock;
SAVEPOINT before;
FETCH failing;
--> ERROR 22012 division by zero
ROLLBACK TO before;
FETCH failing;
--> ERROR 55000 portal "failing" cannot be run
ROLLBACK;

-- WHERE CURRENT OF follows the row through its updates.
BEGIN;
DECLARE c CURSOR FOR SELECT amount FROM stock WHERE amount > 10;
FETCH c;
--> 20
UPDATE stock SET amount = amount + 1 WHERE CURRENT OF c RETURNING *;
--> 2|21
UPDATE stock SET amount = amount + 1 WHERE CURRENT OF c RETURNING *;
--> 2|22
FETCH c;
--> 30
DELETE FROM stock WHERE CURRENT OF c RETURNING *;
--> 3|30
DELETE FROM stock WHERE CURRENT OF c RETURNING *;
--> (no rows)
DECLARE locking CURSOR FOR SELECT a.id FROM stock a JOIN stock b ON b.id = a.id - 1 ORDER BY a.id DESC FOR UPDATE OF a;
FETCH locking;
--> 5
UPDATE stock SET amount = 0 WHERE CURRENT OF locking RETURNING *;
--> 5|0
MOVE ALL IN locking;
UPDATE stock SET amount = 0 WHERE CURRENT OF locking;
--> ERROR 24000 cursor "locking" is not positioned on a row
ROLLBACK;
BEGIN;
DECLARE c CURSOR FOR SELECT count(*) FROM stock;
FETCH c;
--> 5
DELETE FROM stock WHERE CURRENT OF c;
--> ERROR 24000 cursor "c" is not a simply updatable scan of table "stock"
ROLLBACK;
DELETE FROM stock WHERE CURRENT OF nothing;
--> ERROR 34000 cursor "nothing" does not exist
DECLARE c CURSOR WITH HOLD FOR SELECT * FROM stock FOR SHARE;
--> ERROR 0A000 DECLARE CURSOR WITH HOLD ... FOR SHARE is not supported
DECLARE c SCROLL NO SCROLL CURSOR WITH HOLD FOR SELECT 1;
--> ERROR 42P11 cannot specify both SCROLL and NO SCROLL
DECLARE c CURSOR WITH HOLD FOR WITH gone AS (DELETE FROM stock RETURNING id) SELECT * FROM gone;
--> ERROR 0A000 DECLARE CURSOR must not contain data-modifying statements in WITH
