create table t (id int primary key, tag text);
insert into t select n, chr(97 + n % 3) from generate_series(1, 12) n;
create table doomed (id int, reason text);
insert into doomed values (2, 'twice'), (2, 'twice'), (3, 'once'), (99, 'absent'), (null, 'unknown');

delete from t where id = 1 returning *;
--> 1|b
delete from t where id = 1 returning *;
--> (no rows)
delete from t where null;
delete from t using doomed where doomed.id = t.id returning t.id, reason;
--> 2|twice
--> 3|once
delete from t where id not in (select id from doomed) returning id;
--> (no rows)
delete from t x where exists (select from t where t.tag = x.tag and t.id > x.id + 3) returning id;
--> 4
--> 5
--> 6
delete from t using t other where other.tag = t.tag and other.id < t.id and t.tag = 'a' returning t.id, other.id;
--> 12|9
with last as (select max(id) as id from t) delete from t using last where t.id = last.id returning *;
--> 11|c|11
select * from t;
--> 7|b
--> 8|c
--> 9|a
--> 10|b

-- A deleted key is free at once, and comes back with a rollback.
begin;
delete from t where id = 7;
insert into t values (7, 'new');
delete from t where id = 7 returning tag;
--> new
rollback;
select * from t where id = 7;
--> 7|b

delete from t where 1 / (id - 9) = 0;
--> ERROR 22012 division by zero
delete from t using t;
--> ERROR 42712 table name "t" specified more than once
delete from t where z = 1;
--> ERROR 42703 column "z" does not exist
select count(*) from t;
--> 4
delete from t;
select count(*) from t;
--> 0

-- Rows of sealed groups go like any others.
create table big as select n, n % 10 as digit from generate_series(1, 30000) n;
delete from big where digit = 3;
update big set digit = 3 where n % 100 = 4;
select count(*), count(*) filter (where digit = 3), sum(n) from big;
--> 27000|300|405021000

begin read only;
delete from big where false;
--> ERROR 25006 cannot execute DELETE in a read-only transaction
rollback;
create temporary table scratch (n int);
begin read only;
insert into scratch values (1), (2);
delete from scratch where n = 1 returning n;
--> 1
commit;
