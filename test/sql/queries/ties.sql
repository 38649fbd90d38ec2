create table scores (player text, points int);
insert into scores values ('a', 9), ('b', 7), ('c', 7), ('d', 7), ('e', NULL), ('f', NULL), ('g', 1);

select points from scores order by points desc nulls last fetch first 2 rows with ties;
--> 9
--> 7
--> 7
--> 7
select points from scores order by points desc fetch first row with ties;
--> NULL
--> NULL
select points from scores order by points offset 2 fetch first 1 row with ties;
--> 7
--> 7
select points from scores order by points fetch first 0 rows with ties;
--> (no rows)
select points from scores order by points offset 9 fetch first 1 row with ties;
--> (no rows)
select count(*) from (select player from scores order by points / 8 fetch first 1 row with ties) s;
--> 4
select count(*) from (select * from scores order by points offset 1 fetch first 1 row with ties for update) s;
--> 3
select s.points, (select count(*) from (select from scores where points <= s.points
  order by points desc fetch first 1 row with ties) t)
from scores s where player < 'c' order by 1;
--> 7|3
--> 9|1

-- Ties that go on past the end of a batch.
select count(*) from (select i from generate_series(1, 20000) i order by i / 17000 fetch first 8192 rows with ties) s;
--> 16999

select points from scores order by points fetch first null rows with ties;
--> ERROR 2201W row count cannot be null in FETCH FIRST ... WITH TIES clause
select points from scores fetch first 1 row with ties;
--> ERROR 42601 WITH TIES cannot be specified without ORDER BY clause
