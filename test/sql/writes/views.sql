create table t (id serial primary key, hidden text default 'default', n int, kind text default 'a');
create view a (key, number, tenfold) as select id, n, n * 10, n as again from t x where x.kind = 'a' order by n;
insert into t (n, kind) values (1, 'a'), (2, 'b');

insert into a (number) values (3), (4) returning *;
--> 3|3|30|3
--> 4|4|40|4
insert into a values (default, 5) returning key, tenfold;
--> 5|50
update a set number = tenfold + 1 where again < 3 returning *;
--> 1|11|110|11
update a v set again = s.n from (values (30, 6)) s (old, n) where v.tenfold = s.old returning v.*, s.old;
--> 3|6|60|6|30
delete from a where tenfold = 40 or number = 2 returning *;
--> 4|4|40|4
insert into a values (1, 7) on conflict (key) do update set number = excluded.tenfold + a.tenfold returning *;
--> 1|180|1800|180
select * from t;
--> 2|default|2|b
--> 5|default|5|a
--> 3|default|6|a
--> 1|default|180|a

create view small as select number as m, key, -tenfold as negative from a where number < 10;
update small set m = negative returning *;
--> -50|5|500
--> -60|3|600
insert into small values (50) returning *;
--> 50|6|-500
delete from small where m < -55 returning key;
--> 3
select * from t;
--> 2|default|2|b
--> 1|default|180|a
--> 5|default|-50|a
--> 6|default|50|a

insert into a (tenfold) values (1);
--> ERROR 0A000 cannot insert into column "tenfold" of view "a"
update a set tenfold = 1;
--> ERROR 0A000 cannot update column "tenfold" of view "a"
update a set number = 1, again = 2;
--> ERROR 42601 multiple assignments to same column "n"
insert into a (number, again) values (1, 2);
--> ERROR 42601 multiple assignments to same column "n"
update a set hidden = 'x';
--> ERROR 42703 column "hidden" of relation "a" does not exist

-- A view keeps its meaning when its table changes.
alter table t rename column n to renamed;
alter table t drop column hidden;
alter table t add column extra int default 8;
insert into small values (9) returning *;
--> 9|7|-90
select * from t where renamed = 9;
--> 7|9|a|8

create table c (n int);
create view positive as select n from c where n > 0;
create view local_even as select n from positive where n % 2 = 0 with local check option;
create view cascaded_even as select n from positive where n % 2 = 0 with check option;
create view above as select n from cascaded_even where n < 100;
insert into positive values (-1);
insert into local_even values (-2), (2);
insert into local_even values (1);
--> ERROR 44000 new row violates check option for view "local_even"
insert into local_even values (null);
--> ERROR 44000 new row violates check option for view "local_even"
insert into cascaded_even values (-2);
--> ERROR 44000 new row violates check option for view "positive"
insert into cascaded_even select generate_series(4, 5);
--> ERROR 44000 new row violates check option for view "cascaded_even"
insert into above values (200);
insert into above values (201);
--> ERROR 44000 new row violates check option for view "cascaded_even"
update cascaded_even set n = n + 1;
--> ERROR 44000 new row violates check option for view "cascaded_even"
update cascaded_even set n = n + 2 returning n;
--> 4
--> 202
create table allowed (n int);
insert into allowed values (7);
create view listed as select n from c where n in (select n from allowed) with check option;
insert into listed values (7);
insert into listed values (8);
--> ERROR 44000 new row violates check option for view "listed"
select * from c;
--> -1
--> -2
--> 4
--> 202
--> 7

create view counted as select count(*) as n from c;
create view unique_values as select distinct n from c;
create view joined as select c.n from c, allowed;
create view first_rows as select n from c limit 1;
create view constants as select 1 as one from c where n < 0;
create view over_counted as select n from counted;
insert into counted values (1);
--> ERROR 55000 cannot insert into view "counted"
update unique_values set n = 1;
--> ERROR 55000 cannot update view "unique_values"
delete from joined;
--> ERROR 55000 cannot delete from view "joined"
delete from first_rows;
--> ERROR 55000 cannot delete from view "first_rows"
update constants set one = 2;
--> ERROR 55000 cannot update view "constants"
delete from over_counted;
--> ERROR 55000 cannot delete from view "counted"
delete from constants returning one;
--> 1
--> 1
