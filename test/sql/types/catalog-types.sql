CREATE SCHEMA other;
CREATE TABLE "Mixed Case" (id serial);
CREATE TABLE other.hidden (id int);
CREATE TYPE other.mood AS ENUM ('ok');
CREATE FUNCTION twice(int) RETURNS int LANGUAGE sql RETURN $1 * 2;

SELECT '"Mixed Case"'::regclass, 'OTHER.hidden'::regclass::text, '-'::regclass, 7::regclass, '{other.hidden}'::regclass[];
--> "Mixed Case"|other.hidden|-|7|{other.hidden}
SELECT 'hidden'::regclass;
--> ERROR 42P01 relation "hidden" does not exist
SELECT 'a.b.c.d'::regclass;
--> ERROR 42601
SELECT name::regclass FROM (VALUES ('other.hidden')) v(name);
--> other.hidden
SELECT 'other.hidden'::regclass = 'other.hidden'::regclass::oid::bigint::regclass, format('%s', 'other.hidden'::regclass);
--> t|other.hidden
SELECT 'int'::regtype, 'varchar(3)[]'::regtype, 'timestamptz'::regtype, 'other.mood[]'::regtype, 23::regtype, 'text'::regtype::oid;
--> integer|character varying[]|timestamp with time zone|other.mood[]|integer|25
SELECT 'missing'::regtype;
--> ERROR 42704 type "missing" does not exist
SELECT 'int, text'::regtype;
--> ERROR 42601
SELECT 'other'::regnamespace, 'postgres'::regrole, 'twice'::regproc, 'twice(int4)'::regprocedure;
--> other|postgres|twice|twice(integer)
SELECT 'twice(text)'::regprocedure;
--> ERROR 42883 function "twice(text)" does not exist
SELECT to_regclass('missing'), to_regclass('other.hidden'), to_regtype('missing'), to_regtype('int8'), to_regnamespace('missing'), to_regproc('missing');
--> NULL|other.hidden|NULL|bigint|NULL|NULL
SELECT format_type(1043, 14), format_type(1700, NULL), format_type(1042, -1), format_type(1042, NULL), format_type(1015, 7), format_type(1, 1);
--> character varying(10)|numeric|bpchar|character|character varying(3)[]|???
SELECT pg_typeof(1) = 'int4'::regtype, pg_typeof('ok'::other.mood), pg_typeof(pg_typeof(1)), pg_typeof(1.0)::text || '!', pg_typeof(NULL);
--> t|other.mood|regtype|numeric!|unknown
SELECT nextval('"Mixed Case_id_seq"'), nextval('"Mixed Case_id_seq"'::text), currval('"Mixed Case_id_seq"'::regclass::oid);
--> 1|2|2

-- What is stored is the OID, so the name follows the object.
CREATE TABLE watched (relation regclass PRIMARY KEY);
INSERT INTO watched VALUES ('other.hidden');
CREATE VIEW watching AS SELECT 'other.hidden'::regclass AS relation;
ALTER TABLE other.hidden RENAME TO shown;
SET search_path = public, other;
SELECT relation, relation::text, ARRAY[relation] FROM watched JOIN watching USING (relation);
--> shown|shown|{shown}
SELECT array_agg(relation), string_agg(relation::text, ',') FROM watched WHERE relation = 'shown'::regclass;
--> {shown}|shown
DROP TABLE shown;
--> ERROR 2BP01 cannot drop table shown because other objects depend on it

SELECT 'abc'::"char", ''::"char", '\101'::"char", 'é'::"char", 'é'::"char"::int, 65::"char", 'a'::"char" < '\377';
--> a||A|\303|-61|A|t
SELECT 128::"char";
--> ERROR 22003 "char" out of range
SELECT kind, kind::text || '!' FROM (VALUES ('r'::"char"), ('v'), ('S')) v(kind) WHERE kind IN ('r', 'S') ORDER BY kind;
--> S|S!
--> r|r!

SELECT 'a' < 'B' COLLATE "C", 'a' COLLATE "POSIX" < 'B', 'a'::text COLLATE "default";
--> f|f|a
SELECT 1 COLLATE "C";
--> ERROR 42804 collations are not supported by type integer
SELECT 'a' COLLATE "missing";
--> ERROR 42704 collation "missing" for encoding "UTF8" does not exist
SELECT 'a' COLLATE "C" < 'b' COLLATE "POSIX";
--> ERROR 42P21 collation mismatch between explicit collations "C" and "POSIX"
SELECT upper('é' COLLATE "C"), lower(('É' COLLATE "POSIX") || 'A'), initcap('éa bB' COLLATE "C"), upper('é' COLLATE "default");
--> é|Éa|éA Bb|É
SELECT 'É' ILIKE 'é' COLLATE "C", 'É' ILIKE 'é', 'A' COLLATE "C" NOT ILIKE 'a';
--> f|t|f
