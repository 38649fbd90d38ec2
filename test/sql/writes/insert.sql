create table t (a int not null default 1 + 2, b varchar(3) default 'x,)' null, c numeric(4, 1), d text default (lower('É')) collate "C");
insert into t default values;
insert into t values (4.6);
insert into t (c, a) values (1.25, default), ('2', 7);
insert into t (a, b, d) select '8', 'ab    ', 12;
with c as (select 9 as n) insert into t (a) select n from c;
insert into t (a) values (11), (10) order by 1 limit 1;
select * from t;
--> 3|x,)|NULL|é
--> 5|x,)|NULL|é
--> 3|x,)|1.3|é
--> 7|x,)|2.0|é
--> 8|ab |NULL|12
--> 9|x,)|NULL|é
--> 10|x,)|NULL|é

-- A default runs for each row.
create table r (n int, v float8 default random());
insert into r select generate_series(1, 5);
insert into r values (6, default), (7, default);
select count(distinct v) from r;
--> 7

insert into t (a) values (null);
--> ERROR 23502 null value in column "a" of relation "t" violates not-null constraint
insert into t (b) values ('abcd');
--> ERROR 22001 value too long for type character varying(3)
insert into t (a) values (true);
--> ERROR 42804 column "a" is of type integer but expression is of type boolean
insert into t (a) values ('x');
--> ERROR 22P02 invalid input syntax for type integer: "x"
insert into t (a) select 'a'::text;
--> ERROR 42804 column "a" is of type integer but expression is of type text
insert into t (a, b) values (1);
--> ERROR 42601 INSERT has more target columns than expressions
insert into t values (1, 'a', 1, 'a', 1);
--> ERROR 42601 INSERT has more expressions than target columns
insert into t values (1), (1, 'a');
--> ERROR 42601 VALUES lists must all be the same length
insert into t (a, a) values (1, 1);
--> ERROR 42701 column "a" specified more than once
insert into t (z) values (1);
--> ERROR 42703 column "z" of relation "t" does not exist
insert into t values (a);
--> ERROR 42703 column "a" does not exist
insert into t values (default + 1);
--> ERROR 42601 DEFAULT is not allowed in this context
insert into missing values (1);
--> ERROR 42P01 relation "missing" does not exist
select count(*) from t;
--> 7
truncate t, r;
select count(*) from t;
--> 0

-- A single row may call a set-returning function.
insert into t values (generate_series(1, 3), default, generate_series(1, 3) / 2) returning a, b, c;
--> 1|x,)|0.0
--> 2|x,)|1.0
--> 3|x,)|1.0
insert into t values (generate_series(1, 3)), (4);
--> ERROR 0A000 set-returning functions are not allowed in VALUES
values (generate_series(1, 3));
--> ERROR 0A000 set-returning functions are not allowed in VALUES
