CREATE TABLE entries (n int);
CREATE PROCEDURE note(n int DEFAULT 0) LANGUAGE sql AS 'INSERT INTO entries VALUES (n)';
CALL note();
CALL note(n => 1 + 1);
SELECT note(1);
--> ERROR 42809 note(integer) is a procedure
CALL random();
--> ERROR 42809 random() is not a procedure
CALL note('a', 'b');
--> ERROR 42883 procedure note(unknown, unknown) does not exist
CALL note((SELECT 1));
--> ERROR 0A000 cannot use subquery in CALL argument
CALL note(sum(1));
--> ERROR 42803 aggregate functions are not allowed in CALL arguments

-- Outputs come back as a row, or go to variables.
CREATE PROCEDURE divide(a int, INOUT b int, OUT rest int) LANGUAGE plpgsql AS $$
BEGIN rest := a % b; b := a / b; END $$;
CALL divide(17, 5, NULL);
--> 3|2
CREATE PROCEDURE total(OUT sum bigint) LANGUAGE sql AS 'SELECT sum(n) FROM entries';
CALL total(NULL);
--> 2
DO $$
DECLARE x int := 4; y numeric;
BEGIN
  CALL divide(rest => x, a => 23, b => x);
  CALL divide(9, x, x);
  CALL note(x);
END $$;
DO $$ DECLARE x int; BEGIN CALL divide(1, 2, x); END $$;
--> ERROR 42601 procedure parameter "b" is an output parameter but corresponding argument is not
SELECT n FROM entries;
--> 0
--> 2
--> 0
DROP PROCEDURE divide(int, int, int);
DROP FUNCTION note(int);
--> ERROR 42809 note(integer) is not a function

-- Transactions.
TRUNCATE entries;
CREATE PROCEDURE fill(last int) LANGUAGE plpgsql AS $$
BEGIN
  FOR i IN 1..last LOOP
    INSERT INTO entries VALUES (i);
    IF i % 2 = 0 THEN COMMIT; ELSE ROLLBACK; END IF;
  END LOOP;
  INSERT INTO entries VALUES (100 / (last - 4));
END $$;
CALL fill(4);
--> ERROR 22012 division by zero
SELECT n FROM entries;
--> 2
--> 4
DO $$ BEGIN CALL fill(2); END $$;
SELECT n FROM entries;
--> 2
--> 4
--> 2
--> -50
BEGIN;
CALL fill(2);
--> ERROR 2D000 invalid transaction termination
ROLLBACK;
CREATE FUNCTION through() RETURNS void LANGUAGE plpgsql AS $$ BEGIN CALL fill(2); END $$;
SELECT through();
--> ERROR 2D000 invalid transaction termination
DO $$ BEGIN EXECUTE 'CALL fill(2)'; END $$;
--> ERROR 2D000 invalid transaction termination
DO $$ BEGIN COMMIT; EXCEPTION WHEN division_by_zero THEN NULL; END $$;
--> ERROR 2D000 cannot commit while a subtransaction is active

-- Loops go on across the ends of transactions.
TRUNCATE entries;
INSERT INTO entries SELECT generate_series(1, 5000);
DO $$
DECLARE r record; few CURSOR FOR SELECT n FROM entries WHERE n < 0;
BEGIN
  FOR r IN SELECT n FROM entries LOOP
    CONTINUE WHEN r.n % 1000 <> 0;
    INSERT INTO entries VALUES (-r.n);
    COMMIT;
  END LOOP;
  FOR s IN few LOOP
    DELETE FROM entries WHERE n = s.n;
    IF s.n < -3000 THEN COMMIT; ELSE ROLLBACK; END IF;
  END LOOP;
END $$;
SELECT n FROM entries WHERE n < 0;
--> -1000
--> -2000
--> -3000
DO $$
BEGIN
  COMMIT;
  SET TRANSACTION ISOLATION LEVEL REPEATABLE READ;
  COMMIT AND CHAIN;
  RAISE '%', current_setting('transaction_isolation');
END $$;
--> ERROR P0001 repeatable read
