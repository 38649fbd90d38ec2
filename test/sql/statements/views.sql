create table t (a int, b text);
insert into t values (1, 'é'), (2, 'y');
create view v (n) as /* é */ select * from t where b <> 'y' -- why
;
create view w as with c as (select n from v) select c.n + d.n as total from c, c d;
select * from v, w, w again;
--> 1|é|2|2

-- A view keeps the tables, the columns and the literals that it was written with.
create schema other;
create table other.t (a int, b text);
set search_path = other, public;
select * from v;
--> 1|é
with t as (select 5, 'x') select * from v;
--> 1|é
reset search_path;
create view starred as select * from v;
create or replace view v (n) as select a, b, a * 2 as doubled from t;
select * from starred;
--> 1|é
--> 2|y
create view dated as select date '01/02/2003' as day;
set datestyle = 'ISO, DMY';
select * from dated;
--> 2003-01-02

create view v as select 1;
--> ERROR 42P07 relation "v" already exists
create or replace view v (n) as select a from t;
--> ERROR 42P16 cannot drop columns from view
create or replace view v (m) as select a, b, a as doubled from t;
--> ERROR 42P16 cannot change name of view column "n" to "m"
create or replace view v (n) as select a, b, 2.0 as doubled from t;
--> ERROR 42P16 cannot change data type of view column "doubled" from integer to numeric
create or replace view t as select 1;
--> ERROR 42809 "t" is not a view
create view twice as select 1 as a, 2 as a;
--> ERROR 42701 column "a" specified more than once
create view loop as select 1 as a;
create or replace view loop as select * from loop;
select * from loop;
--> ERROR 42P17 infinite recursion detected in rules for relation "loop"
truncate v;
--> ERROR 42809 "v" is not a table
drop table v;
--> ERROR 42809 "v" is not a table
drop table t;
--> ERROR 2BP01 cannot drop table t because other objects depend on it
drop view v, w;
--> ERROR 2BP01 cannot drop desired object(s) because other objects depend on them
drop table t cascade;
select * from w;
--> ERROR 42P01 relation "w" does not exist
