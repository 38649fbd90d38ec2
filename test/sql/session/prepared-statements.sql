CREATE TABLE t (a int, b text);
PREPARE put (int) AS INSERT INTO t VALUES ($1, $2);
PREPARE get AS SELECT * FROM t WHERE a = $1;
EXECUTE put (1 + 1, 'two');
EXECUTE get ('2');
--> 2|two
EXPLAIN ANALYZE EXECUTE put (3, NULL);
EXPLAIN EXECUTE put (3, 'not run');
EXECUTE get (3);
--> 3|NULL
EXECUTE get;
--> ERROR 42601 wrong number of parameters
PREPARE get AS SELECT 1;
--> ERROR 42P05
PREPARE bad AS SELECT nothing;
--> ERROR 42703

-- A statement follows the catalog and the search path, as long as its result keeps its type.
CREATE SCHEMA other;
CREATE TABLE other.t (a int, b text);
SET search_path = other;
EXECUTE put (2, 'other');
EXECUTE get (2);
--> 2|other
DROP TABLE t;
EXECUTE get (2);
--> ERROR 42P01
CREATE TABLE t (a bigint, b text);
EXECUTE get (2);
--> ERROR 0A000 cached plan must not change result type
RESET search_path;
EXECUTE get (2);
--> 2|two

DEALLOCATE get;
EXECUTE get (2);
--> ERROR 26000
DEALLOCATE get;
--> ERROR 26000
SET search_path = other;
DISCARD ALL;
EXECUTE put (4, 'gone');
--> ERROR 26000
SHOW search_path;
--> "$user", public

-- The session's statements can be listed.
DEALLOCATE ALL;
PREPARE listed(date) AS SELECT $1, $2 + 1;
SELECT name, statement, parameter_types, from_sql FROM pg_prepared_statements;
--> listed|PREPARE listed(date) AS SELECT $1, $2 + 1;|{date,integer}|t
