create table t (id int primary key, code text constraint code_key unique, n int default 0 check (n < 100), twice int generated always as (n * 2) stored);
insert into t values (1, 'a', 1), (2, 'b', 2);

insert into t values (1, 'x'), (3, 'b'), (4, 'd'), (4, 'e'), (5, null), (6, null) on conflict do nothing returning id, code;
--> 4|d
--> 5|NULL
--> 6|NULL
insert into t values (1, 'x') on conflict (id) do nothing returning id;
--> (no rows)
insert into t values (7, 'a') on conflict (id) do nothing;
--> ERROR 23505 duplicate key value violates unique constraint "code_key"
insert into t values (7, 'a') on conflict on constraint code_key do nothing returning id;
--> (no rows)
insert into t values (1, 'x', 100) on conflict do nothing;
--> ERROR 23514 new row for relation "t" violates check constraint "t_n_check"

insert into t values (1, 'x', 5), (7, 'g', 5) on conflict (id) do update set n = t.n + excluded.twice returning *;
--> 1|a|11|22
--> 7|g|5|10
insert into t as old values (1, 'x', 5), (2, 'x', 5) on conflict (id) do update set n = default where old.n < excluded.n returning *;
--> 2|b|0|0
insert into t values (8, 'a') on conflict (code) do update set id = excluded.id returning *;
--> 8|a|11|22
insert into t values (2, 'z') on conflict (id) do update set (code, n) = (select excluded.code || t.code, count(*) from t x) returning *;
--> 2|zb|6|12
insert into t select id, code, 1 from t on conflict (id) do update set n = t.n + 1 where t.id in (select max(id) from t) returning *;
--> 8|a|12|24
insert into t values (2, 'y') on conflict (id) do update set code = 'a';
--> ERROR 23505 duplicate key value violates unique constraint "code_key"
insert into t values (2, 'y') on conflict (id) do update set n = 100;
--> ERROR 23514 new row for relation "t" violates check constraint "t_n_check"

-- One statement may not change a row twice, but a transaction may.
insert into t values (9, 'i'), (9, 'j') on conflict (id) do update set n = 1;
--> ERROR 21000 ON CONFLICT DO UPDATE command cannot affect row a second time
insert into t values (2, 'i'), (2, 'j') on conflict (id) do update set n = 1;
--> ERROR 21000 ON CONFLICT DO UPDATE command cannot affect row a second time
insert into t values (2, 'i'), (2, 'j') on conflict (id) do update set n = 1 where false;
begin isolation level repeatable read;
insert into t values (9, 'i', 1), (9, 'j', 1) on conflict (id) do nothing;
insert into t values (9, 'i', 1) on conflict (id) do update set n = t.n + 1;
insert into t values (9, 'i', 1) on conflict (id) do update set n = t.n + 1 returning *;
--> 9|i|3|6
commit;
select * from t;
--> 4|d|0|0
--> 5|NULL|0|0
--> 6|NULL|0|0
--> 7|g|5|10
--> 2|zb|6|12
--> 8|a|12|24
--> 9|i|3|6

create table users (org int, email varchar(20), active boolean, visits int default 1, level int);
create unique index by_email on users (lower(email), org) where active;
create unique index by_level on users (level) where level > 10;
insert into users values (1, 'Ann@x', true), (1, 'ann@x', false);
insert into users values (1, 'ANN@X', true) on conflict (org, lower(email)) where active and org > 0
do update set visits = users.visits + 1 returning *;
--> 1|Ann@x|t|2|NULL
insert into users values (1, 'ANN@X', false) on conflict (org, lower(email)) where active do nothing returning *;
--> 1|ANN@X|f|1|NULL
insert into users (level) values (20), (20), (5), (5) on conflict (level) where level > 10 do nothing returning level;
--> 20
--> 5
--> 5
insert into users (level) values (20) on conflict (level) where level > 15 do nothing returning level;
--> (no rows)
insert into users (level) values (20) on conflict (level) where level > 5 do nothing;
--> ERROR 42P10 there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into users values (1, 'a', true) on conflict (org, lower(email)) do nothing;
--> ERROR 42P10 there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into users values (1, 'a', true) on conflict (org, email) where active do nothing;
--> ERROR 42P10 there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into users values (1, 'a', true) on conflict (org) where active do nothing;
--> ERROR 42P10 there is no unique or exclusion constraint matching the ON CONFLICT specification

create table nulls (a int, b int, hits int default 1, unique nulls not distinct (a, b));
insert into nulls values (1, null);
insert into nulls values (1, null) on conflict (b, a, a) do update set hits = nulls.hits + 1 returning *;
--> 1|NULL|2

create table keyless (n int);
insert into keyless values (1), (1) on conflict do nothing returning n;
--> 1
--> 1
create table late (n int unique deferrable);
insert into late values (1) on conflict (n) do nothing;
--> ERROR 55000 ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters

insert into t values (1) on conflict do update set n = 1;
--> ERROR 42601 ON CONFLICT DO UPDATE requires inference specification or constraint name
insert into t values (1) on conflict (n) do nothing;
--> ERROR 42P10 there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into t values (1) on conflict (z) do nothing;
--> ERROR 42703 column "z" does not exist
insert into t values (1) on conflict (id desc) do nothing;
--> ERROR 42P10 ASC/DESC is not allowed in ON CONFLICT clause
insert into t values (1) on conflict on constraint t_n_check do nothing;
--> ERROR 42809 constraint in ON CONFLICT clause has no associated index
insert into t values (1) on conflict on constraint missing do nothing;
--> ERROR 42704 constraint "missing" for table "t" does not exist
insert into t values (1) on conflict (id) do update set n = n + 1;
--> ERROR 42702 column reference "n" is ambiguous
insert into t values (1) on conflict (id) do update set n = 1 returning excluded.n;
--> ERROR 42P01 invalid reference to FROM-clause entry for table "excluded"
insert into t values (1) on conflict (id) do update set twice = excluded.twice;
--> ERROR 428C9 column "twice" can only be updated to DEFAULT

prepare count_up (int, int) as
insert into t (id, n) values ($1, $2) on conflict (id) do update set n = t.n + $2 returning n;
execute count_up(20, 3);
--> 3
execute count_up(20, 4);
--> 7
