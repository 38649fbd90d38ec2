create table t (id serial primary key, name varchar(4), price numeric(6, 2) default 1, made date);
create table notes (id int, note text);
insert into notes values (1, 'first'), (3, 'third');

insert into t (name, made) values ('ab  ', '2020-02-29'), (null, null) returning *, price * 2, 'text', null;
--> 1|ab  |1.00|2020-02-29|2.00|text|NULL
--> 2|NULL|1.00|NULL|2.00|text|NULL
insert into t as x (name, price) select 'c', 1.005 returning x.id, x.price, upper(x.name) as loud;
--> 3|1.01|C
insert into t (name) select 'none' where false returning id;
--> (no rows)

-- Subqueries see the table as it was before the statement.
insert into t (name) values ('d'), ('e') returning id, (select count(*) from t), (select max(id) from t);
--> 4|3|3
--> 5|3|3
update t set price = price + id where id < 4
returning id, price, (select price from t old where old.id = t.id), (select note from notes where notes.id = t.id);
--> 1|2.00|1.00|first
--> 2|3.00|1.00|NULL
--> 3|4.01|1.01|third
delete from t where id > 3 returning id, id in (select id from t), exists (select from notes where id = t.id - 1);
--> 4|t|t
--> 5|t|f

update t set name = left(note, 4) from notes where notes.id = t.id returning *;
--> 1|firs|2.00|2020-02-29|1|first
--> 3|thir|4.01|NULL|3|third
update t set price = 0 from notes n join notes m using (id) where n.id = t.id returning t.id, (select n.note || m.note);
--> 1|firstfirst
--> 3|thirdthird
with words as (select 'w' as word) delete from t where id = 2 returning (select word from words), made;
--> w|NULL

-- An error in the list fails the statement.
update t set price = 5 returning 1 / (id - 3);
--> ERROR 22012 division by zero
select id, price from t;
--> 1|0.00
--> 3|0.00

update t set price = 1 returning count(*);
--> ERROR 42803 aggregate functions are not allowed in RETURNING
update t set price = 1 returning generate_series(1, 2);
--> ERROR 0A000 set-returning functions are not allowed in RETURNING
delete from t x returning t.id;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "t"
insert into t default values returning missing;
--> ERROR 42703 column "missing" does not exist
create table bare ();
insert into bare default values returning *;
--> ERROR 42601 RETURNING must have at least one column

create table many (n int, label text);
with added as (insert into many select n, 'row ' || n from generate_series(1, 5000) n returning *)
select count(*), sum(n), max(label) from added;
--> 5000|12502500|row 999
