create table sales (id int, region text, day date, amount numeric(8, 2), units int, rate float8);
insert into sales values
  (1, 'east', '2024-01-01', 10.50, 1, 0.5), (2, 'east', '2024-01-02', 20.00, 2, 1.5),
  (3, 'east', '2024-01-02', NULL, 2, 1.5), (4, 'east', '2024-02-10', 7.25, 5, NULL),
  (5, 'west', '2024-01-05', 40.00, NULL, 4), (6, 'west', NULL, -3.00, 3, 'NaN'),
  (7, NULL, '2024-01-31', 1.00, 3, 'Infinity');

-- ROWS.
select id, sum(amount) over w, avg(amount) over w, count(amount) over w, min(amount) over w,
  max(region) over w, sum(rate) over w, string_agg(id::text, '') over w
from sales window w as (order by id rows between 1 preceding and 1 following) order by id;
--> 1|30.50|15.2500000000000000|2|10.50|east|2|12
--> 2|30.50|15.2500000000000000|2|10.50|east|3.5|123
--> 3|27.25|13.6250000000000000|2|7.25|east|3|234
--> 4|47.25|23.6250000000000000|2|7.25|west|5.5|345
--> 5|44.25|14.7500000000000000|3|-3.00|west|NaN|456
--> 6|38.00|12.6666666666666667|3|-3.00|west|NaN|567
--> 7|-2.00|-1.00000000000000000000|2|-3.00|west|NaN|67
select id, count(*) over w, sum(units) over w, first_value(id) over w
from sales window w as (partition by region order by id rows between 2 following and 9223372036854775807 following)
order by id;
--> 1|2|7|3
--> 2|1|5|4
--> 3|0|NULL|NULL
--> 4|0|NULL|NULL
--> 5|0|NULL|NULL
--> 6|0|NULL|NULL
--> 7|0|NULL|NULL
select id, count(*) over (order by id rows between 1 preceding and 2 preceding) from sales
where id < 4 order by id;
--> 1|0
--> 2|0
--> 3|0

-- The default frame ends with the last peer.
select id, sum(id) over (order by units), avg(units) over (partition by region) from sales order by id;
--> 1|1|2.5000000000000000
--> 2|6|2.5000000000000000
--> 3|6|2.5000000000000000
--> 4|23|2.5000000000000000
--> 5|28|3.0000000000000000
--> 6|19|3.0000000000000000
--> 7|19|3.0000000000000000

-- GROUPS and the exclusions.
select id, sum(id) over (w groups between 1 preceding and 1 following),
  sum(id) over (w groups between 1 preceding and 1 following exclude current row),
  sum(id) over (w groups between 1 preceding and 1 following exclude group),
  sum(id) over (w groups between 1 preceding and 1 following exclude ties),
  max(id) over (w range between current row and unbounded following exclude ties)
from sales window w as (order by units) order by id;
--> 1|6|5|5|6|7
--> 2|19|17|14|16|7
--> 3|19|16|14|17|7
--> 4|22|18|18|22|5
--> 5|9|4|4|9|5
--> 6|22|16|9|15|6
--> 7|22|15|9|16|7
select id, nth_value(id, 2) over w, last_value(id) over w
from sales window w as (order by id rows between 1 preceding and 1 following exclude current row)
order by id;
--> 1|NULL|2
--> 2|3|3
--> 3|4|4
--> 4|5|5
--> 5|6|6
--> 6|7|7
--> 7|NULL|6

-- RANGE with an offset. NULL, NaN and the infinities are each within reach of their like only.
select id, sum(id) over (order by units range between 1 preceding and 1 following),
  sum(id) over (order by units desc range between 1 following and 2 following),
  sum(id) over (order by amount range 9.5 preceding),
  sum(id) over (order by amount range 9.499 preceding),
  sum(id) over (order by rate range between 1 preceding and 2.5 following),
  sum(id) over (order by rate range between 'Infinity' preceding and 'Infinity' preceding)
