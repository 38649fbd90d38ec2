create table a (id int, x text);
create table b (id bigint, y text);
insert into a values (1, 'a1'), (2, 'a2'), (null, 'a0');
insert into b values (2, 'b2'), (3, 'b3'), (null, 'b0');
select * from a join b on a.id = b.id;
--> 2|a2|2|b2
select * from a join b using (id);
--> 2|a2|b2
select * from a left join b using (id);
--> 1|a1|NULL
--> 2|a2|b2
--> NULL|a0|NULL
select * from a right join b using (id);
--> 2|a2|b2
--> 3|NULL|b3
--> NULL|NULL|b0
select * from a natural full join b;
--> 1|a1|NULL
--> 2|a2|b2
--> NULL|a0|NULL
--> 3|NULL|b3
--> NULL|NULL|b0
select id, a.id, b.id from a full join b using (id) where id > 0;
--> 1|1|NULL
--> 2|2|2
--> 3|NULL|3
select id, count(*) from a left join b using (id) group by a.id;
--> 1|1
--> 2|1
--> NULL|1
select j.k, j.y from (a join b using (id)) as j (k);
--> 2|b2
select u.id, a.x from a join b using (id) as u;
--> 2|a2
select count(*) from a cross join b, a as c;
--> 27
select p, q from a as t (p, q) where p = 1;
--> 1|a1
select public.a.x from a where public.a.id = 1;
--> a1

-- LATERAL, and functions, which are always lateral.
select x, s.n from a, lateral (select a.id * 10 as n) s;
--> a1|10
--> a2|20
--> a0|NULL
select x, y from a left join lateral (select y from b where b.id > a.id order by y limit 1) s on true;
--> a1|b2
--> a2|b3
--> a0|NULL
select x, g from a, generate_series(1, id) g;
--> a1|1
--> a2|1
--> a2|2
select * from generate_series(5, 7) with ordinality as t (n, position);
--> 5|1
--> 6|2
--> 7|3
select * from upper('a') with ordinality;
--> A|1
select x, y, n from a, b join lateral (select a.id + b.id as n) s on n = 5;
--> a2|b3|5

select id from a, b;
--> ERROR 42702 column reference "id" is ambiguous
select a.id from a as t;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "a"
select a.x from (a join b using (id)) j;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "a"
select * from a, a;
--> ERROR 42712 table name "a" specified more than once
select * from a join b using (x);
--> ERROR 42703 column "x" specified in USING clause does not exist in right table
select * from a join b using (id, id);
--> ERROR 42701 column name "id" appears more than once in USING clause
select * from a, (select a.id) s;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "a"
select * from a right join lateral (select a.id) s on true;
--> ERROR 42P10 invalid reference to FROM-clause entry for table "a"
select * from a, b join a as c on a.id = c.id;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "a"
select * from a join b on 1;
--> ERROR 42804 argument of JOIN/ON must be type boolean, not type integer
select * from a as t (p, q, r);
--> ERROR 42P10 table "t" has 2 columns available but 3 columns specified
select * from (select 1);
--> ERROR 42601 subquery in FROM must have an alias
