CREATE SEQUENCE counter;
SELECT lastval();
--> ERROR 55000 lastval is not yet defined in this session
SELECT currval('counter');
--> ERROR 55000 currval of sequence "counter" is not yet defined in this session
SELECT nextval('counter'), nextval('counter'), currval('counter'), lastval();
--> 1|2|2|2
SELECT sum(nextval('counter')) FROM generate_series(1, 100);
--> 5250
SELECT nextval('public.' || 'counter'), nextval('counter'::regclass), nextval(NULL);
--> 103|104|NULL

-- No rollback takes a value back.
BEGIN;
SELECT nextval('counter');
--> 105
SELECT setval('counter', 200);
--> 200
ROLLBACK;
SELECT currval('counter'), nextval('counter');
--> 200|201
SELECT setval('counter', 50, false), currval('counter'), nextval('counter');
--> 50|201|50
SELECT setval('counter', 0);
--> ERROR 22003 setval: value 0 is out of bounds for sequence "counter" (1..9223372036854775807)

-- A restart can be rolled back.
BEGIN;
ALTER SEQUENCE counter RESTART WITH 7;
SELECT nextval('counter');
--> 7
ROLLBACK;
SELECT nextval('counter');
--> 51
ALTER SEQUENCE counter INCREMENT BY 10;
SELECT nextval('counter');
--> 61

CREATE SEQUENCE short AS smallint START 32766;
SELECT nextval('short'), nextval('short');
--> 32766|32767
SELECT nextval('short');
--> ERROR 2200H nextval: reached maximum value of sequence "short" (32767)
CREATE SEQUENCE down INCREMENT -2 MINVALUE -3 CYCLE;
SELECT nextval('down'), nextval('down'), nextval('down');
--> -1|-3|-1
CREATE SEQUENCE widest START 9223372036854775807;
SELECT nextval('widest');
--> 9223372036854775807
SELECT nextval('widest');
--> ERROR 2200H nextval: reached maximum value of sequence "widest" (9223372036854775807)
DROP SEQUENCE widest;
SELECT lastval();
--> ERROR 55000 lastval is not yet defined in this session

BEGIN READ ONLY;
SELECT currval('counter');
--> 61
SELECT nextval('counter');
--> ERROR 25006 cannot execute nextval() in a read-only transaction
ROLLBACK;
CREATE TEMPORARY SEQUENCE own;
BEGIN READ ONLY;
SELECT nextval('own');
--> 1
SELECT setval('counter', 1);
--> ERROR 25006 cannot execute setval() in a read-only transaction
ROLLBACK;

CREATE TABLE numbered (id serial, other bigint GENERATED ALWAYS AS IDENTITY (START 10), note text);
INSERT INTO numbered (note) VALUES ('a'), ('b') RETURNING *;
--> 1|10|a
--> 2|11|b
SELECT currval('numbered_id_seq'), lastval();
--> 2|11
SELECT nextval('numbered');
--> ERROR 42809 "numbered" is not a sequence
SELECT nextval('missing');
--> ERROR 42P01 relation "missing" does not exist
DISCARD SEQUENCES;
SELECT currval('numbered_id_seq');
--> ERROR 55000 currval of sequence "numbered_id_seq" is not yet defined in this session
SELECT nextval('counter');
--> 71
DISCARD ALL;
SELECT lastval();
--> ERROR 55000 lastval is not yet defined in this session
