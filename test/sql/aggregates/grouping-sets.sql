create table sales (id int, region text, day date, amount numeric(8, 2), units int, rate float8);
insert into sales values
  (1, 'east', '2024-01-01', 10.50, 1, 0.5), (2, 'east', '2024-01-02', 20.00, 2, 1.5),
  (3, 'east', '2024-01-02', NULL, 2, 1.5), (4, 'east', '2024-02-10', 7.25, 5, NULL),
  (5, 'west', '2024-01-05', 40.00, NULL, 4), (6, 'west', NULL, -3.00, 3, 'NaN'),
  (7, NULL, '2024-01-31', 1.00, 3, 'Infinity');

select region, units, grouping(region, units), count(*), sum(amount), min(day), avg(units)
from sales group by rollup (region, units) order by 3, 1, 2;
--> east|1|0|1|10.50|2024-01-01|1.00000000000000000000
--> east|2|0|2|20.00|2024-01-02|2.0000000000000000
--> east|5|0|1|7.25|2024-02-10|5.0000000000000000
--> west|3|0|1|-3.00|NULL|3.0000000000000000
--> west|NULL|0|1|40.00|2024-01-05|NULL
--> NULL|3|0|1|1.00|2024-01-31|3.0000000000000000
--> east|NULL|1|4|37.75|2024-01-01|2.5000000000000000
--> west|NULL|1|2|37.00|2024-01-05|3.0000000000000000
--> NULL|NULL|1|1|1.00|2024-01-31|3.0000000000000000
--> NULL|NULL|3|7|75.75|2024-01-01|2.6666666666666667
select region, units > 2, count(distinct day), string_agg(id::text, '' order by id)
from sales group by cube (1, 2) order by grouping(region, units > 2), 1, 2;
--> east|f|2|123
--> east|t|1|4
--> west|t|0|6
--> west|NULL|1|5
--> NULL|t|1|7
--> east|NULL|3|1234
--> west|NULL|1|56
--> NULL|NULL|1|7
--> NULL|f|2|123
--> NULL|t|2|467
--> NULL|NULL|1|5
--> NULL|NULL|5|1234567
select region, units, count(*) from sales where id < 4
group by region, grouping sets ((units, day), rollup (units)) order by 1, 2, 3;
--> east|1|1
--> east|1|1
--> east|2|2
--> east|2|2
--> east|NULL|3

-- An aggregate sees a key's own values, and all else sees the set's NULL.
select units, sum(units), units + 1, (select units), (select grouping(units)), rank(units) within group (order by id)
from sales where id < 3 group by rollup (units) order by 1;
--> 1|1|2|1|0|1
--> 2|2|3|2|0|1
--> NULL|3|NULL|NULL|1|3
select 'all' as label, count(*) from sales group by rollup (label) order by 1;
--> all|7
--> NULL|7
select id as a, id as b from sales where id = 1 group by a, rollup (b) order by 2;
--> 1|1
--> 1|NULL

-- Each empty set has its row, even without input.
select region, count(*), sum(1), count(distinct id), array_agg(id) from sales where false
group by grouping sets (region, (), ());
--> NULL|0|NULL|0|NULL
--> NULL|0|NULL|0|NULL
select count(*), max(id) from sales where id < 0 group by rollup (region, units);
--> 0|NULL
select count(*) from sales where false group by region, rollup (units);
--> (no rows)
select count(*) from sales group by distinct rollup (region), rollup (region) order by 1;
--> 1
--> 2
--> 4
--> 7
select id, (select count(*) from sales where id > s.id + 5 group by grouping sets ((), units) order by 1 desc limit 1)
from sales s where id < 3 order by id;
--> 1|1
--> 2|0

-- HAVING judges the groups, and not the rows.
select region, count(*) from sales group by rollup (region) having region is null order by 2;
--> NULL|1
--> NULL|7
select count(*) from sales group by rollup (region) having false;
--> (no rows)
select region, sum(count(*)) over (order by grouping(region), region) from sales
group by rollup (region) order by 2;
--> east|4
--> west|6
--> NULL|7
--> NULL|14

-- All sets see one value of a volatile operand.
create sequence draws;
select sum(nextval('draws')) from sales group by grouping sets ((), ());
--> 28
--> 28

-- Only a key that is in all sets determines the other columns.
create table keyed (id int primary key, name text, size int);
select name from keyed group by id, rollup (size);
--> (no rows)
select name from keyed group by rollup (id);
--> ERROR 42803 column "keyed.name" must appear in the GROUP BY clause or be used in an aggregate function

select grouping(region), count(*) from sales group by region order by 2;
--> 0|1
--> 0|2
--> 0|4
select grouping(units) from sales group by rollup (region);
--> ERROR 42803 arguments to GROUPING must be grouping expressions of the associated query level
select grouping(units) from sales;
--> ERROR 42803 arguments to GROUPING must be grouping expressions of the associated query level
select 1 from sales where grouping(units) = 0 group by units;
--> ERROR 42803 grouping operations are not allowed in WHERE
select sum(grouping(units)) from sales group by units;
--> ERROR 42803 aggregate function calls cannot be nested
select 1 from sales group by cube (id, id, id, id, id, id, id, id, id, id, id, id, id);
--> ERROR 54011 CUBE is limited to 12 elements
select 1 from sales group by cube (id, id, id, id, id, id, id), cube (id, id, id, id, id, id);
--> ERROR 54001 too many grouping sets present (maximum 4096)
