create table sales (id int, region text, day date, amount numeric(8, 2), units int, rate float8);
insert into sales values
  (1, 'east', '2024-01-01', 10.50, 1, 0.5), (2, 'east', '2024-01-02', 20.00, 2, 1.5),
  (3, 'east', '2024-01-02', NULL, 2, 1.5), (4, 'east', '2024-02-10', 7.25, 5, NULL),
  (5, 'west', '2024-01-05', 40.00, NULL, 4), (6, 'west', NULL, -3.00, 3, 'NaN'),
  (7, NULL, '2024-01-31', 1.00, 3, 'Infinity');

-- Several DISTINCT calls beside plain ones.
select count(distinct region), count(distinct units), sum(distinct units) filter (where id > 2),
  count(*), sum(amount), regr_count(distinct units, id / 2)
from sales;
--> 2|4|10|7|75.75|4
select count(distinct region), count(distinct units), count(*), max(id) from sales where id < 0;
--> 0|0|0|NULL
select region, count(distinct day) filter (where units > 1), count(*) from sales group by 1 order by 1;
--> east|2|4
--> west|0|2
--> NULL|1|1

-- Spreads of exact numbers and of floats.
select region, var_samp(units), stddev_pop(amount), variance(amount) filter (where id > 1), avg(rate),
  var_pop(rate), covar_pop(units, id), regr_slope(units, id)
from sales where id <> 1 group by region order by region;
--> east|3.0000000000000000|6.3750000000000000|81.2812500000000000|1.5|0|1|1.5
--> west|NULL|21.5000000000000000|924.5000000000000000|NaN|NaN|0|NULL
--> NULL|NULL|0|NULL|Infinity|NaN|0|NULL
select var_pop(x) from (values (9223372036854775807), (-9223372036854775807)) v (x);
--> 85070591730234615847396907784232501249
select var_pop(x), avg(x::float8) from (values (1), ('Infinity'::numeric)) v (x);
--> NaN|Infinity
select avg(x), sum(x) from (values ('-0'::float8)) v (x);
--> 0|-0
select stddev(x) from (values (1e200::float8), (-1e200)) v (x);
--> ERROR 22003 value out of range: overflow

-- An aggregate belongs to the query whose columns it uses.
select (select array_agg(s.id order by s.units, s.id)) from sales s;
--> {1,2,3,6,7,4,5}
select region, (select sum(s.units) + count(*) from sales where id = 1) from sales s group by 1 order by 1;
--> east|11
--> west|4
--> NULL|4

-- The steps of built-in aggregates are functions too.
select float8_accum('{2,3,0.5}', 6), float8_combine('{2,3,0.5}', '{1,6,0}'), float8_avg('{3,9,14}'),
  float8_var_samp('{3,9,14}'), float8_stddev_pop('{0,0,0}'), float8_corr(float8_regr_accum('{1,1,0,5,0,0}', 3, 2));
--> {3,9,14}|{3,9,14}|3|7|NULL|-1
select int4_sum(null, 2), int2_sum(5, null), int8_sum(1.5, 2), int8_avg(int4_avg_accum('{1,4}', 3)),
  int8inc(1), int8dec_any(1, 'x'::text), int4larger(1, 2), text_smaller('b', 'a'), booland_statefunc(true, false);
--> 2|5|3.5|3.5000000000000000|2|0|2|a|f
create aggregate mean(float8) (sfunc = float8_accum, stype = float8[], finalfunc = float8_avg, initcond = '{0,0,0}');
select id, mean(units) over (order by id rows 1 preceding) from sales where id < 4 order by id;
--> 1|1
--> 2|1.5
--> 3|2
select min(gen_random_uuid());
--> ERROR 42883 function min(uuid) does not exist
