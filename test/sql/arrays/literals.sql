-- The text form of arrays, in and out.
SELECT '{}'::int[], '{ }'::int[], ' { 1 , NULL , 3 } '::int[];
--> {}|{}|{1,NULL,3}
SELECT '{{1,2},{3,4},{5,6}}'::int[], '[0:1]={7,8}'::int[], '[2][-1:-1]={{7},{8}}'::int[];
--> {{1,2},{3,4},{5,6}}|[0:1]={7,8}|[1:2][-1:-1]={{7},{8}}
SELECT '[1:2] = {7,8}'::int[];
--> {7,8}
SELECT '{a b, c ,"d ","",null,"null",nul\l,"q\"","b\\",x\,y,z\ }'::text[];
--> {"a b",c,"d ","",NULL,"null","null","q\"","b\\","x,y","z "}
SELECT ARRAY['{', '}', ',', E'\t', 'NuLl', 'é😀', '(x)'];
--> {"{","}",",","	","NuLl",é😀,(x)}
SELECT '{1.50,NaN,-Infinity,123456789012345678901234567890.1,-98765432109876543210}'::numeric[];
--> {1.50,NaN,-Infinity,123456789012345678901234567890.1,-98765432109876543210}
SELECT '{NaN,-0,1e300}'::float8[], '{t,no}'::bool[], '{"\\x00ff"}'::bytea[], '{-9223372036854775808}'::int8[];
--> {NaN,-0,1e+300}|{t,f}|{"\\x00ff"}|{-9223372036854775808}
SELECT '{2020-02-29,infinity}'::date[], '{"1 day 2 hours"}'::interval[], '{"2020-01-01 12:00+02"}'::timestamptz[];
--> {2020-02-29,infinity}|{"1 day 02:00:00"}|{"2020-01-01 10:00:00+00"}
SELECT '{1,2}'::_int4, '{1,2}'::int ARRAY, '{1,2}'::int[5][5], pg_typeof('{a}'::varchar(2)[])::text;
--> {1,2}|{1,2}|{1,2}|character varying[]
SELECT '1,2'::int[];
--> ERROR 22P02 malformed array literal: "1,2"
SELECT ''::int[];
--> ERROR 22P02 malformed array literal: ""
SELECT '{1,2'::int[];
--> ERROR 22P02 malformed array literal: "{1,2"
SELECT '{1,,2}'::int[];
--> ERROR 22P02 malformed array literal: "{1,,2}"
SELECT '{1,}'::int[];
--> ERROR 22P02 malformed array literal: "{1,}"
SELECT '{1} 2'::int[];
--> ERROR 22P02 malformed array literal: "{1} 2"
SELECT '{{1},2}'::int[];
--> ERROR 22P02 malformed array literal: "{{1},2}"
SELECT '{1,{2}}'::int[];
--> ERROR 22P02 malformed array literal: "{1,{2}}"
SELECT '{{1},{2,3}}'::int[];
--> ERROR 22P02 malformed array literal: "{{1},{2,3}}"
SELECT '{{},{}}'::int[];
--> ERROR 22P02 malformed array literal: "{{},{}}"
SELECT '{"a"b}'::text[];
--> ERROR 22P02 malformed array literal: "{"a"b}"
SELECT '{a"b"}'::text[];
--> ERROR 22P02 malformed array literal: "{a"b"}"
SELECT '{"a}'::text[];
--> ERROR 22P02 malformed array literal: "{"a}"
SELECT '{a\'::text[];
--> ERROR 22P02 malformed array literal: "{a\"
SELECT '{one}'::int[];
--> ERROR 22P02 invalid input syntax for type integer: "one"
SELECT '[1:3]={1,2}'::int[];
--> ERROR 22P02 malformed array literal: "[1:3]={1,2}"
SELECT '[1:2]{1,2}'::int[];
--> ERROR 22P02 malformed array literal: "[1:2]{1,2}"
SELECT '[1:2={1,2}'::int[];
--> ERROR 22P02 malformed array literal: "[1:2={1,2}"
SELECT '[]={}'::int[];
--> ERROR 22P02 malformed array literal: "[]={}"
SELECT '[2:1]={}'::int[];
--> ERROR 2202E upper bound cannot be less than lower bound
SELECT '[2147483647:2147483647]={1}'::int[];
--> ERROR 54000 array lower bound is too large: 2147483647
SELECT '{{{{{{{1}}}}}}}'::int[];
--> ERROR 54000 number of array dimensions (7) exceeds the maximum allowed (6)

