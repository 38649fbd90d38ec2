create table sales (id int, region text, day date, amount numeric(8, 2), units int, rate float8);
insert into sales values
  (1, 'east', '2024-01-01', 10.50, 1, 0.5), (2, 'east', '2024-01-02', 20.00, 2, 1.5),
  (3, 'east', '2024-01-02', NULL, 2, 1.5), (4, 'east', '2024-02-10', 7.25, 5, NULL),
  (5, 'west', '2024-01-05', 40.00, NULL, 4), (6, 'west', NULL, -3.00, 3, 'NaN'),
  (7, NULL, '2024-01-31', 1.00, 3, 'Infinity');

-- Ranks.
select id, row_number() over (partition by region order by units, id), rank() over w,
  dense_rank() over w, percent_rank() over w, cume_dist() over w
from sales window w as (partition by region order by units) order by id;
--> 1|1|1|1|0|0.25
--> 2|2|2|2|0.3333333333333333|0.75
--> 3|3|2|2|0.3333333333333333|0.75
--> 4|4|4|3|1|1
--> 5|2|2|2|1|1
--> 6|1|1|1|0|0.5
--> 7|1|1|1|0|1
select id, rank() over (order by units desc), rank() over (order by units nulls first), rank() over ()
from sales order by id;
--> 1|7|2|1
--> 2|5|3|1
--> 3|5|3|1
--> 4|2|7|1
--> 5|1|1|1
--> 6|3|5|1
--> 7|3|5|1
select id, ntile(3) over w, ntile(10) over w, ntile(null) over w, ntile(units) over (order by id desc)
from sales window w as (order by id) order by id;
--> 1|1|1|NULL|3
--> 2|1|2|NULL|3
--> 3|1|3|NULL|2
--> 4|2|4|NULL|2
--> 5|2|5|NULL|1
--> 6|3|6|NULL|1
--> 7|3|7|NULL|1
select ntile(0) over () from sales;
--> ERROR 22014 argument of ntile must be greater than zero

-- Other rows' values.
select id, lag(region) over w, lead(amount, 2) over w, lag(units, -1) over w, lag(id, units) over w,
  lead(units, 1, 0.5) over w, lag(region, 3, 'none ' || id) over w
from sales window w as (order by id) order by id;
--> 1|NULL|NULL|2|NULL|2|none 1
--> 2|east|7.25|2|NULL|2|none 2
--> 3|east|40.00|5|1|5|none 3
--> 4|east|-3.00|NULL|NULL|NULL|east
--> 5|east|1.00|3|NULL|3|east
--> 6|west|NULL|3|3|3|east
--> 7|west|NULL|NULL|4|0.5|east
select id, first_value(amount) over w, last_value(day) over w, nth_value(id, units) over w
from sales window w as (partition by region order by id) order by id;
--> 1|10.50|2024-01-01|1
--> 2|10.50|2024-01-02|2
--> 3|10.50|2024-01-02|2
--> 4|10.50|2024-02-10|NULL
--> 5|40.00|2024-01-05|NULL
--> 6|40.00|NULL|NULL
--> 7|1.00|2024-01-31|NULL
select nth_value(id, 0) over () from sales;
--> ERROR 22016 argument of nth_value must be greater than zero
select id, lag(array[id, units]) over (order by id) from sales where id < 4 order by id;
--> 1|NULL
--> 2|{1,1}
--> 3|{2,2}

-- Rows keep the order of a sorted input when the window has no keys.
select row_number() over (), id from (select id from sales order by id desc) s order by 1 limit 2;
--> 1|7
--> 2|6
select row_number() over () where false;
--> (no rows)

-- After grouping and HAVING, and before DISTINCT, ORDER BY and LIMIT.
select region, sum(units), sum(sum(units)) over (), rank() over (order by count(*) desc)
from sales group by region having count(*) > 1 order by region;
--> east|10|13|1
--> west|3|13|2
select distinct count(*) over (partition by region) from sales
order by count(*) over (partition by region);
--> 1
--> 2
--> 4
select id from sales order by rank() over (order by units desc), id limit 3;
--> 5
--> 4
--> 6
select id, count(*) over () from sales order by id limit 1;
--> 1|7

-- A predicate passes below a window only if it keeps whole partitions.
select * from (select id, region, count(*) over (partition by region) from sales) s
where region = 'east' and id > 2 order by id;
--> 3|east|4
--> 4|east|4

