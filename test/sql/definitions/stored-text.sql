-- Expressions are stored as their text, whatever they begin and end with.
CREATE TABLE t (
  a text DEFAULT $x$ it's, ) $x$,
  b text DEFAULT E'\'\\' CONSTRAINT named NOT NULL,
  c text DEFAULT U&'d!0061t' UESCAPE '!',
  d text DEFAULT 'one'
    'two' -- a comment, (
  , e interval DEFAULT interval '3' day,
  f timestamp DEFAULT timestamp without time zone '2020-01-02',
  g int DEFAULT OPERATOR(pg_catalog.-) 1 REFERENCES t (g) UNIQUE,
  h bool DEFAULT ((TRUE)),
  i numeric DEFAULT 1.::numeric(3, 1),
  j text DEFAULT U&'\00e9'
);
ALTER TABLE t ADD k text DEFAULT N'x', ADD l date, ALTER l SET DEFAULT (timestamptz '2020-01-01 23:00+00') AT TIME ZONE 'Asia/Tokyo', ADD m bool, ALTER m SET DEFAULT NOT (1, 2) > (1, 3);
CREATE UNIQUE INDEX ON t (pg_catalog.lower(a), COALESCE(b, ','), CAST(g AS bigint) DESC, (c COLLATE "C"), trim(BOTH FROM d), ((g) + (1))) WHERE (g, i) IS NOT NULL;
CREATE INDEX ON t (extract(year FROM f)) WHERE NOT h;
CREATE INDEX ON t (g) WHERE (t.g) IN (1, 2) /* the end */;
INSERT INTO t DEFAULT VALUES RETURNING *;
-->  it's, ) |'\|dat|onetwo|3 days|2020-01-02 00:00:00|-1|t|1.0|é|x|2020-01-02|t
SELECT g FROM t WHERE g = -1;
--> -1
CREATE VIEW "as" ("with") WITH (check_option = local) AS (SELECT g AS with FROM t WHERE g < 0);
CREATE VIEW public.as2 AS SELECT "with" FROM public.as WITH CASCADED CHECK OPTION;
CREATE OR REPLACE VIEW public.as WITH (check_option = local) AS SELECT g AS with FROM t WHERE g < 0;
CREATE VIEW listed AS WITH c AS (VALUES (1)) TABLE c;
SELECT * FROM as2, listed;
--> -1|1
UPDATE as2 SET "with" = 1;
--> ERROR 44000 new row violates check option for view "as"
CREATE VIEW bad AS SELECT count(*) FROM t WITH CHECK OPTION;
--> ERROR 0A000 WITH CHECK OPTION is supported only on automatically updatable views
ALTER VIEW listed SET (check_option = cascaded);
--> ERROR 0A000 WITH CHECK OPTION is supported only on automatically updatable views
ALTER VIEW "as" SET (check_option = sometimes);
--> ERROR 22023 invalid value for enum option "check_option": sometimes
ALTER VIEW "as" RESET (check_option);
UPDATE "as" SET "with" = NULL;
