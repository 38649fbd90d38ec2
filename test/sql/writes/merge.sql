create table stock (item int primary key, amount int not null default 0, note text, serial int generated always as identity);
create table moves (item int, delta int);
insert into stock (item, amount) values (1, 10), (2, 5), (3, 1), (4, 4);
insert into moves values (1, 5), (2, -5), (3, 0), (5, 7), (6, -1), (null, 0);

merge into stock s using moves m on s.item = m.item
when matched and m.delta = 0 then do nothing
when matched and s.amount + m.delta = 0 then delete
when matched then update set amount = amount + delta, note = 'moved'
when not matched and delta > 0 then insert (item, amount) values (item, delta)
when not matched then do nothing;
select * from stock;
--> 3|1|NULL|3
--> 4|4|NULL|4
--> 1|15|moved|1
--> 5|7|NULL|5

-- Only the chosen clause's values are computed.
merge into stock using (values (1, 0), (3, 2), (7, 0)) v (item, divisor) on stock.item = v.item
when matched and divisor <> 0 then update set amount = 100 / divisor
when not matched and divisor <> 0 then insert values (v.item, 100 / divisor)
when not matched then insert values (v.item, default, 'empty');
select * from stock;
--> 4|4|NULL|4
--> 1|15|moved|1
--> 5|7|NULL|5
--> 3|50|NULL|3
--> 7|0|empty|6

with wanted as (select generate_series(4, 8) as item)
merge into stock using wanted on wanted.item = stock.item
when matched and exists (select from moves where moves.item = stock.item)
  then update set (amount, note) = (select delta, 'again' from moves where moves.item = wanted.item)
when matched and stock.item = 99 then update set amount = (select delta from moves where stock.item > 0)
when not matched and item > 6 then insert (item, serial, amount) overriding system value values (item, 0, (select count(*) from stock));
select * from stock;
--> 4|4|NULL|4
--> 1|15|moved|1
--> 3|50|NULL|3
--> 7|0|empty|6
--> 5|7|again|5
--> 8|5|NULL|0

-- The source may be the target as it was, and a new row matches nothing.
merge into stock using stock old on stock.item = old.item + 1
when matched then update set amount = old.amount
when not matched then insert (item) values (old.item + 1);
select item, amount from stock;
--> 1|15
--> 3|50
--> 7|0
--> 5|4
--> 2|0
--> 4|50
--> 8|0
--> 6|0
--> 9|0
create table log (n int default 1);
merge into log using (values (1), (1)) v (n) on log.n = v.n when not matched then insert default values;
merge into log using (moves a join moves b using (item)) on false when not matched and item = 1 then insert values (a.delta + b.delta);
select * from log;
--> 1
--> 1
--> 10

merge into stock using (values (1), (1)) v (item) on stock.item = v.item when matched then update set amount = 0;
--> ERROR 21000 MERGE command cannot affect row a second time
merge into stock using (values (1), (1)) v (item) on stock.item = v.item when matched then delete;
--> ERROR 21000 MERGE command cannot affect row a second time
merge into stock using (values (1, true), (1, false)) v (item, go) on stock.item = v.item when matched and go then delete;
merge into stock using (values (20), (20)) v (item) on stock.item = v.item when not matched then insert values (item);
--> ERROR 23505 duplicate key value violates unique constraint "stock_pkey"
merge into stock using (values (3)) v (item) on stock.item = v.item when matched then update set amount = null;
--> ERROR 23502 null value in column "amount" of relation "stock" violates not-null constraint
select item, amount from stock;
--> 3|50
--> 7|0
--> 5|4
--> 2|0
--> 4|50
--> 8|0
--> 6|0
--> 9|0

merge into stock using moves on true when matched then delete when matched then do nothing;
--> ERROR 42601 unreachable WHEN clause specified after unconditional WHEN clause
merge into stock using stock on true when matched then delete;
--> ERROR 42712 name "stock" specified more than once
merge into stock using moves on true when not matched and stock.amount = 1 then do nothing;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "stock"
merge into stock using moves on true when not matched then insert values (amount);
--> ERROR 42703 column "amount" does not exist
merge into stock using moves on true when matched and count(*) > 1 then delete;
--> ERROR 42803 aggregate functions are not allowed in MERGE WHEN conditions
merge into stock using moves on true when matched and delta then delete;
--> ERROR 42804 argument of WHEN must be type boolean, not type integer
merge into stock using moves on true when matched then update set serial = 1;
--> ERROR 428C9 column "serial" can only be updated to DEFAULT
merge into stock using moves on true when not matched then insert (item, amount) values (1);
--> ERROR 42601 INSERT has more target columns than expressions
create view stock_view as select * from stock;
merge into stock_view using moves on true when matched then delete;
--> ERROR 0A000 cannot execute MERGE on relation "stock_view"

prepare put (int, int) as merge into stock using (select $1 as item) v on stock.item = v.item
when matched then update set amount = amount + $2 when not matched then insert values ($1, $2);
execute put(30, 1);
execute put(30, 2);
select amount from stock where item = 30;
--> 3
