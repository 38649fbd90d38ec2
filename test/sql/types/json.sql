-- json keeps its text, and jsonb its meaning.
select ' {"b":1, "a":[1e2, -0, 1.50], "b":"\u00e9\n"} '::json::text = ' {"b":1, "a":[1e2, -0, 1.50], "b":"\u00e9\n"} ';
--> t
select '{"bb":1, "c":[1e2, -0, 1.50, 12345678901234567890.5], "bb":"\u00e9\ud83d\ude00", "":{}}'::jsonb;
--> {"": {}, "c": [100, 0, 1.50, 12345678901234567890.5], "bb": "é😀"}
select '[1,]'::json;
--> ERROR 22P02
select '01'::jsonb;
--> ERROR 22P02
select '{"a" 1}'::jsonb;
--> ERROR 22P02
select '"\x"'::json;
--> ERROR 22P02
select '"\ud83d"'::jsonb;
--> ERROR 22P02
select '"\u0000"'::jsonb;
--> ERROR 22P05
select repeat('[', 100000)::json;
--> ERROR 54001
select length((repeat('[', 1500) || repeat(']', 1500))::jsonb::text);
--> 3000
select '{}'::json = '{}'::json;
--> ERROR 42883
select jsonb_array_length(j), length(j ->> 1), j -> 2 from (select jsonb_build_array(repeat('é', 64), repeat('x', 20000), 3) j) s;
--> 3|20000|3

-- Parts.
select j -> 'a', j ->> 'b', j -> 'c' -> -1, j #> '{c,0}', j #>> '{c,x}', j -> 0 from (select '{"a":1, "a": {"x" : 2}, "b":"q\"", "c":[null, 7]}'::json j) s;
--> {"x" : 2}|q"|7|null|NULL|NULL
select j -> 'a', j ->> 'b', j -> 'c' ->> 0, j #> '{c,-1}', jsonb_extract_path_text(j, 'a', 'x'), j['c'][1], j['z'] from (select '{"a": {"x" : 2}, "b":"q\"", "c":[null, 7]}'::jsonb j) s;
--> {"x": 2}|q"|NULL|7|2|7|NULL
select * from json_each('{"b": [1, 2], "a": "x", "b": null}');
--> b|[1, 2]
--> a|"x"
--> b|null
select * from jsonb_each_text('{"b": [1,2], "a": "x", "c": null}');
--> a|x
--> b|[1, 2]
--> c|NULL
select value, json_typeof(value) from json_array_elements('[1, "a", {}, [ ], true, null]');
--> 1|number
--> "a"|string
--> {}|object
--> [ ]|array
--> true|boolean
--> null|null
select jsonb_object_keys('{"bb": 1, "c": 2}');
--> c
--> bb
select jsonb_each('[1]');
--> ERROR 22023
select json_array_length('{}');
--> ERROR 22023
select '1.5'::jsonb::int, '1.50'::jsonb::numeric, 'true'::jsonb::bool, '1e2'::jsonb::float8;
--> 2|1.50|t|100
select '"1"'::jsonb::int;
--> ERROR 22023

-- Order, equality and containment.
create table documents (id int, body jsonb);
insert into documents select n, body::jsonb from unnest(array['{"a":1}', '[]', '[0]', 'null', '"b"', '10', '9', 'true', '{"a":1.0}', '{}']) with ordinality as u(body, n);
select id from documents order by body, id;
--> 2
--> 4
--> 5
--> 7
--> 6
--> 8
--> 3
--> 10
--> 1
--> 9
select count(distinct body) from documents;
--> 9
create unique index on documents (body);
--> ERROR 23505
select j @> '{"a":[{"b":2}]}', j @> '{"a":1}', j ? 'a', j ?| '{x,a}', j ?& '{x,a}', j -> 'a' @> '1', j -> 'a' <@ '[1]' from (select '{"a":[1, {"b":2.0, "c":3}]}'::jsonb j) s;
--> t|f|t|t|f|t|f

