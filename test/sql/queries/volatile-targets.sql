-- A select list's volatile calls come after the sort, and stop at the limit.
CREATE SEQUENCE tickets;
CREATE TABLE guests AS SELECT n, -n AS rank FROM generate_series(1, 100) n;
--> (no rows)
SELECT n, nextval('tickets') FROM guests ORDER BY rank LIMIT 2;
--> 100|1
--> 99|2
SELECT n, nextval('tickets') FROM guests ORDER BY rank LIMIT 2 OFFSET 3;
--> 97|6
--> 96|7
SELECT nextval('tickets') FROM guests LIMIT 1;
--> 8
SELECT currval('tickets');
--> 8
SELECT nextval('tickets') AS ticket FROM guests ORDER BY ticket DESC LIMIT 1;
--> 108
