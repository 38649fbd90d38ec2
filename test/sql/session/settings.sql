SET statement_timeout = '1.5min';
SHOW statement_timeout;
--> 90s
SET statement_timeout = '5 x';
--> ERROR 22023 invalid value for parameter "statement_timeout": "5 x"
SET statement_timeout = -1;
--> ERROR 22023 -1 ms is outside the valid range
SET statement_timeout = 1, 2;
--> ERROR 22023 takes only one argument
SET statement_timeout TO DEFAULT;
SHOW Statement_Timeout;
--> 0
SET row_security = maybe;
--> ERROR 22023 requires a Boolean value
SET server_version = 1;
--> ERROR 55P02
SET nothing = 1;
--> ERROR 42704
SET ROLE nobody;
--> ERROR 22023

SET datestyle = german;
SELECT current_setting('DateStyle'), date '2020-01-02';
--> German, DMY|02.01.2020
SET datestyle = iso, sql;
--> ERROR 22023
RESET datestyle;

SET TIME ZONE -7;
SELECT current_setting('TimeZone'), timestamptz '2020-01-01 12:00+00';
--> <-07>+07|2020-01-01 05:00:00-07
SET TIME ZONE INTERVAL '+02:30' HOUR TO MINUTE;
SHOW TIME ZONE;
--> <+02:30>-02:30
SET TIME ZONE 'europe/berlin';
SHOW TIME ZONE;
--> Europe/Berlin

SET search_path = A, "B c", '$user', 'x,y', public;
SHOW search_path;
--> a, "B c", "$user", "x,y", public
CREATE SCHEMA "B c";
SELECT current_schema();
--> B c
SELECT set_config('search_path', 'a b', false);
--> ERROR 22023

-- Changes end with a rollback, and local ones with the transaction.
SET app.level = 1;
BEGIN;
SET app.level = 2;
ROLLBACK;
SHOW app.level;
--> 1
BEGIN;
SET app.level = 3;
SET LOCAL app.level = 4;
SET app.other = 5;
SHOW app.level;
--> 4
COMMIT;
SELECT current_setting('app.level'), current_setting('app.other');
--> 3|5
SET app.level = 6; SELECT 1 / 0;
--> ERROR 22012
SELECT set_config('app.level', '7', true);
--> 7
SHOW app.level;
--> 3
RESET ALL;
SELECT current_setting('app.level'), current_setting('app.unknown', true);
--> |NULL

-- The start of a pg_dump script.
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE t (a int);
--> ERROR 3F000
