create table sales (region varchar(5), item text, amount int);
insert into sales values ('n', 'x', 1), ('n', 'x', 1), ('n', 'y', 4), ('s', 'x', 10), (null, 'y', null);
select region, count(*), count(amount), sum(amount), sum(distinct amount) from sales group by region;
--> n|3|3|6|5
--> s|1|1|10|10
--> NULL|1|0|NULL|NULL
select upper(region) as r, sum(amount) filter (where item = 'x') from sales group by r;
--> NULL|NULL
--> N|2
--> S|10
select amount % 2 + 1, count(*) from sales group by amount % 2;
--> NULL|1
--> 1|2
--> 2|2
select item, region from sales group by (1 + 1, item), 2;
--> y|NULL
--> y|n
--> x|s
--> x|n
select 'all', count(*) from sales group by 1;
--> all|5
select count(*), max(item) from sales where false;
--> 0|NULL
select count(*) from sales where false group by ();
--> 0
select 1 from sales having count(*) = 5;
--> 1
select item from sales group by item having sum(amount) > 5 order by min(amount);
--> x

-- In GROUP BY an input column wins over a result column, and in ORDER BY it loses.
select -amount as amount from sales group by amount order by amount;
--> -10
--> -4
--> -1
--> NULL
select amount / 5 as amount from sales group by amount;
--> NULL
--> 0
--> 2
--> 0

-- An aggregate of outer columns belongs to the outer query.
select (select sum(amount)) from sales;
--> 16
select item, (select count(*) from generate_series(1, 20) g where g <= sum(amount)) from sales group by item;
--> y|4
--> x|12
select item, (select max(amount) from sales i where i.item = o.item) from sales o group by item;
--> y|4
--> x|10
select (select item), count(*) from sales group by (select item);
--> y|2
--> x|3

select item, amount from sales group by item;
--> ERROR 42803 column "sales.amount" must appear in the GROUP BY clause or be used in an aggregate function
select (select amount) from sales group by item;
--> ERROR 42803 subquery uses ungrouped column "sales.amount" from outer query
select item from sales where sum(amount) > 1;
--> ERROR 42803 aggregate functions are not allowed in WHERE
select sum(count(*)) from sales;
--> ERROR 42803 aggregate function calls cannot be nested
select count(*) from sales group by 1;
--> ERROR 42803 aggregate functions are not allowed in GROUP BY
select item from sales group by 2;
--> ERROR 42P10 GROUP BY position 2 is not in select list
select item from sales group by 'a';
--> ERROR 42601 non-integer constant in GROUP BY
select upper(distinct item) from sales;
--> ERROR 42809 DISTINCT specified, but upper is not an aggregate function
select count() from sales;
--> ERROR 42809 count(*) must be used to call a parameterless aggregate function
