create table t (id int, kind text, amount int);
insert into t
  select n, case when n % 1000 = 7 then 'bad' else (n % 5)::text end, n % 10
  from generate_series(1, 20000) n;

-- No expression is evaluated for a deleted row, nor for its entry in a dictionary.
delete from t where kind = 'bad' or amount = 0;
select count(*), sum(kind::int), sum(100 / amount) from t;
--> 17980|39960|561720
select count(*) from t where kind::int = 3 and 100 / amount > 20;
--> 2000
vacuum t;
select count(*), sum(kind::int), sum(100 / amount) from t where id > 0;
--> 17980|39960|561720

-- A row is updated once, although its new version is stored ahead of the scan.
update t set id = id + 20000 where amount = 1;
select count(*), min(id), max(id) from t where amount = 1;
--> 2000|20001|39991
select count(*) from t where id between 1 and 11;
--> 7

-- Rows from before a column was added read as its default of that time.
alter table t add column label text default 'old', add column price numeric default 1.50;
alter table t alter column label set default 'new';
insert into t (id, price) values (-1, 2);
update t set price = null where id = 2;
select label, price, count(*) from t group by label, price order by label, price;
--> new|2|1
--> old|1.50|17979
--> old|NULL|1
select count(*) from t where price >= 1.5 and label = 'old';
--> 17979

-- A column that is rolled back leaves nothing for the next one to find.
begin;
alter table t add column extra text;
update t set extra = 'undone' where id < 100;
rollback;
alter table t add column extra int default 4;
alter table t drop column kind;
vacuum full t;
select count(*), sum(extra), sum(amount) from t;
--> 17981|71924|89860
select * from t where id in (-1, 2, 3) order by id;
--> -1|NULL|new|2|4
--> 2|2|old|NULL|4
--> 3|3|old|1.50|4

delete from t;
vacuum t;
insert into t (id) values (1);
select id, label from t;
--> 1|new