-- The first rows of each partition.
select id, n from (select id, rank() over (partition by region order by units desc) n from sales) s
where n <= 2 order by id;
--> 2|2
--> 3|2
--> 4|1
--> 5|1
--> 6|2
--> 7|1
select id from (select id, row_number() over (order by region desc, id) n from sales) s
where n = 3 order by id;
--> 6

-- Subqueries in a window, and windows in a correlated subquery.
select id, sum((select max(id) from sales where units = s.units)) over (order by id rows (select 1) preceding)
from sales s order by id;
--> 1|1
--> 2|4
--> 3|6
--> 4|7
--> 5|4
--> 6|7
--> 7|14
select id, (select max(n) from (select sum(units) over (order by id) n from sales
  where region = s.region) r), (select sum(s.id) over ())
from sales s order by id;
--> 1|10|1
--> 2|10|2
--> 3|10|3
--> 4|10|4
--> 5|3|5
--> 6|3|6
--> 7|NULL|7

-- Named windows.
select id, sum(units) over (ordered rows 1 preceding), count(*) over regional
from sales window regional as (partition by region), ordered as (regional order by id) order by id;
--> 1|1|4
--> 2|3|4
--> 3|4|4
--> 4|7|4
--> 5|NULL|2
--> 6|3|2
--> 7|3|1
select count(*) over w from sales;
--> ERROR 42704 window "w" does not exist
select 1 from sales window w as (), w as ();
--> ERROR 42P20 window "w" is already defined
select 1 from sales window w as (later), later as ();
--> ERROR 42704 window "later" does not exist
select 1 from sales window w as (partition by missing);
--> ERROR 42703 column "missing" does not exist
select count(*) over (w partition by id) from sales window w as ();
--> ERROR 42P20 cannot override PARTITION BY clause of window "w"
select count(*) over (w order by id) from sales window w as (order by units);
--> ERROR 42P20 cannot override ORDER BY clause of window "w"
select count(*) over (w) from sales window w as (rows 1 preceding);
--> ERROR 42P20 cannot copy window "w" because it has a frame clause

-- Misuse.
select rank() from sales;
--> ERROR 42809 window function rank requires an OVER clause
select abs(id) over () from sales;
--> ERROR 42809 OVER specified, but abs is not a window function nor an aggregate function
select id from sales where rank() over () = 1;
--> ERROR 42P20 window functions are not allowed in WHERE
select rank() over () from sales group by 1;
--> ERROR 42P20 window functions are not allowed in GROUP BY
select sum(rank() over ()) from sales;
--> ERROR 42803 aggregate function calls cannot contain window function calls
select sum(rank() over ()) over () from sales;
--> ERROR 42P20 window function calls cannot be nested
select rank() over (partition by rank() over ()) from sales;
--> ERROR 42P20 window functions are not allowed in window definitions
select rank() over (partition by id) from sales group by region;
--> ERROR 42803 column "sales.id" must appear in the GROUP BY clause or be used in an aggregate function
select count(distinct id) over () from sales;
--> ERROR 0A000 DISTINCT is not implemented for window functions
select array_agg(id order by id) over () from sales;
--> ERROR 0A000 aggregate ORDER BY is not implemented for window functions
select rank() filter (where true) over () from sales;
--> ERROR 0A000 FILTER is not implemented for non-aggregate window functions
select sum(generate_series(1, 2)) over ();
--> ERROR 0A000 window function calls cannot contain set-returning function calls
select rank() over () from sales for update;
--> ERROR 0A000 FOR UPDATE is not allowed with window functions
update sales set units = rank() over ();
--> ERROR 42P20 window functions are not allowed in UPDATE

-- Parameters, views and functions.
prepare moving (int) as select sum(id) over (order by id rows $1 preceding) from sales where id < 4 order by 1;
execute moving(1);
--> 1
--> 3
--> 5
execute moving(null);
--> ERROR 22004 frame starting offset must not be null
create view ranked as select id, rank() over w from sales window w as (order by id desc);
select * from ranked where id = 6;
--> 6|2
delete from ranked;
--> ERROR 55000 cannot delete from view "ranked"
create view counted as select id, count(*) over () from sales;
update counted set id = 0;
--> ERROR 55000 cannot update view "counted"
create function next_of(x int) returns int language plpgsql as 'begin return x + rank() over (); end';
create function first_number() returns bigint language sql as 'select row_number() over ()';
select sum(next_of(id)) over (order by next_of(id) rows next_of(0) preceding), first_number()
from sales where id < 4 order by 1;
--> 2|1
--> 5|1
--> 7|1
