CREATE FUNCTION fibonacci(n int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  IF n < 2 THEN RETURN n; END IF;
  RETURN fibonacci(n - 1) + fibonacci(n - 2);
END $$;
SELECT fibonacci(n) FROM generate_series(10, 12) n;
--> 55
--> 89
--> 144

CREATE FUNCTION grade(score int) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  IF score > 90 THEN RETURN 'high';
  ELSIF score IS NULL THEN RETURN 'none';
  ELSE
    CASE score / 10
      WHEN 5, 6 THEN
        CASE score WHEN 55 THEN RETURN 'middle'; ELSE NULL; END CASE;
      WHEN 7 THEN RETURN 'fair';
    END CASE;
  END IF;
END $$;
SELECT grade(95), grade(NULL), grade(55), grade(71);
--> high|none|middle|fair
SELECT grade(10);
--> ERROR 20000 case not found
SELECT grade(60);
--> ERROR 2F005 control reached end of function without RETURN

CREATE FUNCTION loops() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  trace text := '';
  n int DEFAULT 0;
BEGIN
  <<rows>>
  FOR i IN 1..3 LOOP
    FOR j IN REVERSE 6..1 BY 2 LOOP
      CONTINUE rows WHEN j < 3;
      EXIT rows WHEN i = 3;
      trace := trace || i || j || ' ';
    END LOOP;
  END LOOP rows;
  WHILE n < 5 LOOP
    n = n + 1;
    CONTINUE WHEN n % 2 = 0;
    trace := trace || n;
  END LOOP;
  <<skipped>>
  BEGIN
    LOOP EXIT skipped; END LOOP;
    trace := 'never';
  END;
  FOR i IN 2147483646..2147483647 LOOP n := i; END LOOP;
  FOR i IN 1..0 LOOP NULL; END LOOP;
  RETURN trace || ' ' || n || ' ' || found;
END $$;
SELECT loops();
--> 16 14 26 24 135 2147483647 false
DO $$ BEGIN FOR i IN 1..2 BY 0 LOOP END LOOP; END $$;
--> ERROR 22023 BY value of FOR loop must be greater than zero
DO $$ BEGIN FOR i IN 1..NULL LOOP END LOOP; END $$;
--> ERROR 22004 upper bound of FOR loop cannot be null

CREATE FUNCTION walk(a anyarray) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
  line a%TYPE;
  item text;
BEGIN
  FOREACH item IN ARRAY a LOOP RETURN NEXT item; END LOOP;
  FOREACH line SLICE 1 IN ARRAY a LOOP RETURN NEXT line; END LOOP;
END $$;
SELECT walk(ARRAY[[1, 2], [3, NULL]]);
--> 1
--> 2
--> 3
--> NULL
--> {1,2}
--> {3,NULL}
SELECT walk('{}'::int[]);
--> ERROR 2202E slice dimension (1) is out of the valid range 0..0
SELECT walk(NULL::int[]);
--> ERROR 22004 FOREACH expression must not be null

-- Scopes, labels and aliases.
CREATE FUNCTION scopes(x int, int) RETURNS text LANGUAGE plpgsql AS $$
<<top>>
DECLARE
  x int := x + 1;
  y ALIAS FOR $2;
  "Odd Name" CONSTANT text := 'q';
BEGIN
  DECLARE
    x int := x * 10;
  BEGIN
    top.x := top.x + 100;
    RETURN concat_ws(' ', scopes.x, top.x, x, y, "Odd Name");
  END;
END $$;
SELECT scopes(1, 5);
--> 1 102 20 5 q

-- Assignment casts, or goes through text.
CREATE FUNCTION casts() RETURNS text LANGUAGE plpgsql AS $$
DECLARE
  n int := '12';
  price numeric(4, 1) := 1.26;
  flag boolean := 1;
  day date := '2020-02-29';
  grid int[];
BEGIN
  n := n + 0.6;
  grid[2] := '5';
  grid[(SELECT 3)] := n;
  grid[4:5] := ARRAY[8, 9];
  RETURN concat_ws(' ', n, price, flag, day + 1, grid);
END $$;
SELECT casts();
--> 13 1.3 t 2020-03-01 [2:5]={5,13,8,9}
DO $$ DECLARE code varchar(2); BEGIN code := 'abc'; END $$;
--> ERROR 22001 value too long for type character varying(2)
DO $$ DECLARE n int NOT NULL := 1; BEGIN n := NULL; END $$;
--> ERROR 22004 null value cannot be assigned to variable "n" declared NOT NULL
DO $$ DECLARE n int; BEGIN n := generate_series(1, 2); END $$;
--> ERROR 21000 query returned more than one row
DO $$ DECLARE n int; BEGIN n := 1, 2; END $$;
--> ERROR 42601 assignment source returned 2 columns
CREATE DOMAIN positive AS int NOT NULL CHECK (VALUE > 0);
DO $$ DECLARE n positive := 1; BEGIN n := n - 1; END $$;
--> ERROR 23514 value for domain positive violates check constraint "positive_check"
DO $$ DECLARE n positive; BEGIN END $$;
--> ERROR 23502 domain positive does not allow null values

-- An array that is filled in place never changes its copies.
CREATE FUNCTION prefixes(OUT a int[], OUT earlier int[]) RETURNS SETOF record LANGUAGE plpgsql AS $$
BEGIN
  FOR i IN 1..4 LOOP
    a[i] := i;
    earlier := a;
    a[i - 1 + 1] := coalesce(a[i - 1], 0) + 10.4;
    RETURN NEXT;
    a[i / i] := -i;
  END LOOP;
END $$;
SELECT * FROM prefixes();
--> {10}|{1}
--> {-1,9}|{-1,2}
--> {-2,9,19}|{-2,9,3}
--> {-3,9,19,29}|{-3,9,19,4}

-- OUT parameters and $0.
CREATE FUNCTION split(whole text, OUT head text, INOUT rest text) LANGUAGE plpgsql AS $$
BEGIN
  head := left(whole, 1);
  rest := rest || substr(whole, 2);
END $$;
SELECT * FROM split('abc', '>');
--> a|>bc
CREATE FUNCTION doubled(anyelement) RETURNS anyelement LANGUAGE plpgsql AS $$
DECLARE result ALIAS FOR $0;
BEGIN result := $1 + $1; RETURN result; END $$;
SELECT doubled(2), doubled(1.5), doubled(interval '1 day');
--> 4|3.0|2 days

CREATE FUNCTION descend(n int) RETURNS int LANGUAGE plpgsql AS $$
BEGIN RETURN CASE WHEN n = 0 THEN 0 ELSE 1 + descend(n - 1) END; END $$;
SELECT descend(500);
--> 500
SELECT descend(-1);
--> ERROR 54001 stack depth limit exceeded

-- What the parser refuses.
DO $$ BEGIN x := 1; END $$;
--> ERROR 42601 "x" is not a known variable
DO $$ DECLARE x CONSTANT int := 1; BEGIN x := 2; END $$;
--> ERROR 22005 variable "x" is declared CONSTANT
DO $$ DECLARE x int; x int; BEGIN END $$;
--> ERROR 42601 duplicate declaration at or near "x"
DO $$ DECLARE x int NOT NULL; BEGIN END $$;
--> ERROR 22004 variable "x" must have a default value, since it's declared NOT NULL
DO $$ DECLARE x nothing; BEGIN END $$;
--> ERROR 42704 type "nothing" does not exist
DO $$ BEGIN EXIT; END $$;
--> ERROR 42601 EXIT cannot be used outside a loop, unless it has a label
DO $$ <<b>> BEGIN LOOP CONTINUE b; END LOOP; END $$;
--> ERROR 42601 block label "b" cannot be used in CONTINUE
DO $$ <<a>> BEGIN END b $$;
--> ERROR 42601 end label "b" differs from block's label "a"
DO $$ BEGIN IF true RETURN; END IF; END $$;
--> ERROR 42601 missing "THEN" at end of SQL expression
DO $$ BEGIN PERFORM 1 +; END $$;
--> ERROR 42601 syntax error at end of input
DO $$ BEGIN RETURN 1; END $$;
--> ERROR 42804 RETURN cannot have a parameter in function returning void
DO $$ BEGIN RETURN NEXT 1; END $$;
--> ERROR 42804 cannot use RETURN NEXT in a non-SETOF function
DO $$ BEGIN RAISE NOTICE '% %', 1; END $$;
--> ERROR 42601 too few parameters specified for RAISE
DO $$ BEGIN PERFORM 'open; END $$;
--> ERROR 42601 unterminated
DO $$ BEGIN NULL; $$;
--> ERROR 42601 syntax error at end of input
DO $$ $$;
--> ERROR 42601 syntax error at end of input
DO LANGUAGE sql 'SELECT 1';
--> ERROR 0A000 language "sql" does not support inline code execution
