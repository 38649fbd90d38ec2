create table t (a int, b int);
insert into t values (1, 10), (2, 20), (3, null);
select a, (select max(b) from t i where i.a < o.a) from t o;
--> 1|NULL
--> 2|10
--> 3|20
select a, exists (select from t i where i.a > o.a) from t o;
--> 1|t
--> 2|t
--> 3|f
select a, a * 10 in (select b from t), a * 10 not in (select b from t) from t;
--> 1|t|f
--> 2|t|f
--> 3|NULL|NULL
select a, a >= all (select a from t), a < any (select a from t) from t;
--> 1|f|t
--> 2|f|t
--> 3|t|f
select a, (a, b) in (select a, 10 from t), (a, b) <> all (select a, 10 from t) from t;
--> 1|t|f
--> 2|f|t
--> 3|NULL|NULL
select a from t where (a, b) = (select 2, 20);
--> 2
select a from t where (a, b) < (select 2, 21);
--> 1
--> 2
select case (select max(a) from t) when 1 then 'one' when 3 then 'three' end;
--> three
select (select min(a) from t) in (a, b) from t;
--> t
--> f
--> NULL
values ((select max(a) from t)), (0);
--> 3
--> 0
select t.a, u.a from t left join t u on u.a = (select max(a) from t i where i.a < t.a);
--> 2|1
--> 3|2
--> 1|NULL

select (select a from t);
--> ERROR 21000 more than one row returned by a subquery used as an expression
select (select a, b from t);
--> ERROR 42601 subquery must return only one column
select 1 in (select a, b from t);
--> ERROR 42601 subquery has too many columns
select (1, 2) in (select a from t);
--> ERROR 42601 subquery has too few columns
select 1 in (select 'a');
--> ERROR 42883 operator does not exist: integer = text
