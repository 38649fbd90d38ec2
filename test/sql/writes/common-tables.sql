create table live (id int primary key, n int);
create table archive (id int primary key, n int);
insert into live select n, n * 10 from generate_series(1, 6) n;

with moved as (delete from live where id <= 2 returning *) insert into archive select * from moved;
select * from archive;
--> 1|10
--> 2|20

-- Every part sees the tables as they were, and RETURNING is all that passes between them.
with raised (key, value) as (update live set n = n + 1 where id = 3 returning id, n)
select key, value, n from raised join live on id = key;
--> 3|31|30
with added as (insert into live values (7, 70)) select count(*) from live;
--> 4
select count(*) from live;
--> 5

-- A change is made once and whole, however often or little it is read.
with raised as (update live set n = n + 1 returning n) select count(*) from raised a, raised b;
--> 25
with raised as (update live set n = n + 1 returning n) select 1 from raised limit 0;
--> (no rows)
with raised as (update live set n = n + 1 returning n) select 1;
--> 1
select * from live;
--> 4|43
--> 5|53
--> 6|63
--> 3|34
--> 7|73

-- Of two changes to one row, only one is made.
with unread as (update live set n = -1 where id = 3) update live set n = 0 where id = 3 returning n;
--> 0
with gone as (delete from live where id = 4 returning id) update live set n = 0 where id in (select id from gone) returning id;
--> (no rows)
select * from live where id < 5;
--> 3|0

with updated as (update live set n = 1 where id = 8 returning id),
  inserted as (insert into live select 8, 1 where not exists (select from updated) returning id)
select 'updated', id from updated union all select 'inserted', id from inserted;
--> inserted|8
with first as (insert into live values (9, 0) returning id)
insert into live select id, 1 from first on conflict (id) do update set n = 2;
--> ERROR 21000 ON CONFLICT DO UPDATE command cannot affect row a second time

-- Foreign keys are checked when the whole statement is done.
create table parent (id int primary key);
create table child (id serial, parent int references parent);
with orphan as (insert into child (parent) values (1) returning parent) insert into parent select parent from orphan;
with fathers as (delete from parent returning id) delete from child where parent in (select id from fathers) returning id;
--> 1
with orphan as (insert into child (parent) values (2)) select 1;
--> ERROR 23503 insert or update on table "child" violates foreign key constraint "child_parent_fkey"

create table top (id int primary key);
create table middle (id int primary key references top on update cascade);
create table bottom (id int references middle);
insert into top values (1);
insert into middle values (1);
with renamed as (update top set id = 2 returning id) insert into bottom select id from renamed;
select * from middle join bottom using (id);
--> 2

-- A volatile query runs once for all the parts that read it.
create sequence numbers;
with keys as (select nextval('numbers')::int as id from generate_series(1, 3)),
  doubled as (select id, id * 2 as twice from keys),
  parents as (insert into parent select id from doubled)
insert into child (parent) select id from keys returning parent;
--> 1
--> 2
--> 3
with key as (select nextval('numbers') as id) update live set n = (select id from key) where id > 6 returning n, (select id from key);
--> 4|4
--> 4|4
with unread as (select nextval('numbers')) delete from live where false;
select nextval('numbers');
--> 5

with gone as (delete from archive returning *)
merge into live using gone on live.id = gone.id when not matched then insert values (id, n);
select id from live;
--> 5
--> 6
--> 3
--> 7
--> 8
--> 1
--> 2

create table copied as with gone as (delete from live where id > 7 returning id) select id * 2 as twice from gone;
select * from copied;
--> 16

with failing as (delete from live returning id) select 1 / (id - 5) from failing;
--> ERROR 22012 division by zero
select count(*) from live;
--> 6
with gone as (delete from live) select * from gone;
--> ERROR 0A000 WITH query "gone" does not have a RETURNING clause
select * from (with gone as (delete from live returning *) select * from gone) s;
--> ERROR 0A000 WITH clause containing a data-modifying statement must be at the top level
insert into archive with gone as (delete from live returning *) select * from gone;
--> ERROR 0A000 WITH clause containing a data-modifying statement must be at the top level
create view v as with gone as (delete from live returning *) select * from gone;
--> ERROR 0A000 views must not contain data-modifying statements in WITH
with recursive gone as (delete from live where id in (select id from gone) returning id) select 1;
--> ERROR 42P19 recursive query "gone" must not contain data-modifying statements
with m as (merge into live using archive on true when matched then delete) select 1;
--> ERROR 0A000 MERGE not supported in WITH query
begin read only;
with gone as (delete from live) select 1;
--> ERROR 25006 cannot execute SELECT in a read-only transaction
rollback;
