create table digits (d int);
insert into digits values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
create view numbers as
  select a.d + 10 * b.d + 100 * c.d + 1000 * e.d + 10000 * f.d as n
  from digits a, digits b, digits c, digits e, digits f;

-- Every encoding, in two row groups and a tail.
create table t (id int, small bigint, price numeric(12, 2), ratio numeric, kind char(4), note text);
insert into t
  select n, nullif(n % 100, 0), n / 100.0, case when n % 2 = 0 then 1.5 else 1e30 end,
    case when n % 3 > 0 then 'k' || n % 3 end, 'note ' || n
  from numbers order by n;
insert into t values (-1, 9000000000, -0.01, 'NaN', 'tail', null);
analyze t;

select count(*), count(small), sum(small), sum(price), count(kind), max(note) from t;
--> 100001|99001|9004950000|49999499.99|66667|note 99999
select kind, count(*) from t group by kind order by kind;
--> k1  |33333
--> k2  |33333
--> tail|1
--> NULL|33334
select ratio, count(*) from t group by ratio order by ratio;
--> 1.5|50000
--> 1000000000000000000000000000000|50000
--> NaN|1

-- Bounds at the edges of the zone maps.
select id, note from t where id between 65535 and 65536 order by id;
--> 65535|note 65535
--> 65536|note 65536
select id from t where price >= 999.99 or price < 0;
--> 99999
--> -1
select id from t where price > 999.985;
--> 99999
select count(*) from t where kind = 'k2' and id >= 99990;
--> 3
select id from t where id > 99999;
--> (no rows)
