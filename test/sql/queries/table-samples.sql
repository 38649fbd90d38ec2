CREATE TABLE readings AS SELECT generate_series(1, 50000) AS n;
--> (no rows)
SELECT count(*) BETWEEN 4500 AND 5500, avg(n) BETWEEN 23000 AND 27000 FROM readings TABLESAMPLE BERNOULLI (10) REPEATABLE (1);
--> t|t
SELECT count(*) BETWEEN 15000 AND 35000 FROM readings r TABLESAMPLE SYSTEM (50) REPEATABLE (0);
--> t
SELECT count(*) FROM readings TABLESAMPLE BERNOULLI (100);
--> 50000
SELECT count(*) FROM readings TABLESAMPLE SYSTEM (0);
--> 0

-- One seed gives one sample, and two seeds give independent ones.
SELECT n FROM readings TABLESAMPLE BERNOULLI (5) REPEATABLE (7) EXCEPT SELECT n FROM readings TABLESAMPLE BERNOULLI (5) REPEATABLE (7);
--> (no rows)
SELECT count(*) BETWEEN 350 AND 650 FROM readings a TABLESAMPLE BERNOULLI (10) REPEATABLE (1) JOIN readings b TABLESAMPLE BERNOULLI (10) REPEATABLE (2) USING (n);
--> t
SELECT count(*) < 2000 FROM readings a TABLESAMPLE BERNOULLI (10) JOIN readings b TABLESAMPLE BERNOULLI (10) USING (n);
--> t
SELECT share, count(n) FROM (VALUES (0), (100)) v(share) LEFT JOIN LATERAL (SELECT * FROM readings TABLESAMPLE BERNOULLI (share)) s ON true GROUP BY share;
--> 0|0
--> 100|50000
SELECT * FROM readings TABLESAMPLE BERNOULLI (100) WHERE n = 3 FOR UPDATE;
--> 3

SELECT * FROM readings TABLESAMPLE BERNOULLI (101);
--> ERROR 2202H sample percentage must be between 0 and 100
SELECT * FROM readings TABLESAMPLE BERNOULLI (NULL);
--> ERROR 2202H TABLESAMPLE parameter cannot be null
SELECT * FROM readings TABLESAMPLE BERNOULLI (1) REPEATABLE (NULL);
--> ERROR 2202G TABLESAMPLE REPEATABLE parameter cannot be null
SELECT * FROM readings TABLESAMPLE BERNOULLI (1, 2);
--> ERROR 2202H tablesample method bernoulli requires 1 argument, not 2
SELECT * FROM readings TABLESAMPLE hunch (1);
--> ERROR 42704 tablesample method hunch does not exist
WITH few AS (SELECT 1) SELECT * FROM few TABLESAMPLE SYSTEM (1);
--> ERROR 0A000 TABLESAMPLE clause can only be applied to tables and materialized views
