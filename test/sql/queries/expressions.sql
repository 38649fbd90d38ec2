select 1 in (1, 2), 3 in (1, 2), 3 in (1, null), 3 not in (1, null), 1.0 in (1, '2'), null in (1, 2);
--> t|f|NULL|NULL|t|NULL
select g from generate_series(1, 4) g where 2 in (g, g - 1, 7, 8);
--> 2
--> 3
select 2 = any (array[1, 2]), 2 > all (array[1, null]), 'ab' like any (array['x%', 'a%']), 1 = any (array[]::int[]);
--> t|NULL|t|f
select 2 between 1 and 3, 2 between 3 and 1, 2 between symmetric 3 and 1, 2 not between symmetric 3 and 1;
--> t|f|t|f
select (1, 2) < (1, 3), (1, null) < (2, 0), (null, 1) < (1, 2), (1, 2) >= (1, 2), (1, null) = (2, 1), (1, null) <> (1, 1);
--> t|t|NULL|t|f|NULL
select (1, 2) in ((1, 3), (1, 2)), (1, null) is null, (1, null) is not null, (1, null) is distinct from (1, null);
--> t|f|f|f
select 1 is distinct from null, 1 is not distinct from 1.0, null::int is not distinct from null::bigint;
--> t|t|t
select v is true, v is not true, v is false, v is not false, v is unknown from (values (true), (false), (null)) t (v);
--> t|f|f|t|f
--> f|t|t|f|f
--> f|t|f|t|t
select case when false then 1 end, case 2 when 1 then 'a' when 2 then 'b' end, case when true then 1 else 2.5 end;
--> NULL|b|1
select coalesce(null, 2, 2.5), nullif(1, 1), nullif(1, 2.5), greatest(1, null, 2.5), least('b', 'a');
--> 2|NULL|1|2.5|a
select 'a%' like 'a!%' escape '!', 'AB' ilike 'a_', 'abc' similar to '(a|b)%', 'a' not like 'b';
--> t|t|t|t
select 'abcdef'::varchar(3), 1.255::numeric(4, 2), 'a'::char(3) || '|', interval '3' month, text(12), int4('7');
--> abc|1.26|a||3 mons|12|7
select 'a '::char(2) = 'a'::varchar, 'a '::text = 'a'::char(2), 'b' collate "C" > 'a';
--> t|f|t
select 2147483647 + 2147483648, -2147483648, 9223372036854775808, 1e2;
--> 4294967295|-2147483648|9223372036854775808|100
select current_date = now()::date, localtimestamp(0) = now()::timestamp(0), current_user, current_schema;
--> t|t|postgres|public

-- A volatile operand has one value, however many tests it takes part in.
select count(case floor(random() * 2) when 0 then 'a' when 1 then 'b' end) from generate_series(1, 200);
--> 200
select count(*) from generate_series(0, 199) g where floor(random() * 2) = any (array[g * 0, g * 0 + 1]);
--> 200
select count(*) from (select nullif(floor(random() * 2), 0) n from generate_series(1, 200)) s where n = 0;
--> 0

select 1 + 'a';
--> ERROR 22P02 invalid input syntax for type integer: "a"
select 1 + true;
--> ERROR 42883 operator does not exist: integer + boolean
select '1' + '2';
--> ERROR 42725 operator is not unique: unknown + unknown
select no_such_function(1);
--> ERROR 42883 function no_such_function(integer) does not exist
select case when 1 then 2 end;
--> ERROR 42804 argument of CASE/WHEN must be type boolean, not type integer
select coalesce(1, 'a'::text);
--> ERROR 42804 COALESCE types integer and text cannot be matched
select true::date;
--> ERROR 42846 cannot cast type boolean to date
select 1::no_such_type;
--> ERROR 42704 type "no_such_type" does not exist
select 1::text(3);
--> ERROR 42601 type modifier is not allowed for type "text"
select 1 collate "C";
--> ERROR 42804 collations are not supported by type integer
select (1, 2) = (1, 2, 3);
--> ERROR 42601 unequal number of entries in row expressions
select $1;
--> ERROR 42P02 there is no parameter $1
select 0x10;
--> ERROR 42601 trailing junk after numeric literal