-- Constructors.
SELECT ARRAY[1, 2.5, NULL], ARRAY['a', NULL], ARRAY[NULL], ARRAY[[1, 2], [3, 4]];
--> {1,2.5,NULL}|{a,NULL}|{NULL}|{{1,2},{3,4}}
SELECT ARRAY['{1}'::int[], ARRAY[2.5], '{3}'], ARRAY['[0:0]={1}'::int[], '[0:0]={2}'];
--> {{1},{2.5},{3}}|[1:2][0:0]={{1},{2}}
SELECT ARRAY[]::int[], ARRAY[[]]::text[], ARRAY[NULL::int[], '{}'], ARRAY['1', 2, true]::int[];
--> {}|{}|{}|{1,2,1}
SELECT ARRAY[];
--> ERROR 42P18 cannot determine type of empty array
SELECT ARRAY[1, true];
--> ERROR 42804 ARRAY types integer and boolean cannot be matched
SELECT ARRAY[[1], [2, 3]];
--> ERROR 2202E multidimensional arrays must have array expressions with matching dimensions
SELECT ARRAY[ARRAY[1], NULL];
--> ERROR 2202E multidimensional arrays must have array expressions with matching dimensions
SELECT ARRAY[ARRAY[1], 2];
--> ERROR 42804 ARRAY types integer[] and integer cannot be matched

-- Casts go element by element.
SELECT '{1.5,NULL,2.4}'::numeric[]::int[], '[3:4]={1,0}'::int[]::bool[], '{t}'::bool[]::text[];
--> {2,NULL,2}|[3:4]={t,f}|{true}
SELECT '{abc,d}'::text[]::char(2)[], '{1.25}'::numeric(3, 1)[], '{"a "}'::char(2)[]::text[];
--> {ab,"d "}|{1.3}|{a}
SELECT '{1,2}'::int[]::text, '{1,2}'::text::int[], '{1,2}'::text[]::int8[];
--> {1,2}|{1,2}|{1,2}
SELECT '{70000}'::int[]::int2[];
--> ERROR 22003 smallint out of range
SELECT '{1}'::int[]::date[];
--> ERROR 42846 cannot cast type integer[] to date[]
SELECT '{1}'::int[]::int;
--> ERROR 42846 cannot cast type integer[] to integer
SELECT 1::int[];
--> ERROR 42846 cannot cast type integer to integer[]
SELECT ARRAY[1] UNION SELECT ARRAY[1.5] UNION SELECT '{2.5}' ORDER BY 1;
--> {1}
--> {1.5}
--> {2.5}
SELECT coalesce(NULL, ARRAY[1], ARRAY[2::int8]), CASE WHEN true THEN '{a}' ELSE ARRAY['b'] END;
--> {1}|{a}
SELECT ARRAY[1] UNION SELECT ARRAY['a'];
--> ERROR 42846 UNION could not convert type text[] to integer[]
SELECT '{3}'::interval month[], '{12:00:00.555}'::time(1)[];
--> {00:00:00}|{12:00:00.6}

-- A cast to a polymorphic type only checks.
SELECT 1::anyelement, ARRAY[1]::anyarray;
--> 1|{1}
SELECT 1::anyarray;
--> ERROR 42846 cannot cast type integer to anyarray
