create table t (a int, b text);
insert into t values (1, 'x'), (1, 'y'), (2, 'x'), (null, 'z'), (2, 'x');
select a, b from t order by a desc, 2;
--> NULL|z
--> 2|x
--> 2|x
--> 1|x
--> 1|y
select b from t order by a nulls first, b using >;
--> z
--> y
--> x
--> x
--> x
select a, a from t order by a limit 1;
--> 1|1
select distinct a, b from t order by b, a;
--> 1|x
--> 2|x
--> 1|y
--> NULL|z
select distinct a + 1 from t order by a + 1 desc nulls last;
--> 3
--> 2
--> NULL
select distinct on (a) a, b from t order by a, b desc;
--> 1|y
--> 2|x
--> NULL|z
select distinct on (a % 2) b from t order by a % 2, b;
--> x
--> x
--> z
select a from t order by a offset 1 fetch first 2 rows only;
--> 1
--> 2
select a from t order by a limit null offset 4;
--> NULL
select a from t order by a limit 1.5;
--> 1
--> 1
select a from t order by a limit (select 1);
--> 1
values (2, 'b'), (1, 'a'), (3.5, null) order by -column1 limit 2;
--> 3.5|NULL
--> 2|b
select generate_series(1, 3) * 2 order by 1 desc;
--> 6
--> 4
--> 2
select a, generate_series(1, count(*)) from t where a = 1 group by a;
--> 1|1
--> 1|2

select a as c, b as c from t order by c;
--> ERROR 42702 ORDER BY "c" is ambiguous
select distinct a from t order by b;
--> ERROR 42P10 for SELECT DISTINCT, ORDER BY expressions must appear in select list
select distinct on (a) a from t order by b;
--> ERROR 42P10 SELECT DISTINCT ON expressions must match initial ORDER BY expressions
select a from t limit a;
--> ERROR 42P10 argument of LIMIT must not contain variables
select a from t limit true;
--> ERROR 42804 argument of LIMIT must be type bigint, not type boolean
select a from t limit -1;
--> ERROR 2201W LIMIT must not be negative
values (1), (1, 2);
--> ERROR 42601 VALUES lists must all be the same length
values (1), (true);
--> ERROR 42804 VALUES types integer and boolean cannot be matched
