create table jobs (id int primary key, priority int, owner text);
create table owners (name text primary key, team text);
insert into jobs values (1, 30, 'ann'), (2, 10, 'bob'), (3, 20, null), (4, 40, 'ann');
insert into owners values ('ann', 'red'), ('bob', 'blue');

select * from jobs order by priority for update;
--> 2|10|bob
--> 3|20|NULL
--> 1|30|ann
--> 4|40|ann
select id, id, 'text', priority + 1 from jobs order by priority desc limit 2 offset 1 for share nowait;
--> 1|1|text|31
--> 3|3|text|21
select id from jobs order by id offset 3 for key share skip locked;
--> 4
select id from jobs order by id limit (select count(*) from owners) for no key update;
--> 1
--> 2
select id from jobs limit 0 for update;
--> (no rows)
select id from jobs order by id limit all for update;
--> 1
--> 2
--> 3
--> 4
select id from jobs order by id limit 9223372036854775807 offset 2 for update;
--> 3
--> 4
select id from jobs limit -1 for update;
--> ERROR 2201W LIMIT must not be negative
select id, team from jobs join owners on name = owner order by id limit 2 for update;
--> 1|red
--> 2|blue
select id, team from jobs j left join owners on name = owner for update of j;
--> 1|red
--> 2|blue
--> 3|NULL
--> 4|red
select id, team from jobs left join owners on name = owner where team = 'red' for update;
--> 1|red
--> 4|red
select id, n from jobs, generate_series(1, 2) n where id < 3 order by id, n limit 3 for update;
--> 1|1
--> 1|2
--> 2|1
select id from jobs where owner in (select name from owners where team = 'blue') for update of jobs for share;
--> 2
select 1 for update;
--> 1
with c as (select count(*) from jobs) select * from c for update;
--> 4

create view urgent as select id, priority * 2 as weight from jobs where priority > 15;
select * from urgent order by weight for update;
--> 3|40
--> 1|60
--> 4|80
select * from (select id from jobs order by id limit 2) s for update;
--> 1
--> 2
create view next_job as select id from jobs order by priority limit 1 for update skip locked;
select * from next_job;
--> 2

select count(*), sum(id) from (select id from jobs for update) s;
--> 4|10
update jobs set owner = 'cat' where id = (select id from jobs where owner is null order by id limit 1 for update skip locked) returning *;
--> 3|20|cat
with next as (select id from jobs order by priority limit 2 for update skip locked)
update jobs set priority = 99 from next where jobs.id = next.id returning jobs.id;
--> 2
--> 3
delete from jobs where id in (select id from jobs order by priority limit 1 for update skip locked) returning id;
--> 1
insert into owners select id::text, null from jobs where id = 4 for share returning *;
--> 4|NULL

prepare take (int) as select id from jobs order by id limit $1 for update;
execute take(1);
--> 2
execute take(null);
--> 2
--> 3
--> 4

select * from jobs for update of missing;
--> ERROR 42P01 relation "missing" in FOR UPDATE clause not found in FROM clause
select * from jobs for update of public.jobs;
--> ERROR 42601 FOR UPDATE must specify unqualified relation names
select * from jobs left join owners on name = owner for update;
--> ERROR 0A000 FOR UPDATE cannot be applied to the nullable side of an outer join
select * from jobs full join owners on name = owner for share of jobs;
--> ERROR 0A000 FOR SHARE cannot be applied to the nullable side of an outer join
select count(*) from jobs for share;
--> ERROR 0A000 FOR SHARE is not allowed with aggregate functions
select 1 from jobs group by id for no key update;
--> ERROR 0A000 FOR NO KEY UPDATE is not allowed with GROUP BY clause
select distinct id from jobs for update;
--> ERROR 0A000 FOR UPDATE is not allowed with DISTINCT clause
select * from (select distinct id from jobs) s for update;
--> ERROR 0A000 FOR UPDATE is not allowed with DISTINCT clause
select id from jobs union select 1 for update;
--> ERROR 0A000 FOR UPDATE is not allowed with UNION/INTERSECT/EXCEPT
(select id from jobs for update) union all select 1;
--> ERROR 0A000 FOR UPDATE is not allowed with UNION/INTERSECT/EXCEPT
values (1) for update;
--> ERROR 0A000 FOR UPDATE cannot be applied to VALUES
select generate_series(1, 2) from jobs for update;
--> ERROR 0A000 FOR UPDATE is not allowed with set-returning functions in the target list
select * from generate_series(1, 2) g for update of g;
--> ERROR 0A000 FOR UPDATE cannot be applied to a function
with c as (select 1) select * from c for update of c;
--> ERROR 0A000 FOR UPDATE cannot be applied to a WITH query
select * from (jobs join owners on true) j for update of j;
--> ERROR 0A000 FOR UPDATE cannot be applied to a join
begin read only;
select * from jobs for share;
--> ERROR 25006 cannot execute SELECT FOR SHARE in a read-only transaction
rollback;
