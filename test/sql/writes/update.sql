create table t (id int primary key, a int default 9, b varchar(5), c numeric(5, 1));
insert into t values (1, 10, 'one', 1), (2, 20, 'two', 2), (3, null, null, null);

-- Every value is computed from the old row.
update t set a = id, id = a + 100 where id < 3;
select * from t;
--> 3|NULL|NULL|NULL
--> 110|1|one|1.0
--> 120|2|two|2.0
update t set id = a, a = id - 100 where id > 3;
update t x set c = x.c / 3, b = b || '!' where x.a between 10 and 15;
update t set a = default, b = default where a is null;
update t set b = 12, c = '4.44' where id = 2;
update t set a = 0 where null;
select * from t;
--> 1|10|one!|0.3
--> 3|9|NULL|NULL
--> 2|20|12|4.4

update t set (a, b) = (1, 'row'), c = 0 where id = 1 returning *;
--> 1|1|row|0.0
update t set (a) = row (default) where id = 1 returning *;
--> 1|9|row|0.0
update t set (a, b) = row (v.*) from (values (5, 'star')) v (x, y) where id = 2 returning t.*;
--> 2|5|star|4.4

-- A row is changed once, however its change moves it.
create table h (n int);
create index on h (n);
insert into h select generate_series(1, 3000);
update h set n = n + 1000 where n > 0;
update h set n = n * 2 where n = 2000;
select count(*), min(n), max(n), sum(n) from h;
--> 3000|1001|4000|7503500

create table u (id int, a int, b text);
insert into u values (1, 100, 'x'), (2, 200, 'y'), (2, 200, 'y'), (4, 400, 'z');
update t set a = t.a + u.a, b = u.b from u where u.id = t.id;
select * from t;
--> 3|9|NULL|NULL
--> 1|109|x|0.0
--> 2|205|y|4.4
update t set a = u.a + v.n from u left join (values (1, 1)) v (id, n) using (id) where t.id = u.id;
select * from t;
--> 3|9|NULL|NULL
--> 1|101|x|0.0
--> 2|NULL|y|4.4
update t set a = other.id from t other where other.id = t.id + 1;
select * from t;
--> 3|9|NULL|NULL
--> 1|2|x|0.0
--> 2|3|y|4.4
update t set a = g from u, lateral generate_series(u.a, u.a) g where u.id = 1 and t.id = 3 returning t.id, t.a;
--> 3|100
with totals as (select id, sum(a) as total from u group by id)
update t set c = total from totals where totals.id = t.id;
select * from t;
--> 3|100|NULL|NULL
--> 1|2|x|100.0
--> 2|3|y|400.0

update t set a = (select max(a) from u where u.id = t.id), c = (select count(*) from t);
select * from t;
--> 3|NULL|NULL|3.0
--> 1|100|x|3.0
--> 2|200|y|3.0
update t set (a, b) = (select sum(a), min(b) from u where u.id = t.id + 1) where exists (select from u where u.id = t.id);
update t set (a, b) = (select a, b from u where u.id = t.id) where id = 3;
select * from t;
--> 1|400|y|3.0
--> 2|NULL|NULL|3.0
--> 3|NULL|NULL|3.0
update t set (a, b) = (select a, b from u where u.id = t.id);
--> ERROR 21000 more than one row returned by a subquery used as an expression
update t set (a, b) = (select a, b from u) where false;

-- A subquery gives all its columns from one row.
create table pairs as select n as x, n as y from generate_series(1, 50) n;
update pairs set (x, y) = (select n, n from generate_series(1, pairs.x + 50) n order by random() limit 1);
select count(*) from pairs where x <> y;
--> 0
update pairs set x = case (random() * 2)::int when 0 then 0 when 1 then 0 when 2 then 0 else 1 end;
select sum(x) from pairs;
--> 0

-- A failure leaves nothing behind.
update t set a = 10 / (id - 3);
--> ERROR 22012 division by zero
update t set b = 'too long';
--> ERROR 22001 value too long for type character varying(5)
update t set id = 1;
--> ERROR 23505 duplicate key value violates unique constraint "t_pkey"
update t set id = null;
--> ERROR 23502 null value in column "id" of relation "t" violates not-null constraint
select * from t;
--> 1|400|y|3.0
--> 2|NULL|NULL|3.0
--> 3|NULL|NULL|3.0

update t set a = true;
--> ERROR 42804 column "a" is of type integer but expression is of type boolean
update t set a = 1, a = 2;
--> ERROR 42601 multiple assignments to same column "a"
update t set (a, b) = (1, 'x'), a = 2;
--> ERROR 42601 multiple assignments to same column "a"
update t set z = 1;
--> ERROR 42703 column "z" of relation "t" does not exist
update t set (a, b) = (1, 'x', 3);
--> ERROR 42601 number of columns does not match number of values
update t set (a, b) = (select 1);
--> ERROR 42601 number of columns does not match number of values
update t set (a) = (1);
--> ERROR 0A000 source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression
update t set ctid = 1;
--> ERROR 0A000 cannot assign to system column "ctid"
update t set a = max(a);
--> ERROR 42803 aggregate functions are not allowed in UPDATE
update t set a = 1 where count(*) > 0;
--> ERROR 42803 aggregate functions are not allowed in WHERE
update t set a = generate_series(1, 2);
--> ERROR 0A000 set-returning functions are not allowed in UPDATE
update t set a = default + 1;
--> ERROR 42601 DEFAULT is not allowed in this context
update t set a = 1 where id;
--> ERROR 42804 argument of WHERE must be type boolean, not type integer
update t x set a = t.a;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "t"
update t set a = 1 from t;
--> ERROR 42712 table name "t" specified more than once
update t set a = id from u;
--> ERROR 42702 column reference "id" is ambiguous
update t set a = 1 from (select t.id) s;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "t"
update t set a = 1 from lateral (select t.id) s;
--> ERROR 42P10 invalid reference to FROM-clause entry for table "t"
update missing set a = 1;
--> ERROR 42P01 relation "missing" does not exist
update t_pkey set id = 1;
--> ERROR 42809 "t_pkey" is an index
create sequence q;
update q set last_value = 1;
--> ERROR 42809 cannot change sequence "q"

prepare bump (int, int) as update t set a = coalesce(a, 0) + $2 where id = $1 returning a, $2;
execute bump(3, 5);
--> 5|5
execute bump(3, 6);
--> 11|6
alter table t drop column b;
execute bump(3, 7);
--> 18|7
