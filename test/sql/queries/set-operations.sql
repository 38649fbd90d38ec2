create table l (v int);
create table r (v numeric(3, 1));
insert into l values (1), (1), (1), (2), (null), (null);
insert into r values (1), (1), (3), (null);
select v from l union select v::int from r;
--> NULL
--> 2
--> 1
--> 3
select v from l union all select v from r;
--> 1
--> 1
--> 1
--> 2
--> NULL
--> NULL
--> 1.0
--> 1.0
--> 3.0
--> NULL
select v from l intersect select v::int from r;
--> NULL
--> 1
select v from l intersect all select v::int from r;
--> NULL
--> 1
--> 1
select v from l except select v::int from r;
--> 2
select v from l except all select v::int from r;
--> NULL
--> 2
--> 1
select v, v from l where v = 2 union all select 5, 6 union all select 7, 8;
--> 2|2
--> 5|6
--> 7|8
select '1' union select 2 union select null order by 1 desc;
--> NULL
--> 2
--> 1
(select v as w from l order by v limit 1) union all (values (0)) order by w;
--> 0
--> 1
select count(*) from (select from l union select from r) s;
--> 1
select count(*) from (select from l except all select from r) s;
--> 2
select count(*) from (select from l where false union select from r where false) s;
--> 0

select 1 union select 1, 2;
--> ERROR 42601 each UNION query must have the same number of columns
select 1 union select 'a';
--> ERROR 22P02 invalid input syntax for type integer: "a"
select 1 union select true;
--> ERROR 42804 UNION types integer and boolean cannot be matched
select null union select null union select 1;
--> ERROR 42804 UNION types text and integer cannot be matched
select v from l union select 1 order by v + 1;
--> ERROR 0A000 invalid UNION/INTERSECT/EXCEPT ORDER BY clause
