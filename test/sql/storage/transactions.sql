create table t (a int not null, b text);
insert into t values (1, 'one');

-- A statement doesn't read its own inserts, but the next one does.
begin;
insert into t select a + 1, b from t;
insert into t select a + 2, null from t;
select a, b from t order by a;
--> 1|one
--> 2|one
--> 3|NULL
--> 4|NULL
rollback;
select count(*) from t;
--> 1

insert into t values (5, 'five'), (null, 'none');
--> ERROR 23502 null value in column "a" of relation "t"
select count(*) from t;
--> 1

begin;
insert into t values (6, 'six');
truncate t;
insert into t values (7, 'seven');
select a from t;
--> 7
rollback;
select a from t;
--> 1

begin;
drop table t;
create table t (c date);
insert into t values ('2024-02-29');
select * from t;
--> 2024-02-29
rollback;
select * from t;
--> 1|one

begin;
truncate t;
insert into t values (8, 'eight');
commit;
select * from t;
--> 8|eight