-- Changes.
select '{"a":1}'::jsonb || '{"a":2,"b":3}', '[1]'::jsonb || '2', '["a",1]'::jsonb - 'a', '[1,2]'::jsonb - -1, '{"a":1,"b":2}'::jsonb - '{a,b}'::text[], '{"a":[1,2]}'::jsonb #- '{a,0}';
--> {"a": 2, "b": 3}|[1, 2]|[1]|[1]|{}|{"a": [2]}
select jsonb_set('[1]', '{-5}', '0'), jsonb_set('{"a":1}', '{b}', '0', false), jsonb_set('{"a":1}', '{b,c}', '0'), jsonb_insert('[1,2]', '{0}', '9', true), jsonb_set_lax('{"a":1}', '{a}', null, null_value_treatment => 'delete_key');
--> [0, 1]|{"a": 1}|{"a": 1}|[1, 9, 2]|{}
select jsonb_insert('{"a":1}', '{a}', '2');
--> ERROR 22023
select jsonb_set('[1]', '{x}', '2');
--> ERROR 22P02
update documents set body['x'][2]['y'] = '5' where id = 1 returning body;
--> {"a": 1, "x": [null, null, {"y": 5}]}
update documents set body['x'] = '5' where id = 5;
--> ERROR 22023
select json_strip_nulls('{"a": null, "b": [null, {"c": null}]}'), replace(jsonb_pretty('{"a":[1,{}]}'), E'\n', '/');
--> {"b":[null,{}]}|{/    "a": [/        1,/        {/        }/    ]/}

-- From SQL values, and back.
set timezone = 'Asia/Kolkata';
set datestyle = 'German';
select json_build_array(1.50, 'NaN'::float8, true, null, date '2000-01-02', timestamptz '2000-01-02 03:04:05.6+00', array[[1, 2], [3, 4]], 'a"b', '{"a":1}'::jsonb);
--> [1.50, "NaN", true, null, "2000-01-02", "2000-01-02T08:34:05.6+05:30", [[1,2],[3,4]], "a\"b", {"a": 1}]
select json_build_object('a', 1, 2, 'b'), jsonb_build_object(variadic array['a', '1']), json_object('{a,1,b,null}'), jsonb_object('{a}', '{b}');
--> {"a" : 1, "2" : "b"}|{"a": "1"}|{"a" : "1", "b" : null}|{"a": "b"}
select json_build_object('a');
--> ERROR 22023
select jsonb_build_object(array[1], 1);
--> ERROR 22023
select json_agg(n order by n desc), jsonb_object_agg(n, timestamptz '2000-01-01 00:00+00'), json_object_agg(n, null::int order by n) from generate_series(1, 2) n;
--> [2, 1]|{"1": "2000-01-01T05:30:00+05:30", "2": "2000-01-01T05:30:00+05:30"}|{ "1" : null, "2" : null }
select json_agg(n) from generate_series(1, 0) n;
--> NULL
reset datestyle;
select row_to_json(r), to_jsonb(r) from (select 1 as bb, row(2, 'x') as c) r;
--> {"bb":1,"c":{"f1":2,"f2":"x"}}|{"c": {"f1": 2, "f2": "x"}, "bb": 1}
select * from json_to_record('{"a": "7", "b": [[1], [2]], "c": "x", "e": 1}') as r(a int, b int[], c json, d text);
--> 7|{{1},{2}}|"x"|NULL
select * from jsonb_to_recordset('[{"a": 1.234}, {}]') as r(a numeric(3, 1));
--> 1.2
--> NULL
select * from jsonb_to_record('{"b": [[1], 2]}') as r(b int[]);
--> ERROR 22P02
select * from jsonb_populate_record(row(1, '2')::documents, '{"id": 3}');
--> 3|2
select * from json_populate_recordset(null::documents, '[{"id": 3, "body": "x"}, {"body": [1]}]');
--> 3|"x"
--> NULL|[1]

-- uuid.
select '{A0EEBC99-9C0B4EF8-BB6D6BB9-BD380A11}'::uuid, 'a0eebc999c0b4ef8bb6d6bb9bd380a11'::uuid < 'b0000000-0000-0000-0000-000000000000';
--> a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11|t
select 'a0eebc9-99c0b-4ef8-bb6d-6bb9bd380a11'::uuid;
--> ERROR 22P02
select count(distinct gen_random_uuid()) from generate_series(1, 100);
--> 100
