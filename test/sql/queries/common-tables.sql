create table t (a int);
insert into t values (1), (2);
with c (n) as (select a * 2 from t) select * from c;
--> 2
--> 4
with c as (select a from t) select * from c, c d;
--> 1|1
--> 1|2
--> 2|1
--> 2|2
with c as not materialized (select a from t), d as (select sum(a) from c) select * from c, d;
--> 1|3
--> 2|3
with t as (select a + 10 as a from t) select * from t union all select * from public.t;
--> 11
--> 12
--> 1
--> 2
with c as (select 1 as n) select * from (with c as (select n + 1 as n from c) select * from c) s, c;
--> 2|1
with recursive c as (select 1) select * from c;
--> 1
select a, (with c as (select a * 3 as n), d as (select * from c) select d.n + e.n from d, d e) from t;
--> 1|6
--> 2|12

-- A volatile query has one result for all its readers, and an unread one never runs.
with c as not materialized (select random() r) select c.r = d.r from c, c d;
--> t
with c as (select random() r) select count(distinct (select r + 0 * g from c)) from generate_series(1, 9) g;
--> 1
with c as (select 1 / (a - a) from t) select 1;
--> 1

with c as (select 1), c as (select 2) select 1;
--> ERROR 42712 WITH query name "c" specified more than once
with c (a, b) as (select 1) select 1;
--> ERROR 42P10 WITH query "c" has 1 columns available but 2 columns specified
with c as (select * from d), d as (select 1) select 1;
--> ERROR 42P01 relation "d" does not exist
with c as (select missing) select 1;
--> ERROR 42703 column "missing" does not exist