from sales order by id;
--> 1|6|NULL|12|5|6|NULL
--> 2|19|1|3|2|11|NULL
--> 3|19|1|3|3|11|NULL
--> 4|4|13|11|11|4|4
--> 5|5|5|5|5|5|NULL
--> 6|18|6|6|6|6|6
--> 7|18|6|13|13|7|18
select id, sum(id) over (order by day range interval '4 days' preceding),
  sum(id) over (order by day desc nulls last range interval '1 month' preceding),
  sum(id) over (order by day::timestamp range between current row and '36 hours' following),
  sum(id) over (order by units * interval '1 day' range '1 day' preceding),
  sum(id) over (order by time '20:00' + id * interval '1 hour' range '2 hours' preceding)
from sales order by id;
--> 1|1|18|6|1|1
--> 2|6|17|5|6|3
--> 3|6|17|5|6|6
--> 4|4|4|4|4|4
--> 5|11|12|5|5|9
--> 6|6|6|6|18|15
--> 7|7|11|7|18|18
select x, count(*) over (order by x range between current row and 9223372036854775807 following)
from (values (-9223372036854775807), (0), (9223372036854775807)) v (x) order by x;
--> -9223372036854775807|2
--> 0|2
--> 9223372036854775807|1

-- A day is not 24 hours where the clocks change.
set timezone = 'Europe/Berlin';
select count(*) over (order by t range '1 day' preceding), count(*) over (order by t range '24 hours' preceding)
from (values (timestamptz '2024-10-26 12:00'), ('2024-10-27 12:00')) v (t) order by t;
--> 1|1
--> 2|1
reset timezone;

-- Sums stay exact beyond a float's digits, and a large float takes no digits with it when it leaves.
select sum(x) over (order by n rows 1 preceding)
from (values (1, 9007199254740993), (2, 1), (3, 9223372036854775807)) v (n, x) order by n;
--> 9007199254740993
--> 9007199254740994
--> 9223372036854775808
select sum(x) over (order by n rows 1 preceding)
from (values (1, 1e30::float8), (2, 1), (3, 2)) v (n, x) order by n;
--> 1e+30
--> 1e+30
--> 3
select sum(x) over () from (values (1e308::float8), (1e308)) v (x);
--> ERROR 22003 value out of range: overflow

-- FILTER keeps an operand from being computed.
select id, sum(10 / (units - 2)) filter (where units <> 2) over (order by id) from sales order by id;
--> 1|-10
--> 2|-10
--> 3|-10
--> 4|-7
--> 5|-7
--> 6|3
--> 7|13

-- Frames too wide to go through row by row.
select sum(spread), sum(total), sum(length(longest)) from (
  select var_pop(i % 17) over w spread, sum(i / 4::float8) over w total, max(repeat('x', i % 140)) over w longest
  from generate_series(1, 600) i window w as (order by i rows between 100 preceding and 35 following)) s;
--> 14355.3089081605145829|5412420|78014

-- Bad frames.
select count(*) over (rows -1 preceding) from sales where false;
--> ERROR 22013 frame starting offset must not be negative
select count(*) over (rows between current row and null following) from sales;
--> ERROR 22004 frame ending offset must not be null
select count(*) over (order by id range -1 preceding) from sales;
--> ERROR 22013 invalid preceding or following size in window function
select count(*) over (order by rate range 'NaN' preceding) from sales;
--> ERROR 22013 invalid preceding or following size in window function
select count(*) over (rows id preceding) from sales;
--> ERROR 42P10 argument of ROWS must not contain variables
select count(*) over (rows count(*) preceding) from sales;
--> ERROR 42803 aggregate functions are not allowed in window ROWS
select count(*) over (rows true preceding) from sales;
--> ERROR 42804 argument of ROWS must be type bigint, not type boolean
select count(*) over (groups 1 preceding) from sales;
--> ERROR 42P20 GROUPS mode requires an ORDER BY clause
select count(*) over (order by id, units range 1 preceding) from sales;
--> ERROR 42P20 RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column
select count(*) over (order by region range 1 preceding) from sales;
--> ERROR 0A000 RANGE with offset PRECEDING/FOLLOWING is not supported for column type text
select count(*) over (order by id range 1.5 preceding) from sales;
--> ERROR 0A000 RANGE with offset PRECEDING/FOLLOWING is not supported for column type integer and offset type numeric
