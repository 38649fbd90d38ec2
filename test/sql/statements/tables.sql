create table t (a int);
create table if not exists t (b text);
create table copied (n) as select 1, 'a' as label;
create table empty as select 1 as n with no data;
select 2 as n into selected;
select n, label from copied union all select n, null from empty union all select n, null from selected;
--> 1|a
--> 2|NULL
analyze t (a);

create table t (a int);
--> ERROR 42P07 relation "t" already exists
create table u (a int, a text);
--> ERROR 42701 column "a" specified more than once
create table u (a int null not null);
--> ERROR 42601 conflicting NULL/NOT NULL declarations for column "a" of table "u"
create table u (a int default 1 default 2);
--> ERROR 42601 multiple default values specified for column "a" of table "u"
create table u (a int default 'x');
--> ERROR 22P02 invalid input syntax for type integer: "x"
create table u (a int default true);
--> ERROR 42804 column "a" is of type integer but default expression is of type boolean
create table u (a int, b int default a);
--> ERROR 0A000 cannot use column reference in DEFAULT expression
create table u (a int default (select 1));
--> ERROR 0A000 cannot use subquery in DEFAULT expression
create table u (a varchar(0));
--> ERROR 22023 length for type varchar must be at least 1
create table u (a, b) as select 1;
--> ERROR 42601 too many column names were specified
analyze t (z);
--> ERROR 42703 column "z" of relation "t" does not exist
drop table t, missing;
--> ERROR 42P01 table "missing" does not exist
drop table if exists t, missing, nowhere.t;
select * from t;
--> ERROR 42P01 relation "t" does not exist

create schema s;
create table s.t (a int);
insert into s.t values (1);
select * from t;
--> ERROR 42P01 relation "t" does not exist
set search_path = s, public;
select * from t;
--> 1
create schema s;
--> ERROR 42P06 schema "s" already exists
create schema pg_mine;
--> ERROR 42939 unacceptable schema name "pg_mine"
create table nowhere.t (a int);
--> ERROR 3F000 schema "nowhere" does not exist
drop schema s;
--> ERROR 2BP01 cannot drop schema s because other objects depend on it
drop schema s cascade;
select * from s.t;
--> ERROR 42P01 relation "s.t" does not exist
