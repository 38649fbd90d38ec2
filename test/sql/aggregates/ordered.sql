create table sales (id int, region text, day date, amount numeric(8, 2), units int, rate float8);
insert into sales values
  (1, 'east', '2024-01-01', 10.50, 1, 0.5), (2, 'east', '2024-01-02', 20.00, 2, 1.5),
  (3, 'east', '2024-01-02', NULL, 2, 1.5), (4, 'east', '2024-02-10', 7.25, 5, NULL),
  (5, 'west', '2024-01-05', 40.00, NULL, 4), (6, 'west', NULL, -3.00, 3, 'NaN'),
  (7, NULL, '2024-01-31', 1.00, 3, 'Infinity');

-- ORDER BY and DISTINCT in a call.
select region, string_agg(id::text, '-' order by units desc, id desc), array_agg(amount order by amount nulls first),
  array_agg(distinct units), array_agg(distinct units order by units desc),
  array_agg(id order by -id) filter (where units = 2), sum(units order by day)
from sales group by region order by region;
--> east|4-3-2-1|{NULL,7.25,10.50,20.00}|{1,2,5}|{5,2,1}|{3,2}|10
--> west|5-6|{-3.00,40.00}|{3,NULL}|{NULL,3}|NULL|3
--> NULL|7|{1.00}|{3}|{3}|NULL|3
select string_agg(distinct region, ', '), array_agg(id order by 1) filter (where id = 1) from sales;
--> east, west|{1}
select sum(x order by abs(x)), sum(x order by abs(x) desc)
from (values (1e16::float8), (1), (-1e16), (1)) v (x);
--> 2|2
select array_agg(distinct id order by units) from sales;
--> ERROR 42P10 in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list

-- Ordered sets.
select region, percentile_cont(0.5) within group (order by amount),
  percentile_disc(0.5) within group (order by day desc), mode() within group (order by units),
  percentile_cont(0.25) within group (order by units * interval '1 day')
from sales group by region order by region;
--> east|10.5|2024-01-02|2|1 day 18:00:00
--> west|18.5|2024-01-05|3|3 days
--> NULL|1|2024-01-31|3|3 days
select percentile_cont(array[0, null, 0.75]) within group (order by id),
  percentile_disc(array[[0.1, 0.5], [0.9, 1]]) within group (order by region),
  percentile_cont(null::float8) within group (order by id),
  mode() within group (order by units desc nulls last)
from sales;
--> {1,NULL,5.5}|{{east,east},{west,west}}|NULL|3
select percentile_cont(0.5) within group (order by amount), mode() within group (order by amount)
from sales where id = 3;
--> NULL|NULL
select units, percentile_disc(units / 5.0) within group (order by id) from sales group by units order by 1;
--> 1|1
--> 2|2
--> 3|7
--> 5|4
--> NULL|NULL
select percentile_cont(1.5) within group (order by id) from sales;
--> ERROR 22003 percentile value 1.5 is not between 0 and 1
select percentile_cont(rate) within group (order by id) from sales;
--> ERROR 42803 column "sales.rate" must appear in the GROUP BY clause or be used in an aggregate function

-- Hypothetical rows.
select rank(3) within group (order by units), dense_rank(3) within group (order by units),
  percent_rank(2.5) within group (order by units), cume_dist(3) within group (order by units desc),
  rank('east', null) within group (order by region, amount nulls first)
from sales;
--> 4|3|0.42857142857142855|0.625|1
select rank(1) within group (order by id), percent_rank(1) within group (order by id),
  cume_dist(1) within group (order by id)
from sales where false;
--> 1|0|1
select rank(1, 2) within group (order by id) from sales;
--> ERROR 42883 function rank(integer, integer, integer) does not exist
select rank(1) within group (order by region) from sales;
--> ERROR 42804 WITHIN GROUP types text and integer cannot be matched

select percentile_cont(0.5, 1) from sales;
--> ERROR 42809 WITHIN GROUP is required for ordered-set aggregate percentile_cont
select sum() within group (order by id) from sales;
--> ERROR 42809 sum is not an ordered-set aggregate, so it cannot have WITHIN GROUP
select abs() within group (order by id) from sales;
--> ERROR 42809 WITHIN GROUP specified, but abs is not an aggregate function
select mode() within group (order by id) over () from sales;
--> ERROR 0A000 OVER is not supported for ordered-set aggregate mode
select rank(sum(id)) within group (order by id) from sales;
--> ERROR 42803 aggregate function calls cannot be nested

-- A row's delimiter stands before its value.
select string_agg(x, d), string_agg(x::bytea, d::bytea), string_agg(x, d) filter (where x is null),
  string_agg('', null), length(string_agg(repeat(x, 100), ''))
from (values (null, '1'), ('é', '2'), ('', '3'), ('b', null), ('c', '5')) v (x, d);
--> é3b5c|\xc3a933623563|NULL||300
