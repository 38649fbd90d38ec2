-- Loads that are sealed as row groups, and so checked in bulk.
CREATE TABLE parents (id int PRIMARY KEY);
INSERT INTO parents SELECT generate_series(1, 5000);
INSERT INTO parents SELECT generate_series(5000, 12000);
--> ERROR 23505 violates unique constraint "parents_pkey"
INSERT INTO parents SELECT least(n, 11999) FROM generate_series(6000, 12000) n;
--> ERROR 23505 violates unique constraint "parents_pkey"
INSERT INTO parents VALUES (2500);
--> ERROR 23505 violates unique constraint "parents_pkey"

CREATE TABLE facts (
  id bigserial PRIMARY KEY,
  parent int REFERENCES parents ON DELETE CASCADE,
  amount int NOT NULL CHECK (amount <> 7777),
  label text GENERATED ALWAYS AS ('#' || amount::text) STORED,
  code int UNIQUE
);
INSERT INTO facts (parent, amount) SELECT 1, nullif(n, 6000) FROM generate_series(1, 7000) n;
--> ERROR 23502 violates not-null constraint
INSERT INTO facts (parent, amount) SELECT 1, nullif(n, 8000) FROM generate_series(1, 9000) n;
--> ERROR 23514 violates check constraint "facts_amount_check"
INSERT INTO facts (parent, amount) SELECT n, 1 FROM generate_series(1, 9000) n;
--> ERROR 23503 violates foreign key constraint "facts_parent_fkey"
INSERT INTO facts (parent, amount) SELECT nullif(n % 5000, 0), -n FROM generate_series(1, 20000) n;
SELECT count(*), count(parent), count(DISTINCT label), max(label) FROM facts;
--> 20000|19996|20000|#-9999
DELETE FROM parents WHERE id > 4990;
DELETE FROM parents WHERE id > 100;
SELECT count(*), max(parent) FROM facts;
--> 404|100

-- Dead versions hold no key.
BEGIN;
INSERT INTO parents SELECT generate_series(101, 6000);
DELETE FROM parents WHERE id > 100;
INSERT INTO parents SELECT generate_series(101, 6000);
ROLLBACK;
INSERT INTO parents SELECT generate_series(101, 6000);

-- Rows of one load may reference each other.
CREATE TABLE chain (id int PRIMARY KEY, next int REFERENCES chain);
INSERT INTO chain SELECT n, n + 1 FROM generate_series(1, 6000) n;
--> ERROR 23503 violates foreign key constraint "chain_next_fkey"
INSERT INTO chain SELECT n, n % 6000 + 1 FROM generate_series(1, 6000) n;

CREATE TABLE late (
  id int UNIQUE DEFERRABLE INITIALLY DEFERRED,
  parent int REFERENCES parents DEFERRABLE INITIALLY DEFERRED
);
BEGIN;
INSERT INTO late SELECT n, n FROM generate_series(1, 6001) n;
UPDATE late SET id = 0 WHERE id = 6001;
COMMIT;
--> ERROR 23503 violates foreign key constraint "late_parent_fkey"
BEGIN;
INSERT INTO late SELECT least(n, 5999), n FROM generate_series(1, 6000) n;
COMMIT;
--> ERROR 23505 violates unique constraint "late_id_key"
BEGIN;
INSERT INTO late SELECT least(n, 6000), n FROM generate_series(1, 6002) n;
DELETE FROM late WHERE parent = 6002;
UPDATE late SET id = 0 WHERE parent = 6001;
INSERT INTO parents VALUES (6001);
COMMIT;
SELECT count(*) FROM late;
--> 6001
